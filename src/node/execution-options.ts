// The options that every study takes in Node. They say where its work is stored and how it is
// shared out.
import { OptionError } from "../model/errors.js";
import { oneOf, someText, textList, textWhere, whole } from "../options/kinds.js";
import type { Given, Settings } from "../options/table.js";

const SHARD = /^(\d{1,6})\/(\d{1,6})$/;

export interface ShardIndex {
  /** Counts from 0. */
  index: number;
  count: number;
}

export function shareOf(text: string): ShardIndex {
  const [, index, count] = (SHARD.exec(text) ?? []).map(Number);
  return { index, count };
}

const share = textWhere(
  "I/N with I from 0 to N - 1, such as 0/4",
  (text) => shareOf(text).index < shareOf(text).count,
);

export const largeOptions = {
  checkpoint: {
    placeholder: "DIR",
    help: "keep the work in this folder, so that the same command can go on with it",
    kind: someText("the path of a folder"),
  },
  shard: {
    placeholder: "I/N",
    help: "do only part I of N, counting from 0, for `manyleap merge`",
    kind: share,
  },
  cluster: { placeholder: "NAME", help: "do the work on a cluster: slurm", kind: oneOf(["slurm"]) },
  jobs: { placeholder: "N", help: "the tasks of each job array", kind: whole(1, 100_000) },
  sbatch: {
    placeholder: "ARGUMENT",
    help: "passed on to sbatch, as in --sbatch=--partition=gpu",
    kind: textList("a list of arguments"),
  },
  adapter: {
    placeholder: "NAME",
    help: "use the WebGPU adapter whose name holds this text; with own, each shard or task takes its own",
    kind: someText("a part of an adapter's name"),
  },
};

export type LargeOptions = Given<typeof largeOptions>;

export type LargeSettings = Settings<typeof largeOptions>;

export function checkTogether(
  settings: LargeSettings,
  { seed, savePaths }: Record<string, unknown>,
): void {
  const { shard, cluster, jobs, sbatch } = settings;
  if (shard && cluster) {
    throw new OptionError("--shard and --cluster both share out the work. Give one of them.");
  }
  if (shard && seed === undefined) {
    throw new OptionError("All shards of a run need the same seed. Give it with --seed.");
  }
  if (shard && savePaths !== undefined) {
    throw new OptionError(
      "--save-paths writes all paths in order, which a shard does not have. Use --cluster slurm, " +
        "or give each run a --seed and a file of its own.",
    );
  }
  if (cluster && jobs === undefined) {
    throw new OptionError("Say how many tasks the cluster should run, with --jobs N.");
  }
  if (!cluster && (jobs ?? sbatch) !== undefined) {
    throw new OptionError(
      "--jobs and --sbatch apply to --cluster slurm. Add it, or leave them out.",
    );
  }
}
