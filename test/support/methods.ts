// The catalogue's sampling methods, each in every form that runs code of its own.
import { catalogue, methodNamed } from "../../src/methods/index.js";
import { settingsOf } from "../../src/options/table.js";

/** `order` is that of the mean's error on a reversible first-order pair. */
function variant(name: string, order: number, options = {}, hasRealCounts = false) {
  const title = `${name} ${Object.entries(options).flat().join(" ")}`.trim();
  return { title, method: methodNamed(name), order, options, hasRealCounts };
}

export const leapVariants = [
  variant("tau", 1),
  variant("midpoint-tau", 2),
  variant("adaptive-tau", 1),
  variant("adaptive-tau", 1, { tauRule: "propensity" }),
  variant("k-alpha", 1),
  variant("r-leap", 1),
  variant("s-leap", 1),
  variant("d-leap", 1),
  variant("langevin", 1, {}, true),
  variant("langevin", 2, { midpoint: true }, true),
  variant("implicit-tau", 1),
  variant("trapezoidal-tau", 2),
  variant("trapezoidal-tau", 2, { unrounded: true }, true),
  variant("remm-tau", Infinity),
  variant("remm-tau", Infinity, { order: "sequential" }),
  variant("integral-tau", 1),
  variant("integral-tau", 1, { order: "sequential" }),
  variant("implicit-s-leap", 1),
  variant("partitioned", 1),
  variant("hybrid-tau", 1),
  variant("hybrid-langevin", 1),
];

export const exactVariants = catalogue
  .filter(({ family }) => family === "exact")
  .map(({ name }) => variant(name, Infinity));

export type Variant = (typeof leapVariants)[number];

/** The options of a variant with a step of this size, whichever way it takes one. */
export function optionsOf({ method, options }: Variant, size: { step: number; epsilon: number }) {
  if (method.family === "exact") return options;
  const control = "epsilon" in method.options ? { epsilon: size.epsilon } : { step: size.step };
  return { ...options, ...control };
}

export function kernelOf(each: Variant, size: { step: number; epsilon: number }) {
  return each.method.kernel(settingsOf(each.method.options, optionsOf(each, size)), 1);
}
