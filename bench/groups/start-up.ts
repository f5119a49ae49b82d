import { execFileSync } from "node:child_process";
import { rounded } from "../../src/results/layout.js";
import { gene } from "../cases.js";
import type { Group } from "../group.js";

const TRIALS = 9;
const SMALL_JOB = ["dist/cli.js", "simulate", gene.file, "--until", "0.1", "--paths", "100"];

/** Extra certificates would slow both runs down alike, and so flatter the ratio. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** The least of several trials, since whatever else the machine does only adds time. */
function millisecondsOf(words: string[]): number {
  const trials = Array.from({ length: TRIALS }, () => {
    const start = performance.now();
    execFileSync(process.execPath, words, { stdio: "ignore", timeout: 60_000, env });
    return performance.now() - start;
  });
  return Math.min(...trials);
}

export const startUp: Group = {
  name: "start-up",
  async *lines() {
    execFileSync(process.execPath, ["scripts/build.js"]);
    const [job, bare] = [SMALL_JOB, ["-e", "0"]].map(millisecondsOf);
    yield {
      name: "a small job from the command line",
      value: job / bare,
      unit: "× node -e 0",
      atMost: 5,
      detail: `100 short paths in ${rounded(job, 3)} ms; bare Node ${rounded(bare, 3)} ms`,
    };
  },
};
