import { basename, join } from "node:path";
import { loadModel, simulate } from "../../src/node/index.js";
import { type SbmlCase, sbmlCases } from "../sbml-cases.js";
import type { Suite, Verdict } from "../suite.js";
import { courseMisses } from "../time-course.js";

async function judge(file: string, sbmlCase: SbmlCase): Promise<Verdict> {
  const { observeIn, variables, grid, setting } = sbmlCase;
  const model = await loadModel(file);
  const options = { ...grid, observe: observeIn(model), method: "ode", seed: 1 } as const;
  const result = await simulate(model, options);
  const { columns } = sbmlCase.expected();
  const expected = variables.map((name) => columns.get(name) ?? []);
  const [absolute, relative] = ["absolute", "relative"].map(setting).map(Number);
  return { misses: courseMisses(result, expected, { absolute, relative }) };
}

/** The deterministic cases of the SBML Test Suite (Keating and others). */
export const sbmlSemantic: Suite = {
  name: "sbml-semantic",
  cases: (publicFolder) =>
    sbmlCases(join(publicFolder, "sbml-semantic")).flatMap((sbmlCase) =>
      sbmlCase.models.map((file) => ({ name: basename(file), run: () => judge(file, sbmlCase) })),
    ),
};
