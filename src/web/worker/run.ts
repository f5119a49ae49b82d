// What the worker's two kinds of run have in common.
import type { CheckResult, Model, SimulateOptions } from "../../index.js";
import type { WorkerUpdate } from "../messages.js";
import { numbersOf } from "../options.js";
import { formulasIn, type AppSettings } from "../settings.js";

/** One run, as the worker sees it. */
export interface WorkerRun {
  settings: AppSettings;
  model: Model;
  checked: CheckResult;
  signal: AbortSignal;
  report(update: WorkerUpdate): void;
}

type CommonName = "until" | "seed" | "moleculesPerUnit" | "observe" | "set" | "backend";

export type CommonOptions = Pick<SimulateOptions, CommonName>;

/** Each output has a histogram at every time, so a large model shows only its first species. */
const MOST_SPECIES = 12;

export function commonOptions({ settings, checked: { species } }: WorkerRun): CommonOptions {
  const typed = formulasIn(settings.fields.observe);
  const first = species.length > MOST_SPECIES ? species.slice(0, MOST_SPECIES) : undefined;
  return {
    ...numbersOf(settings, "until", "seed", "moleculesPerUnit"),
    observe: typed.length > 0 ? typed : first?.map(({ name }) => name),
    set: Object.keys(settings.set).length > 0 ? settings.set : undefined,
    backend: settings.fields.backend as CommonOptions["backend"],
  };
}
