// The studies as Node has them: each also takes a checkpoint, a shard or a cluster.
import type { ShardResult } from "../formats/results/types.js";
import { settingsOf } from "../methods/catalogue/options.js";
import type { Model } from "../model/model.js";
import {
  type Library,
  libraryOn,
  type Study,
  type StudyResult,
  studies,
} from "../studies/library.js";
import type { Part } from "./large/merge.js";
import { type LargeOptions, largeOptions } from "./large/options.js";
import { nodePlatform } from "./platform.js";

type Large<Call> = Call extends (model: Model, options: infer Options) => infer Result
  ? {
      (model: Model, options: Options & LargeOptions & { shard: string }): Promise<ShardResult>;
      (model: Model, options: Options & Omit<LargeOptions, "shard">): Result;
    }
  : never;

type NodeLibrary = {
  [Name in keyof Library]: Name extends keyof typeof studies ? Large<Library[Name]> : Library[Name];
};

function large(command: string, study: Study) {
  return async (model: Model, given: object): Promise<StudyResult | ShardResult> => {
    const entries = Object.entries(given ?? {});
    const own = entries.filter(([name]) => !Object.hasOwn(largeOptions, name));
    if (own.length === entries.length) return study(nodePlatform, model, given as never);
    const call = { command, study, model, options: Object.fromEntries(own) };
    return (await import("./large/arrange.js")).arrange(call, settingsOf(largeOptions, given));
  };
}

export const nodeLibrary = {
  ...libraryOn(nodePlatform),
  ...Object.fromEntries(Object.entries(studies).map(([name, study]) => [name, large(name, study)])),
} as unknown as NodeLibrary;

/** The result of a run, from all of its shards in any order. */
export async function merge(parts: readonly Part[]): Promise<StudyResult> {
  return (await import("./large/merge.js")).merge(parts);
}
