import { loadavg } from "node:os";
import { rounded } from "../../src/results/layout.js";
import { gene } from "../cases.js";
import { inFreshProcess, twoCores } from "../fresh-process.js";
import type { Group } from "../group.js";

const TRIALS = 2;

/** Enough for a few seconds on one core. */
const PATHS = { gpu: 2 ** 17, cpu: 24_000 };

export const cores: Group = {
  name: "cores",
  needs: ["pinning"],
  async *lines({ backends, isHardware }) {
    const pair = twoCores() as number[];
    for (const backend of backends.filter((name) => name === "cpu" || !isHardware)) {
      const load = loadavg()[0].toFixed(1);
      const options = { until: gene.until, paths: PATHS[backend], seed: 1, backend };
      // The least of the trials, since whatever else the machine does only adds time.
      const least = [Infinity, Infinity];
      for (let trial = 0; trial < TRIALS; trial++) {
        [pair.slice(0, 1), pair].forEach((allowed, at) => {
          const { result } = inFreshProcess("simulateWarm", gene.file, options, allowed);
          least[at] = Math.min(least[at], result.run.seconds);
        });
      }
      const [one, two] = least;
      yield {
        name: `two cores against one, gene, ${backend}`,
        value: one / two,
        unit: "× as fast",
        atLeast: 1.8,
        detail: `${rounded(one, 3)} and ${rounded(two, 3)} s by the wall; load average ${load} before`,
      };
    }
  },
};
