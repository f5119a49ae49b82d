// Random small networks: every exact method, on each backend, against the master equation.
import fc from "fast-check";
import { describe, test } from "vitest";
import { sample } from "../../support/jobs.js";
import { exactVariants, kernelOf } from "../../support/methods.js";
import { expectWithinError, lawScore } from "../../support/statistics.js";
import { ballast, lawOf, run } from "./support.js";

const names = ["A", "B", "C"];
const species = fc.constantFrom(...names);
const times = [0.3, 1];

function lawFor(reactants: string[], constant: number): string {
  const factors = reactants.map((name, at) =>
    reactants.indexOf(name) < at ? `(${name} - 1)` : name,
  );
  return [constant * [4, 1, 0.1][reactants.length], ...factors].join("*");
}

/** No reaction makes more than one molecule more than it takes, so the state set stays small. */
function networks(modifiers: string[]) {
  const reaction = fc
    .record({
      reactants: fc.array(species, { maxLength: 2 }),
      products: fc.array(species, { maxLength: 2 }),
      constant: fc.constantFrom(0.25, 0.5, 1),
      modifier: fc.constantFrom(...modifiers),
    })
    .map(({ reactants, products, constant, modifier }) => {
      const made = products.slice(0, reactants.length + 1);
      return `${reactants.join(" + ")} => ${made.join(" + ")}; ${lawFor(reactants, constant)}${modifier}`;
    });
  const counts = fc.tuple(...names.map(() => fc.constantFrom(0, 1, 3, 9, 20)));
  return fc
    .tuple(fc.array(reaction, { minLength: 3, maxLength: 6 }), counts)
    .map(([reactions, starts]) =>
      ["A => B; A", ...reactions, ...names.map((name, at) => `${name} = ${starts[at]}`)].join("\n"),
    );
}

const massAction = networks([""]);
const anyLaw = networks(["", "", "*3/(2 + B)", "*piecewise(2, C > 3, 0.5)"]);

const observe = [...names, "A + 3*B - 2*C"];
const laws = new Map();

async function exactLaws(text: string) {
  if (!laws.has(text)) {
    const { observables } = await run(text, { method: "fsp", times, observe, histogram: true });
    laws.set(
      text,
      times.flatMap((_, at) => observables.map(({ histogram }) => lawOf(histogram[at]))),
    );
  }
  return laws.get(text);
}

function agree(arbitrary, numRuns: number, request, padding = "") {
  const property = fc.asyncProperty(arbitrary, async (text: string) => {
    const expected = await exactLaws(text);
    await expectWithinError(1500, async (draw) => {
      const cells = await sample(`${text}\n${padding}`, { ...request, ...draw, times, observe });
      return cells.map((values, cell) => lawScore(values, expected[cell]));
    });
  });
  return fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
}

describe.each(exactVariants)("$title on the CPU", (variant) => {
  const kernel = kernelOf(variant, { step: 1, epsilon: 1 });
  test("mass action", () => agree(massAction, 5, { kernel }));
  test("other laws", () => agree(anyLaw, 4, { kernel }));
});

test("er-leap at a fixed length", () =>
  agree(massAction, 5, { kernel: { name: "er-leap", leapEvents: 3 } }));

test("direct on the GPU, written out", () => agree(anyLaw, 2, { backend: "gpu" }));

test("direct on the GPU, from tables", () => agree(massAction, 2, { backend: "gpu" }, ballast));

test("direct on WebAssembly", () => agree(anyLaw, 10, { backend: "wasm" }));
