// The studies as Node has them: each also takes a checkpoint, a shard or a cluster.
import type { Model } from "../model/model.js";
import { settingsOf, withLists } from "../options/table.js";
import type { DoctorResult, ShardResult } from "../results/types.js";
import { doctor, type DoctorOptions } from "../studies/inspect/doctor.js";
import {
  checkOn,
  type Library,
  pathsOn,
  studies,
  type Study,
  type StudyResult,
} from "../studies/library.js";
import { withDefaultTimes } from "../studies/setup/default-times.js";
import { largeOptions, type LargeOptions } from "./execution-options.js";
import { checkRoles, filesNamedIn, withFilesRead } from "./files/options.js";
import { fileOfModel } from "./files/reading.js";
import { nodePlatform, platformWith } from "./platform.js";
import type { Part } from "./shards/merge.js";

type Large<Call> = Call extends (model: Model, options: infer Options) => infer Result
  ? {
      (model: Model, options: Options & LargeOptions & { shard: string }): Promise<ShardResult>;
      (model: Model, options: Options & Omit<LargeOptions, "shard">): Result;
    }
  : never;

type NodeDoctor = (
  options?: DoctorOptions & Pick<LargeOptions, "adapter">,
) => Promise<DoctorResult>;

type NodeLibrary = { doctor: NodeDoctor } & {
  [Name in Exclude<keyof Library, "doctor">]: Name extends keyof typeof studies
    ? Large<Library[Name]>
    : Library[Name];
};

function large(command: string, study: Study) {
  return async (model: Model, given: object): Promise<StudyResult | ShardResult> => {
    // Options that are not an object are for the study to reject.
    if (typeof given !== "object" || given === null)
      return study(nodePlatform, model, given as never);
    const path = fileOfModel(model);
    await checkRoles([...filesNamedIn(given), ...(path ? [{ name: "the model", path }] : [])]);
    const entries = await withFilesRead(given);
    const own = entries.filter(([name]) => !Object.hasOwn(largeOptions, name));
    // Checkpoints and shards keep the default times among the options.
    const options = withDefaultTimes(command, model, Object.fromEntries(own));
    if (own.length === entries.length) return study(nodePlatform, model, options as never);
    const settings = settingsOf(largeOptions, withLists(largeOptions, given));
    return (await import("./execute.js")).execute({ command, study, model, options }, settings);
  };
}

const nodeDoctor: NodeDoctor = async (given) => {
  const { adapter, ...own } = given ?? {};
  return doctor(await platformWith(settingsOf(largeOptions, { adapter }).adapter), own);
};

/** For the calls that write no file. Options that are not an object are for the call to reject. */
async function withFiles(given: unknown): Promise<never> {
  const isObject = typeof given === "object" && given !== null;
  return (isObject ? Object.fromEntries(await withFilesRead(given)) : given) as never;
}

export const nodeLibrary = {
  async *paths(model: Model, given: object) {
    yield* pathsOn(nodePlatform, model, await withFiles(given));
  },
  check: async (model: Model, given?: object) =>
    checkOn(nodePlatform, model, await withFiles(given)),
  doctor: nodeDoctor,
  ...Object.fromEntries(Object.entries(studies).map(([name, study]) => [name, large(name, study)])),
} as unknown as NodeLibrary;

/** The result of a run, from all of its shards in any order. */
export async function merge(parts: readonly Part[]): Promise<StudyResult> {
  return (await import("./shards/merge.js")).merge(parts);
}
