import type { StepControl } from "../../methods/leap-kernels.js";
import type { Path, Unit } from "../path.js";
import { PropensitySelector } from "./propensity-selector.js";
import type { TauSelector } from "./selector.js";
import { SpeciesSelector } from "./species-selector.js";

export function selectorFor(unit: Unit, path: Path, { epsilon, rule }: StepControl): TauSelector {
  return rule === "species"
    ? new SpeciesSelector(unit, path, epsilon)
    : new PropensitySelector(unit, path, epsilon, rule);
}
