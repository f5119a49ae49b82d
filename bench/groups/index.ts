// The groups of the benchmark. Each has a file, and is listed here once.
import type { Group } from "../group.js";
import { arrays } from "./arrays.js";
import { bioModelsChoice, everydayChoice } from "./backend-choice.js";
import { card } from "./card.js";
import { cliffs } from "./cliffs.js";
import { cores } from "./cores.js";
import { gains, pilotCosts } from "./gains.js";
import { kernels } from "./kernels.js";
import { leapErrors, leaps } from "./leaps.js";
import { large } from "./large.js";
import { erLeap, largeNetworks, networkSize } from "./large-networks.js";
import { loading } from "./loading.js";
import { memory } from "./memory.js";
import { multilevel } from "./multilevel.js";
import { paperGains } from "./paper-gains.js";
import { startUp } from "./start-up.js";
import { sensitivities } from "./sensitivity.js";
import { inference } from "./inference.js";

export const groups: readonly Group[] = [
  kernels,
  cliffs,
  card,
  everydayChoice,
  bioModelsChoice,
  cores,
  largeNetworks,
  networkSize,
  erLeap,
  leaps,
  leapErrors,
  paperGains,
  gains,
  pilotCosts,
  multilevel,
  arrays,
  memory,
  large,
  startUp,
  loading,
  sensitivities,
  inference,
];
