import { basename, join } from "node:path";
import { loadModel, simulate } from "../../src/node/index.js";
import { filesIn, readTable } from "../public-files.js";
import type { Suite, Verdict } from "../suite.js";
import { courseMisses } from "../time-course.js";

/** The tables come from a solver with local errors of 1e-8, which an oscillator magnifies. */
const tolerance = { absolute: 1e-6, relative: 1e-4 };

async function judge(table: string): Promise<Verdict> {
  const { times, columns } = readTable(table);
  const model = await loadModel(table.replace(/gdat$/, "net"));
  const result = await simulate(model, { times, observe: [...columns.keys()], method: "ode" });
  return { misses: courseMisses(result, [...columns.values()], tolerance) };
}

/** BioNetGen's validation networks, against the output of its own solver. */
export const bionetgen: Suite = {
  name: "bionetgen",
  cases: (publicFolder) =>
    filesIn(join(publicFolder, "bionetgen/validation"), ".gdat").map((table) => ({
      name: basename(table),
      run: () => judge(table),
    })),
};
