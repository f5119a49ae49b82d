import { rounded } from "../../src/results/layout.js";
import { gene } from "../cases.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Group } from "../group.js";

/** Short paths, so that ten million of them take seconds. */
const options = { until: 0.02, points: 11, seed: 1 };

export const memory: Group = {
  name: "memory",
  async *lines({ backends }) {
    for (const backend of backends) {
      const [few, many] = [1e5, 1e7].map((paths) =>
        inFreshProcess("simulate", gene.file, { ...options, backend, paths }),
      );
      yield {
        name: `memory, 1e7 paths over 1e5, ${backend}`,
        value: many.peakMegabytes - few.peakMegabytes,
        unit: "MB",
        atMost: 50,
        detail: `peaks of ${rounded(many.peakMegabytes, 3)} and ${rounded(few.peakMegabytes, 3)} MB`,
        traffic: many.traffic,
      };
    }
  },
};
