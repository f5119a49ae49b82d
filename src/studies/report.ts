// The parts that every result has.
import manifest from "../../package.json" with { type: "json" };
import { backendNamed } from "../backends/index.js";
import type { StudyRun } from "../execution/run-study.js";
import type { Warning } from "../model/errors.js";
import type { Envelope, Estimate, Figure, RunRecord } from "../results/types.js";
import { modelHash } from "./model-hash.js";
import type { ConfidenceInterval } from "./sampling/sample.js";
import type { Setup } from "./setup/index.js";

export const version: string = manifest.version;

/**
 * A number as a result holds it: null unless it is finite. Adding 0 turns -0 into the 0 that JSON
 * would give.
 */
export function figure(value: number): Figure {
  return Number.isFinite(value) ? value + 0 : null;
}

export function envelope<Command extends string>(
  command: Command,
  warnings: Warning[] = [],
): Envelope<Command> {
  return { formatVersion: 1, command, warnings };
}

export function runRecord(
  setup: Setup,
  { session }: Pick<StudyRun<unknown>, "session">,
  ownOptions: Record<string, unknown>,
): RunRecord {
  const { method, job } = setup;
  const { processor, engine } = backendNamed(session.backend);
  return {
    version,
    method: method.chosenFor?.(job.network, session.backend) ?? method.name,
    backend: processor,
    engine,
    device: session.device,
    seed: job.seed,
    paths: session.spent.replicates,
    steps: session.spent.steps,
    clamped: session.spent.clamped,
    rejected: session.spent.rejected,
    bounded: session.spent.bounded,
    exactSteps: session.spent.exact,
    seconds: Math.round(performance.now() - setup.startedAt) / 1000,
    modelHash: modelHash(setup.model),
    options: { ...setup.record, ...ownOptions },
  };
}

export function intervalFigures(interval: ConfidenceInterval): Omit<Estimate, "name" | "time"> {
  const { value, standardError, criticalValue } = interval;
  return {
    value: figure(value),
    standardError: figure(standardError),
    lower: figure(value - criticalValue * standardError),
    upper: figure(value + criticalValue * standardError),
  };
}
