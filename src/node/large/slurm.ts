// Slurm's three commands. They are run without a shell, so every argument reaches them intact.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { OptionError, RunError } from "../../model/errors.js";

const MOST_MILLISECONDS = 120_000;

/** Takes Node, the task's program and the round's folder. No text of the user's is part of it. */
export const JOB_SCRIPT = `#!/bin/sh
exec "$1" "$2" "$3" "$SLURM_ARRAY_TASK_ID" >>"$3/log-$SLURM_ARRAY_TASK_ID" 2>&1
`;

async function call(program: string, words: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, words, { timeout: MOST_MILLISECONDS })).stdout;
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

/** The job arrays of one round. They are known by their name, so any process can find them. */
export class JobArrays {
  constructor(private readonly name: string) {}

  /** `indices` rise. `command` is the script and its arguments. */
  async submit(indices: number[], extra: readonly string[], command: string[]): Promise<void> {
    const own = [`--array=${ranges(indices)}`, `--job-name=${this.name}`];
    await call("sbatch", ["--output=/dev/null", ...extra, ...own, ...command]);
  }

  /** The tasks that wait or run. */
  async active(): Promise<Set<number>> {
    const words = ["--noheader", "--all", "--array", `--name=${this.name}`, "--format=%K"];
    return new Set((await call("squeue", words)).match(/\d+/g)?.map(Number));
  }

  async cancel(): Promise<void> {
    await call("scancel", [`--name=${this.name}`]);
  }
}
