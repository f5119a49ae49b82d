// The rules of tau selection, as parts of a recipe. Each supplies the shader function `proposeLength`.
import propensityShader from "../../../../shaders/leaping/tau-selection/propensity-rule.wgsl";
import lengthShader from "../../../../shaders/leaping/tau-selection/species-length.wgsl";
import speciesShader from "../../../../shaders/leaping/tau-selection/species-rule.wgsl";
import { couplingsOf } from "../../../model/analysis/kinetics/couplings.js";
import {
  leastChangesOf,
  changeScalesOf,
  partialDerivativesOf,
} from "../../../model/analysis/kinetics/rate-laws.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { boundedChangesOf } from "../../../model/effects.js";
import { listFunction } from "../printer/formulas/function-writer.js";
import { notOnGpu } from "../refusals.js";
import { changeRows, type RecipePart } from "./parts.js";
import type { TauRule } from "../../../methods/leaping/step-control.js";

/** Beyond this a rule that couples reactions in pairs takes too long to compile. */
const MOST_COUPLINGS = 4000;

const OR_ZERO = { otherwise: 0 };

/** Supplies only `speciesLength`, which serves any path and ε. */
export function speciesLength(network: Float32Network, atWorst = false): RecipePart {
  const { reactions } = network;
  const changeScales = changeScalesOf(network, atWorst);
  const values = changeScales.map(({ value }) => value);
  return {
    shaders: [lengthShader],
    settings: {
      changeScales: changeScales.map(({ species }, place) => ({ species, place })),
      boundedChanges: changeRows(reactions.map(boundedChangesOf)),
    },
    generate: (context) => listFunction("changeScalesOf", values, context, OR_ZERO),
  };
}

export function speciesRule(network: Float32Network, atWorst = false): RecipePart {
  return { ...speciesLength(network, atWorst), shaders: [lengthShader, speciesShader] };
}

export function propensityRule(
  { reactions }: Float32Network,
  rule: TauRule | "derivative",
): RecipePart {
  const laws = reactions.map(({ law }) => law);
  const derivatives = partialDerivativesOf(laws);
  const couplings = couplingsOf(derivatives, reactions).flatMap((own, reaction) =>
    own.flatMap(({ mover, terms }) =>
      terms.map((term, at) => ({ reaction, mover, ...term, isLast: +(at === terms.length - 1) })),
    ),
  );
  if (couplings.length > MOST_COUPLINGS) throw notOnGpu("this step rule on so large a network");
  const hasOwnBounds = rule === "propensity" || rule === "derivative";
  const least = hasOwnBounds ? leastChangesOf(laws, rule === "derivative") : [];
  const values = derivatives.map(({ value }) => value);
  return {
    shaders: [propensityShader],
    settings: { couplings, hasOwnBounds, boundsSpread: rule !== "drift" },
    generate: (context) =>
      listFunction("partialDerivativesOf", values, context, OR_ZERO) +
      listFunction("leastChangesOf", least, context, OR_ZERO),
  };
}

export function stepRule(network: Float32Network, rule: TauRule): RecipePart {
  return rule === "species" ? speciesRule(network) : propensityRule(network, rule);
}
