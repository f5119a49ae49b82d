import { join } from "node:path";
import { counted, rounded } from "../../src/results/layout.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Group } from "../group.js";

export const loading: Group = {
  name: "loading",
  needs: ["models"],
  async *lines({ publicFolder = "" }) {
    const file = join(publicFolder, "bionetgen/benchmarks/fceri_gamma2.net");
    const { result, seconds, wallSeconds } = inFreshProcess("load", file);
    yield {
      name: "loading fceri_gamma2.net",
      value: wallSeconds,
      unit: "s by the wall",
      atMost: 2,
      detail:
        `${counted(result.reactions, "reaction")} read and made ready to run, with start-up; ` +
        `${rounded(seconds, 3)} s over all threads`,
    };
  },
};
