// --check-bias: the same study again with half the step, to see how far its answer moves.
import type { Job } from "../../backends/contract.js";
import { definitionOf } from "../../methods/index.js";
import { OptionError, type Warning } from "../../model/errors.js";
import { significant } from "../../model/wording.js";
import { normalQuantile } from "../../numerics/distributions/normal.js";
import { flag } from "../../options/kinds.js";
import type { BiasShift, EnsembleFindings, Estimate } from "../../results/types.js";

export const biasCheckOptions = {
  checkBias: {
    help: "run again with half the step or ε, and report how far each mean moves",
    kind: flag,
  },
};

/** The chance that noise alone sets off the warning, over all the outputs together. */
const FALSE_ALARMS = 0.002;

/** A study counts its own streams from 0, and never this far. */
const STREAM_OFFSET = 2 ** 31;

/** The job with half its step or ε, on random streams of its own. */
export function withHalfStep(job: Job): Job {
  const kernel = definitionOf(job.kernel).halved?.(job.kernel);
  if (kernel) return { ...job, kernel, stream: job.stream + STREAM_OFFSET };
  throw new OptionError("--check-bias needs a leaping --method: this one has no step to halve.");
}

/** A mean at one time, with its standard error. */
export type TimedMean = Pick<Estimate, "name" | "time" | "value" | "standardError">;

export function shiftsBetween(readings: TimedMean[], finer: TimedMean[]): BiasShift[] {
  return readings.map(({ name, time, value, standardError }, at) => {
    const { value: moved, standardError: error } = finer[at];
    return {
      name,
      time,
      shift: value === null || moved === null ? null : moved - value,
      standardError:
        standardError === null || error === null ? null : Math.hypot(standardError, error),
    };
  });
}

/** The size of a shift, in standard errors. */
export function sizeOf({ shift, standardError }: BiasShift): number {
  return shift && standardError !== null ? Math.abs(shift) / standardError : 0;
}

export function biasWarnings(shifts: BiasShift[] = []): Warning[] {
  const limit = -normalQuantile(FALSE_ALARMS / 2 / Math.max(1, shifts.length));
  const beyond = shifts.filter((shift) => sizeOf(shift) > limit);
  if (beyond.length === 0) return [];
  const { name, time, shift, standardError } = beyond.reduce((worst, each) =>
    sizeOf(each) > sizeOf(worst) ? each : worst,
  );
  const message =
    `Half the step moved "${name}" at time ${time} by ${significant(shift ?? NaN)} ± ${significant(standardError ?? NaN)}. ` +
    `The bias is about twice that, and larger than the sampling error. Take a smaller step.`;
  return [{ code: "biased-step", message }];
}

/** The shifts of an ensemble's means at all its times. */
export function shiftsOfEnsemble(both: EnsembleFindings[], times: readonly number[]): BiasShift[] {
  const [readings, finer] = both.map(({ observables }) =>
    observables.flatMap(({ name, mean, standardError }) =>
      times.map((time, at) => ({ name, time, value: mean[at], standardError: standardError[at] })),
    ),
  );
  return shiftsBetween(readings, finer);
}
