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

/** Deterministic cases of the SBML Test Suite (Keating and others), in the folder of this name. */
function semanticSuite(name: string): Suite {
  return {
    name,
    cases: (publicFolder) =>
      sbmlCases(join(publicFolder, name)).flatMap((sbmlCase) =>
        sbmlCase.models.map((file) => ({ name: basename(file), run: () => judge(file, sbmlCase) })),
      ),
  };
}

export const sbmlSemantic = semanticSuite("sbml-semantic");
export const sbmlComp = semanticSuite("sbml-comp");
