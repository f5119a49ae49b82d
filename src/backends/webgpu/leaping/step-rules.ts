// Each supplies `proposeLength`.
import propensityShader from "../../../../shaders/leaping/propensity-rule.wgsl";
import lengthShader from "../../../../shaders/leaping/species-length.wgsl";
import speciesShader from "../../../../shaders/leaping/species-rule.wgsl";
import { couplingsOf } from "../../../model/analysis/kinetics/couplings.js";
import { leastChangesOf, leewaysOf, slopesOf } from "../../../model/analysis/kinetics/rate-laws.js";
import type { DeviceNetwork } from "../../../compiler/float32/network.js";
import { boundedChangesOf } from "../../../model/effects.js";
import { listFunction } from "../printer/formulas/function-writer.js";
import { notOnGpu } from "../refusals.js";
import { changeRows, type RecipePart } from "./parts.js";
import type { TauRule } from "../../../methods/leaping/step-control.js";

/** Beyond this a rule that couples reactions in pairs takes too long to compile. */
const MOST_COUPLINGS = 4000;

const OR_ZERO = { otherwise: 0 };

/** Supplies only `speciesLength`, which serves any path and ε. */
export function speciesLength({ reactions, events }: DeviceNetwork, atWorst = false): RecipePart {
  const leeways = leewaysOf({
    laws: reactions.map(({ law }) => law),
    propensities: reactions.map(({ propensity }) => propensity),
    events,
    atWorst,
  });
  const values = leeways.map(({ value }) => value);
  return {
    shaders: [lengthShader],
    settings: {
      leeways: leeways.map(({ species }, place) => ({ species, place })),
      boundedChanges: changeRows(reactions.map(boundedChangesOf)),
    },
    generate: (context) => listFunction("leewaysOf", values, context, OR_ZERO),
  };
}

export function speciesRule(network: DeviceNetwork, atWorst = false): RecipePart {
  return { ...speciesLength(network, atWorst), shaders: [lengthShader, speciesShader] };
}

export function propensityRule({ reactions }: DeviceNetwork, rule: TauRule | "slope"): RecipePart {
  const laws = reactions.map(({ law }) => law);
  const slopes = slopesOf(laws);
  const couplings = couplingsOf(slopes, reactions).flatMap((own, reaction) =>
    own.flatMap(({ mover, terms }) =>
      terms.map((term, at) => ({ reaction, mover, ...term, isLast: +(at === terms.length - 1) })),
    ),
  );
  if (couplings.length > MOST_COUPLINGS) throw notOnGpu("this step rule on so large a network");
  const hasOwnBounds = rule === "propensity" || rule === "slope";
  const least = hasOwnBounds ? leastChangesOf(laws, rule === "slope") : [];
  const values = slopes.map(({ value }) => value);
  return {
    shaders: [propensityShader],
    settings: { couplings, hasOwnBounds, boundsSpread: rule !== "drift" },
    generate: (context) =>
      listFunction("slopesOf", values, context, OR_ZERO) +
      listFunction("leastChangesOf", least, context, OR_ZERO),
  };
}

export function stepRule(network: DeviceNetwork, rule: TauRule): RecipePart {
  return rule === "species" ? speciesRule(network) : propensityRule(network, rule);
}
