import type { Suite } from "../suite.js";
import { bionetgen } from "./bionetgen.js";
import { sbmlSemantic } from "./sbml-semantic.js";
import { sbmlStochastic } from "./sbml-stochastic.js";

export const suites: Suite[] = [sbmlSemantic, sbmlStochastic, bionetgen];
