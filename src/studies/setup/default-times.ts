// The output times of an archive's SED-ML task, as defaults for --until, --points and --times.
import type { Model } from "../../model/model.js";
import { tidy } from "../../model/wording.js";

/** The other commands report at the end alone, unless they are asked for more. */
const REPORTING_COURSES = ["simulate", "sweep", "paths"];

export function withDefaultTimes<Options>(command: string, model: Model, given: Options): Options {
  // A model or options of the wrong type are for the study to reject.
  if (!model?.timeCourse || typeof given !== "object" || given === null) return given;
  const { until, times, points } = given as Record<string, unknown>;
  // The times of `infer` are those of its data.
  if (until !== undefined || times !== undefined || command === "infer") return given;
  const { start, end, intervals } = model.timeCourse;
  if (points !== undefined || !REPORTING_COURSES.includes(command)) {
    return { ...given, until: tidy(end) };
  }
  const steps = start < end ? intervals : 0;
  if (start === 0 && steps > 0) return { ...given, until: tidy(end), points: steps + 1 };
  const inner = Array.from({ length: steps }, (_, at) => start + ((end - start) * at) / steps);
  return { ...given, times: [...inner, end].map(tidy) };
}
