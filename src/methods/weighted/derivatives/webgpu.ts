// Puts together the WebGPU kernel of the likelihood-ratio and the pathwise derivative.
import derivativesShader from "../../../../shaders/methods/weighted/derivatives.wgsl";
import likelihoodRatioShader from "../../../../shaders/methods/weighted/likelihood-ratio.wgsl";
import pathwiseShader from "../../../../shaders/methods/weighted/pathwise.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import { assemble, type RecipePart } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { listFunction } from "../../../backends/webgpu/printer/formulas/function-writer.js";
import { notOnGpu } from "../../../backends/webgpu/refusals.js";
import type { Float32Model } from "../../../compiler/float32/model.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { ZERO } from "../../../compiler/precision/build.js";
import type { Expression } from "../../../model/expression.js";
import { type Direction, rateDerivativesOf } from "./directions.js";

/** The sums that one lane may keep. */
const MOST_SUMS = 1000;

/** The shader takes a value this large as undefined. */
const OR_UNDEFINED = { otherwise: 2 ** 110 };

/** About how far the pathwise derivative lowers the variance below that of plain paths, and so the room for rounding. */
const PATHWISE_VARIANCE_REDUCTION = 16;

/** Two functions: `name` gives the formulas' values, and `errorName` bounds on their errors. */
function withErrors(
  [name, errorName]: string[],
  formulas: Expression[],
  errorOf: (formula: Expression, context: Float32Model) => Expression,
): RecipePart["generate"] {
  return (context) => {
    const code = listFunction(name, formulas, context, OR_UNDEFINED);
    const errors = formulas.map((formula) => errorOf(formula, context));
    context.isWatched ||= errors.some((error) => error !== ZERO);
    return code + listFunction(errorName, errors, context, OR_UNDEFINED);
  };
}

/**
 * A firing changes a product of counts by a share that the shader's limit on counts keeps large.
 * In any other output it may be lost to ordinary rounding.
 */
function integrandError(integrand: Expression, { precision }: Float32Model): Expression {
  const isProduct = (node: Expression): boolean =>
    node.kind === "apply" && ["multiply", "divide"].includes(node.operator)
      ? node.operands.every(isProduct)
      : !!precision.facts.linearFormOf(node);
  return isProduct(integrand) ? ZERO : precision.errorOf(integrand, false, 0);
}

/** Derivatives are taken before the parts of a law that depend on time become signals. */
function withDerivatives(
  { source, order, signals }: Float32Network,
  directions: Direction[],
): RecipePart {
  const rates = order.map((reaction) => source.reactions[reaction].propensity);
  const derivatives = rateDerivativesOf(rates, directions);
  const values = derivatives.map(({ value }) => signals.rewrite(value));
  const firstKept = source.variables.filter(({ isKept }) => !isKept).length;
  if (derivatives.length + source.variables.length > MOST_SUMS)
    throw notOnGpu("so many derivatives");
  return {
    shaders: [choose, derivativesShader],
    settings: {
      rateDerivatives: derivatives.map(({ direction, reaction }, derivative) => ({
        direction,
        reaction,
        derivative,
      })),
      derivativeCount: Math.max(1, derivatives.length),
      firstKept,
      directionCount: directions.length,
      watchedSums: directions.length,
    },
    generate: withErrors(["rateDerivativesOf", "derivativeErrorsOf"], values, (value, context) =>
      context.precision.errorOf(value),
    ),
  };
}

export const likelihoodRatio: GpuMethod<"likelihood-ratio"> = ({ directions }, { network }) =>
  assemble(3, withDerivatives(network, directions), { shaders: [likelihoodRatioShader] });

export const pathwise: GpuMethod<"pathwise"> = ({ directions, integrands }, { network }) => {
  const directionCount = directions.length;
  if (directionCount * network.reactions.length > MOST_SUMS) throw notOnGpu("so many derivatives");
  return assemble(3 * directionCount, withDerivatives(network, directions), {
    shaders: [pathwiseShader],
    settings: {
      integrandCount: integrands.length,
      watchedSums: directionCount + integrands.length,
      varianceReduction: PATHWISE_VARIANCE_REDUCTION,
    },
    generate: withErrors(["integrandsOf", "integrandErrorsOf"], integrands, integrandError),
  });
};
