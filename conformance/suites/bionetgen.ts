import { basename, join } from "node:path";
import { loadModel, simulate } from "../../src/node/index.js";
import { filesIn, readTable } from "../public-files.js";
import type { Suite, Verdict } from "../suite.js";
import { courseMisses } from "../time-course.js";

const tolerance = { absolute: 1e-6, relative: 1e-5 };

/** Over many periods an oscillator magnifies the solver's error ten thousand times. */
const solver = { method: "ode", relativeTolerance: 1e-12 } as const;

async function judge(table: string): Promise<Verdict> {
  const { times, columns } = readTable(table);
  const model = await loadModel(table.replace(/gdat$/, "net"));
  // Columns go by their order: a table may be older than its network's names, or add functions.
  const groups = [...columns.values()].slice(0, model.outputs.length);
  const result = await simulate(model, { ...solver, times, observe: model.outputs });
  return { misses: courseMisses(result, groups, tolerance) };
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
