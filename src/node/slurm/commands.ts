// Slurm's commands. They are run without a shell, so every argument reaches them intact.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { OptionError, RunError } from "../../model/errors.js";

/** What manyleap must know of the user's arguments for sbatch, which it otherwise only passes on. */
export interface SbatchSettings {
  words: readonly string[];
  /** As `--clusters` takes them. Without it, the login node's own. */
  clusters?: string;
  /** The most tasks that may run at once: the N of `--array=...%N`. */
  throttle?: number;
}

/** sbatch would not return, would submit nothing, or would submit another script. */
const UNUSABLE = /^(-W$|--wait$|--test-only$|--wrap(=|$))/;

/** The last value of an option, in any of its forms: `--name=V`, `--name V`, `-nV` and `-n V`. */
function valueIn(words: readonly string[], long: string, short: string): string | undefined {
  const pattern = new RegExp(`^(?:--${long}(?:=|$)|-${short})`);
  const at = words.findLastIndex((word) => pattern.test(word));
  return at < 0 ? undefined : (words[at].replace(pattern, "") || words[at + 1])?.trim();
}

export function sbatchSettings(words: readonly string[], env = process.env): SbatchSettings {
  const unusable = words.find((word) => UNUSABLE.test(word));
  if (unusable) {
    throw new OptionError(
      `--sbatch=${unusable} cannot be used: manyleap submits its own script, and watches the queue itself.`,
    );
  }
  const clusters = valueIn(words, "clusters?", "M") || env.SBATCH_CLUSTERS || env.SLURM_CLUSTERS;
  // sbatch takes any start of a long name that no other option shares.
  const array = valueIn(words, "ar(?:r|ra|ray)?", "a") ?? env.SBATCH_ARRAY_INX;
  const limit = array?.split("%")[1];
  if (limit !== undefined && !/^\d+$/.test(limit)) {
    throw new OptionError(
      `sbatch's --array needs a whole number after "%", as in --array=%8, not "${array}".`,
    );
  }
  return { words, clusters: clusters || undefined, throttle: Number(limit) || undefined };
}

const MOST_MILLISECONDS = 120_000;

/** Takes Node, the task's program and the round's folder. No text of the user's is part of it. */
export const JOB_SCRIPT = `#!/bin/sh
exec "$1" "$2" "$3" "$SLURM_ARRAY_TASK_ID" >>"$3/log-$SLURM_ARRAY_TASK_ID" 2>&1
`;

/** A user's defaults that would hide jobs from squeue and scancel, or keep a command from returning. */
const HARMFUL_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

async function call(program: string, words: readonly string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !HARMFUL_VARIABLE.test(name)),
  );
  try {
    return (await promisify(execFile)(program, words, { env, timeout: MOST_MILLISECONDS })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") {
      throw new OptionError(`${program} was not found. Run --cluster slurm on a login node.`);
    }
    throw new RunError(`${program} failed: ${stderr?.trim() || message}`);
  }
}

/** 0-3,7 */
function ranges(indices: readonly number[]): string {
  const starts = indices.filter((index, at) => indices[at - 1] !== index - 1);
  const ends = indices.filter((index, at) => indices[at + 1] !== index + 1);
  return starts.map((start, at) => (start === ends[at] ? start : `${start}-${ends[at]}`)).join();
}

function onClusters(clusters: string | undefined): string[] {
  return clusters ? [`--clusters=${clusters}`] : [];
}

/** For scancel and scontrol, which take one cluster at a time. */
function callOnEach(
  program: string,
  words: string[],
  clusters: string | undefined,
): Promise<string | undefined>[] {
  const names = clusters?.split(",") ?? [undefined];
  return names.map((name) => call(program, [...onClusters(name), ...words]).catch(() => undefined));
}

/** Slurm's default. It is assumed where scontrol does not tell. */
const MAX_ARRAY_SIZE = 1001;

/** The most tasks that a job array may have. */
export async function arrayLimit({ clusters }: SbatchSettings): Promise<number> {
  const shown = await Promise.all(callOnEach("scontrol", ["show", "config"], clusters));
  const limits = shown.flatMap((text = "") => [
    Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(text)?.[1] ?? MAX_ARRAY_SIZE),
    Number(/\bmax_array_tasks=(\d+)/.exec(text)?.[1] ?? Infinity),
  ]);
  if (!limits.includes(0)) return Math.min(...limits);
  throw new OptionError(
    "This cluster allows no job arrays (MaxArraySize is 0). Submit a job for each --shard I/N instead.",
  );
}

/** The job arrays of one round. They are known by their name, so any process can find them. */
export class JobArrays {
  constructor(
    private readonly name: string,
    readonly settings: SbatchSettings,
  ) {}

  /** `indices` rise. `command` is the script and its arguments. */
  async submit(indices: number[], command: string[]): Promise<void> {
    const { words, clusters, throttle } = this.settings;
    const array = `--array=${ranges(indices)}${throttle ? `%${throttle}` : ""}`;
    // Of two values for one option, sbatch takes the later.
    const own = [...onClusters(clusters), array, `--job-name=${this.name}`];
    await call("sbatch", ["--output=/dev/null", ...words, ...own, ...command]);
  }

  /** The tasks that wait or run. */
  async active(): Promise<Set<number>> {
    const words = ["--noheader", "--all", "--array", `--name=${this.name}`, "--format=%K"];
    const listed = await call("squeue", [...onClusters(this.settings.clusters), ...words]);
    // A line such as "CLUSTER: hpc2" may stand among the indices.
    return new Set(listed.match(/^ *\d+ *$/gm)?.map(Number));
  }

  /** It follows another failure, and so reports none of its own. */
  async cancel(): Promise<void> {
    await Promise.all(callOnEach("scancel", [`--name=${this.name}`], this.settings.clusters));
  }
}
