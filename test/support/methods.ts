// The catalogue's sampling methods, each in every form that runs code of its own.
import { catalogue, type Method, methodNamed } from "../../src/methods/index.js";
import { settingsOf } from "../../src/options/table.js";

function variant(name: string, options = {}, hasRealCounts = false) {
  const title = `${name} ${Object.entries(options).flat().join(" ")}`.trim();
  const method = methodNamed(name);
  const order = method.order(kernelOf({ method, options }, { step: 1, epsilon: 0.1 }));
  return { title, method, order, options, hasRealCounts };
}

/** The leaps whose options lead to other code, or whose counts are real. Any other has one form. */
const specialForms = [
  variant("adaptive-tau"),
  variant("adaptive-tau", { tauRule: "propensity" }),
  variant("langevin", {}, true),
  variant("langevin", { midpoint: true }, true),
  variant("trapezoidal-tau"),
  variant("trapezoidal-tau", { unrounded: true }, true),
  variant("remm-tau"),
  variant("remm-tau", { order: "sequential" }),
  variant("integral-tau"),
  variant("integral-tau", { order: "sequential" }),
];

export const leapVariants = catalogue
  .filter(({ bias }) => ["leap", "diffusion"].includes(bias))
  .flatMap((leap) => {
    const forms = specialForms.filter(({ method }) => method === leap);
    return forms.length > 0 ? forms : [variant(leap.name)];
  });

export const exactVariants = catalogue
  .filter(({ family }) => family === "exact")
  .map(({ name }) => variant(name));

type Form = { method: Method; options: object };

export type Variant = (typeof leapVariants)[number];

/** The options of a variant with a step of this size, whichever way it takes one. */
export function optionsOf({ method, options }: Form, size: { step: number; epsilon: number }) {
  if (method.family === "exact") return options;
  const control = "epsilon" in method.options ? { epsilon: size.epsilon } : { step: size.step };
  return { ...options, ...control };
}

export function kernelOf(each: Form, size: { step: number; epsilon: number }) {
  return each.method.kernel(settingsOf(each.method.options, optionsOf(each, size)), 1);
}
