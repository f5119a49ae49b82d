import type { Suite } from "../suite.js";
import { bionetgen } from "./bionetgen.js";
import { combine } from "./combine.js";
import { controls } from "./controls.js";
import { coverage } from "./coverage.js";
import { estimators } from "./estimators.js";
import { exact } from "./exact.js";
import { leaps } from "./leaps.js";
import { antimony, biomodels } from "./model-files.js";
import { pitfalls } from "./pitfalls.js";
import { sbmlDistrib } from "./sbml-distrib.js";
import { sbmlComp, sbmlSemantic } from "./sbml-semantic.js";
import { sbmlStochastic } from "./sbml-stochastic.js";
import { sensitivities } from "./sensitivities.js";
import { inference } from "./inference.js";

export const suites: Suite[] = [
  sbmlSemantic,
  sbmlComp,
  sbmlStochastic,
  sbmlDistrib,
  bionetgen,
  biomodels,
  combine,
  antimony,
  pitfalls,
  exact,
  leaps,
  estimators,
  coverage,
  controls,
  sensitivities,
  inference,
];
