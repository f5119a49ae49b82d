// The steps that come before every study, and the two entry points that a page can load without the other studies.
import type { Platform } from "../execution/platform.js";
import type { Model } from "../model/model.js";
import { type OptionTable, withLists } from "../options/table.js";
import { labelled } from "./labels.js";
import { withDefaultTimes } from "./setup/default-times.js";
import { checkCall } from "./setup/index.js";
import { withInputs } from "./setup/inputs.js";
import { withScale } from "./setup/scale.js";
import { inSpace } from "./setup/space.js";
import { inIds } from "./setup/spelling.js";
import { simulate, simulateOptions } from "./simulate/index.js";
import { paths, type PathsOptions } from "./simulate/paths.js";

export type StudyOf<Options, Result> = (
  platform: Platform,
  model: Model,
  options: Options,
) => Promise<Result>;

/** The model with its inputs, at its scale and on its grid, and the options fitted to that model. */
function transformed<Options extends object>(
  model: Model,
  options: Options,
  table: OptionTable,
): [Model, Options] {
  // A model or options of the wrong type are for the study to reject.
  if (!model?.quantities || typeof options !== "object" || options === null)
    return [model, options];
  const given = inIds(model, withLists(table, options), table);
  const isReversed = "netRates" in given && given.netRates === "reverse";
  const driven = withInputs(isReversed ? { ...model, reversesNetRates: true } : model, given);
  return inSpace(...withScale(driven, given));
}

/** What every study does first: it takes its lists in any form, transforms the model, and checks the call. */
export function opened<Options extends object, Result>(
  command: string,
  study: StudyOf<Options, Result>,
  table: OptionTable,
  listeners?: string[],
): StudyOf<Options, Result> {
  return async (platform, model, options) => {
    const [spatial, given] = transformed(model, withDefaultTimes(command, model, options), table);
    checkCall(command, { model: spatial, given, table, listeners });
    const withLabels = (result: Result): Result =>
      labelled(result, { model: spatial, given, hasOutputs: "observe" in table });
    const { onPartial } = given as { onPartial?: (result: Result) => void };
    const partly = onPartial && {
      onPartial: (result: Result): void => onPartial(withLabels(result)),
    };
    return withLabels(await study(platform, spatial, { ...given, ...partly }));
  };
}

export const simulateOn = /* @__PURE__ */ opened("simulate", simulate, simulateOptions, [
  "onPartial",
]);

export function pathsOn(
  platform: Platform,
  model: Model,
  options: PathsOptions,
): ReturnType<typeof paths> {
  const timed = withDefaultTimes("paths", model, options);
  return paths(platform, ...transformed(model, timed, simulateOptions));
}
