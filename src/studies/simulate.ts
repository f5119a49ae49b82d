import type { ObservableCourse, SimulateResult } from "../formats/results/types.js";
import { catalogue, type MethodOptions } from "../methods/catalogue/index.js";
import { whole } from "../methods/catalogue/kinds.js";
import { type Given, optionsOfAll, settingsOf } from "../methods/catalogue/options.js";
import type { Warning } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { type Moments, pooled, varianceOf } from "../numerics/moments.js";
import { conduct } from "../run/conduct.js";
import type { Platform } from "../run/platform.js";
import type { RunControl } from "../run/session.js";
import { sharedOptions } from "./options.js";
import { clampWarnings, envelope, figure, runRecord, undefinedValueWarnings } from "./report.js";
import { checkCall, type Setup, setUp } from "./setup.js";

const ownOptions = {
  paths: { placeholder: "N", help: "how many paths to draw", kind: whole(1), fallback: 1000 },
};

export const simulateOptions = { ...ownOptions, ...sharedOptions, ...optionsOfAll(catalogue) };

export type SimulateOptions = Given<typeof ownOptions & typeof sharedOptions> &
  MethodOptions &
  RunControl;

function coursesOf({ job, method }: Setup, moments: Moments): ObservableCourse[] {
  const { observables } = job.network;
  return observables.map(({ name }, observable) => {
    const cells = job.times.map((_, time) => time * observables.length + observable);
    const sds = cells.map((cell) =>
      method.deterministic ? 0 : Math.sqrt(varianceOf(moments, cell)),
    );
    return {
      name,
      mean: cells.map((cell) => figure(moments.mean[cell])),
      sd: sds.map(figure),
      standardError: sds.map((sd) => figure(sd / Math.sqrt(moments.count))),
    };
  });
}

function unusedPathWarnings({ method }: Setup, { paths = 1 }: SimulateOptions): Warning[] {
  if (!method.deterministic || paths === 1) return [];
  const message = `--method ${method.name} draws no paths, so --paths has no effect.`;
  return [{ code: "no-paths-drawn", message }];
}

export async function simulate(
  platform: Platform,
  model: Model,
  given: SimulateOptions,
): Promise<SimulateResult> {
  checkCall("simulate", { model, given, table: simulateOptions });
  const settings = settingsOf(ownOptions, given);
  const setup = setUp(model, given, "course");
  const { job, backend, threads, control } = setup;
  const paths = setup.method.deterministic ? 1 : settings.paths;

  const request = { platform, backend, threads, workload: { job, paths }, ...control };
  const conducted = await conduct(request, async (session) => {
    const [summary] = await session.run("paths", [{ job, count: paths }]);
    return pooled(summary.moments);
  });

  const run = runRecord(setup, conducted, { paths });
  const observables = coursesOf(setup, conducted.outcome);
  const undefinedOnes = observables.filter(({ mean }) => mean.includes(null));
  const warnings = [
    ...setup.warnings,
    ...conducted.warnings,
    ...unusedPathWarnings(setup, given),
    ...clampWarnings(run),
    ...undefinedValueWarnings(undefinedOnes.map(({ name }) => name)),
  ];
  return { ...envelope("simulate", warnings), run, times: job.times, observables };
}
