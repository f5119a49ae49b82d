// Runs of random models under every method of the catalogue that takes any network.
import fc from "fast-check";
import { methodNamed } from "../../src/methods/index.js";
import { parseModel, simulate } from "../../src/node/index.js";
import { exactVariants, leapVariants, optionsOf, type Variant } from "../support/methods.js";
import {
  type Allowed,
  HORIZON,
  plainUnits,
  type RandomModel,
  randomModels,
  textOf,
} from "./models.js";

export const samplingVariants = [...exactVariants, ...leapVariants];

export const computedVariants = ["ode", "lna", "fsp"].map((name): Variant => {
  const options = name === "fsp" ? { errorBound: 1e-4 } : {};
  return { title: name, method: methodNamed(name), order: Infinity, options, hasRealCounts: true };
});

/** Checks a property on seeded random models, with all that the method honours. */
export function forModels(
  { method }: Variant,
  { count, ...allowed }: Allowed & { count: number },
  property: (model: RandomModel) => Promise<unknown>,
): Promise<void> {
  const honoured = method.support.cpu;
  const models = randomModels({
    // The master equation takes only rates that are constant in pieces, and rounds no counts.
    time: honoured.includes("time-dependent-rates") && method.name !== "fsp",
    rounding: method.name !== "fsp",
    timedEvents: honoured.includes("timed-events"),
    stateEvents: honoured.includes("state-events"),
    rateRules: honoured.includes("rate-rules"),
    ...allowed,
  });
  const holds = fc.asyncProperty(models, async (model) => void (await property(model)));
  return fc.assert(holds, { seed: 1, numRuns: count, endOnFailure: true });
}

export const codesOf = ({ warnings }): string[] => warnings.map(({ code }) => code);

export function run(model: RandomModel, variant: Variant, options = {}, units = plainUnits) {
  const own = variant.method.deterministic
    ? variant.options
    : { ...optionsOf(variant, { step: units.time / 64, epsilon: 0.03 }), paths: 4, seed: 1 };
  return simulate(parseModel(textOf(model, units)), {
    method: variant.method.name,
    times: [HORIZON * units.time],
    moleculesPerUnit: 1 / units.substance,
    backend: "cpu",
    threads: 1,
    ...own,
    ...options,
  });
}
