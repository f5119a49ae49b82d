// The steps that come before every study, and the two entry points that a page loads at once.
import type { Platform } from "../execution/platform.js";
import type { Model } from "../model/model.js";
import { type OptionTable, withLists } from "../options/table.js";
import { withDefaultTimes } from "./setup/default-times.js";
import { checkCall } from "./setup/index.js";
import { withInputs } from "./setup/inputs.js";
import { inSpace } from "./setup/space.js";
import { simulate, simulateOptions } from "./simulate/index.js";
import { paths, type PathsOptions } from "./simulate/paths.js";

export type StudyOf<Options, Result> = (
  platform: Platform,
  model: Model,
  options: Options,
) => Promise<Result>;

/** The model with its inputs and on its grid, and the options fitted to that model. */
function transformed<Options>(model: Model, given: Options): [Model, Options] {
  return inSpace(withInputs(model, given), given);
}

/** What every study does first: it takes its lists in any form, transforms the model, and checks the call. */
export function opened<Options extends object, Result>(
  command: string,
  study: StudyOf<Options, Result>,
  table: OptionTable,
  listeners?: string[],
): StudyOf<Options, Result> {
  return async (platform, model, options) => {
    const timed = withDefaultTimes(command, model, withLists(table, options));
    const [spatial, given] = transformed(model, timed);
    checkCall(command, { model: spatial, given, table, listeners });
    return study(platform, spatial, given);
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
  const timed = withDefaultTimes("paths", model, withLists(simulateOptions, options));
  return paths(platform, ...transformed(model, timed));
}
