import { execFileSync } from "node:child_process";
import { rounded } from "../../src/results/layout.js";
import { gene } from "../cases.js";
import { builtCommand, env } from "../command.js";
import type { Group } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";

const SMALL_JOB = ["simulate", gene.file, "--until", "0.1", "--paths", "100"];

const millisecondsOf = (words: string[]) => (): number => {
  const start = performance.now();
  execFileSync(process.execPath, words, { stdio: "ignore", timeout: 60_000, env });
  return performance.now() - start;
};

export const startUp: Group = {
  name: "start-up",
  async *lines() {
    const commands = [
      [builtCommand(), ...SMALL_JOB],
      ["-e", "0"],
    ];
    const [job, bare] = await interleaved(commands.map(millisecondsOf));
    yield {
      name: "a small job from the command line",
      value: medianRatio(job, bare),
      unit: "× node -e 0",
      atMost: 5,
      detail: `100 short paths in ${rounded(median(job), 3)} ms; bare Node ${rounded(median(bare), 3)} ms`,
    };
  },
};
