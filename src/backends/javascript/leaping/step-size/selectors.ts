// Makes the tau selector that --tau-rule names.
import type { Path, Replicate } from "../../path/path.js";
import { PropensitySelector } from "./propensity-selector.js";
import type { TauSelector } from "./selector.js";
import { SpeciesSelector } from "./species-selector.js";
import type { StepControl } from "../../../../methods/leaping/step-control.js";

export function selectorFor(
  replicate: Replicate,
  path: Path,
  { epsilon, rule }: StepControl,
): TauSelector {
  return rule === "species"
    ? new SpeciesSelector(replicate, path, epsilon)
    : new PropensitySelector(replicate, path, epsilon, rule);
}
