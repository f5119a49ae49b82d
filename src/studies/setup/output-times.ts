// The times at which a study reports, from --until, --points and --times.
import { gridOf, type Kernel } from "../../methods/kernels.js";
import { liesOnGrid } from "../../methods/leaping/grid.js";
import { OptionError, type Warning } from "../../model/errors.js";
import { tidy } from "../../model/wording.js";
import type { Settings } from "../../options/table.js";
import type { outputOptions } from "./options.js";

type OutputSettings = Settings<typeof outputOptions>;

const DEFAULT_INTERVALS = 100;

export function horizonOf({ until, times, points }: OutputSettings): number {
  if (times && points !== undefined) {
    throw new OptionError("--times and --points both set the output times. Give one of them.");
  }
  const last = times?.at(-1);
  if (until !== undefined && last !== undefined && last > until) {
    throw new OptionError(`--times runs to ${last}, past --until ${until}. Leave --until out.`);
  }
  const horizon = until ?? last;
  if (horizon === undefined) throw new OptionError("Say how long to run, with --until or --times.");
  return horizon;
}

function evenTimes(until: number, intervals: number): number[] {
  const inner = Array.from({ length: intervals }, (_, at) => tidy((until * at) / intervals));
  return [...inner, until];
}

/** Ends of leaps, evenly spaced but perhaps for the last, and no more than the usual number. */
function timesOnSteps(until: number, step: number): number[] {
  const leaps = liesOnGrid(until, step) ? Math.round(until / step) : Math.ceil(until / step);
  const stride = Math.max(1, Math.ceil(leaps / DEFAULT_INTERVALS));
  const length = Math.ceil(leaps / stride);
  return [...Array.from({ length }, (_, at) => tidy(at * stride * step)), until];
}

/** The times that were asked for, else the whole course or the horizon alone. */
export function outputTimes(
  settings: OutputSettings,
  kernel: Kernel,
  byDefault: "course" | "horizon",
): number[] {
  const until = horizonOf(settings);
  if (settings.times) return [...settings.times];
  if (settings.points !== undefined) return evenTimes(until, settings.points - 1);
  if (byDefault === "horizon") return [until];
  const grid = gridOf(kernel);
  return grid ? timesOnSteps(until, grid.step) : evenTimes(until, DEFAULT_INTERVALS);
}

export function cutLeapWarnings(times: readonly number[], kernel: Kernel): Warning[] {
  const step = gridOf(kernel)?.step;
  if (step === undefined) return [];
  const cut = times.find((time) => !liesOnGrid(time, step));
  if (cut === undefined) return [];
  const message =
    `Output time ${cut} is no multiple of the step ${tidy(step)}, so a leap was cut short ` +
    `there. The result is that of a slightly finer, uneven grid.`;
  return [{ code: "cut-leaps", message }];
}
