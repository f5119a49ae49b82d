import { expect, test } from "vitest";
import { defineModel, parseModel, simulate } from "../../src/node/index.js";

test("a model built in code runs the same paths as its Antimony", async () => {
  const built = defineModel({
    species: { A: 100, B: "A/2" },
    parameters: { k: 0.01 },
    rules: { pairs: "A*(A - 1)/2" },
    reactions: { bind: { reactants: { A: 2 }, products: { B: 1 }, rate: "k*pairs" } },
    events: { dose: { when: "time >= 0.5", set: { A: "A + 10" } } },
  });
  const written = parseModel(`bind: 2 A -> B; k*pairs; pairs := A*(A - 1)/2
    A = 100; B = A/2; k = 0.01; dose: at time >= 0.5: A = A + 10`);
  const options = { until: 1, paths: 20, seed: 1, backend: "cpu" } as const;
  const [one, other] = [await simulate(built, options), await simulate(written, options)];
  expect(one.observables).toEqual(other.observables);
  expect(one.observables[0].sd.at(-1)).toBeGreaterThan(0);
});

test.each([
  [{ reaction: {} }, /Did you mean "reactions"/],
  [{ species: { A: 1 }, parameters: { A: 1 } }, /both the species and the parameters/],
  [{ species: { A: NaN } }, /species.A must be a finite number/],
  [{ reactions: { r: { products: { B: 1 }, rate: 1 } } }, /names "B"/],
  [{ reactions: { r: { rate: "2*k" } } }, /^reactions.r.rate: .*"k" is not defined/],
])("%j is refused", (definition, message) => {
  expect(() => defineModel(definition)).toThrow(message);
});
