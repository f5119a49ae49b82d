// What a sensitivity cannot do where the model draws initial values. The two paths of a finite
// difference draw them from the same random numbers.
import { RefusalError } from "../../model/errors.js";
import type { Setup } from "../setup/index.js";
import type { SensitivityEstimator } from "./design.js";
import type { SensitivityParameter } from "./parameters.js";

export function checkStartDraws(
  { prepared: { startDraws, network } }: Setup,
  { name, bias }: SensitivityEstimator,
  parameters: readonly SensitivityParameter[],
): void {
  if (startDraws.length === 0) return;
  const drawn = parameters.find(({ name }) => startDraws.some(({ owner }) => owner === name));
  if (drawn) {
    throw new RefusalError(
      `"${drawn.name}" is drawn for each path, so it has no one value to differentiate at. ` +
        `Name a parameter of its distribution, or give it a number with --set.`,
    );
  }
  // Two delayed reactions are coupled if their delays are equal, which could then differ between paths.
  const hasDelays = network.reactions.some(({ delay }) => delay);
  const isDifference = bias.startsWith("finite-difference");
  if (isDifference && !(name === "coupled" && hasDelays)) return;
  throw new RefusalError(
    `--estimator ${name} cannot honour an initial value that is drawn ("${startDraws[0].owner}")` +
      `${isDifference ? " beside a delayed reaction. Use --estimator independent." : ". Use --estimator coupled."}`,
  );
}
