// What passes between the page and its worker.
import type { CheckResult, DoctorResult, EstimateResult, SimulateResult } from "../index.js";
import type { AppSettings } from "./settings.js";

/** Each request ends the one before it. */
export interface PageRequest {
  id: number;
  task: "read" | "run" | "stop";
  settings: AppSettings;
}

export interface EnsembleUpdate {
  result: SimulateResult;
  /** A few single paths of each observable. */
  samples: Float64Array[][];
  commandLine: string;
}

/** One estimator's runs, to ever smaller tolerances. */
export interface EstimatorRuns {
  estimator: string;
  runs: EstimateResult[];
  /** Of the last run. */
  commandLine?: string;
  /** Why it has no more runs, unless it only ran out of time. */
  refusal?: string;
}

export interface Fault {
  message: string;
  /** Where in the model's text, and what is wrong there. */
  place?: { line: number; column: number; reason: string };
}

export type WorkerUpdate =
  | { type: "begun" }
  | { type: "devices"; devices: DoctorResult }
  | { type: "read"; model: CheckResult }
  | { type: "progress"; share: number; forecast?: string }
  | { type: "ensemble"; ensemble: EnsembleUpdate }
  | { type: "race"; runners: EstimatorRuns[] }
  | { type: "done" }
  | { type: "failed"; fault: Fault };

export type PageReply = WorkerUpdate & { id: number };
