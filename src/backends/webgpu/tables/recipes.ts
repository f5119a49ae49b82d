// The kernels that run from tables.
import fixedStep from "../../../../shaders/leaping/fixed-step.wgsl";
import control from "../../../../shaders/leaping/tau-selection/control.wgsl";
import inverseLength from "../../../../shaders/leaping/tau-selection/inverse-length.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import direct from "../../../../shaders/tables/direct.wgsl";
import exactPair from "../../../../shaders/tables/exact-pair.wgsl";
import productsShader from "../../../../shaders/tables/products.wgsl";
import rates from "../../../../shaders/tables/rates.wgsl";
import rejection from "../../../../shaders/tables/rejection.wgsl";
import tau from "../../../../shaders/tables/tau.wgsl";
import tree from "../../../../shaders/tables/tree.wgsl";
import { wordOfReal } from "../../../compiler/float32/constants.js";
import type { Float32Model } from "../../../compiler/float32/model.js";
import { beyondRange } from "../../../compiler/float32/refusals.js";
import type { Kernel } from "../../../methods/kernels.js";
import { moversOf } from "../../../model/analysis/kinetics/couplings.js";
import type { MassAction } from "../../../model/analysis/kinetics/mass-action.js";
import { changeScalesOf } from "../../../model/analysis/kinetics/rate-laws.js";
import { entriesOf } from "../../../model/columns.js";
import { boundedChangesOf } from "../../../model/effects.js";
import type { Recipe } from "../method.js";
import { dataFunction, FunctionWriter } from "../printer/formulas/function-writer.js";
import { asRate, asRealOr } from "../printer/formulas/values.js";
import { measured } from "../printer/model/watch-code.js";
import type { ShaderSettings } from "../printer/text/shader-text.js";
import type { Tables } from "./tables.js";

/** What a kernel has added to the tables. */
interface Tabulated {
  code: string;
  settings: ShaderSettings;
  /** The words of a lane's state beyond its two sets of counts. */
  ownWords: number;
}

export interface TabledRecipe extends Recipe {
  /** Is the first to add constants. */
  tabulate(context: Float32Model, tables: Tables): Tabulated;
}

/** A bound on any rate lies within 2^±RATE_RANGE, so that a million of them add up in f32. */
const RATE_RANGE = 104;
const COUNT_BITS = 31;

function addRateConstants({ network, constants }: Float32Model, products: MassAction[]): void {
  products.forEach(({ constant, factors }, reaction) => {
    const column = constants.evaluate(constant);
    const most = 2 ** (RATE_RANGE - COUNT_BITS * factors.length);
    for (const value of entriesOf(column)) {
      if (value === 0 || (value >= 2 ** -RATE_RANGE && value <= most)) continue;
      throw beyondRange(`The rate constant ${value} of "${network.reactions[reaction].name}"`);
    }
    constants.add(column, wordOfReal);
  });
}

/** For `tau` or `direct` on mass action. */
export function productRecipe(kernel: Kernel, products: MassAction[]): TabledRecipe {
  const isTau = kernel.name === "tau";
  const order = products.reduce((most, { factors }) => Math.max(most, factors.length), 1);
  return {
    ...(isTau
      ? { shaders: [productsShader, poisson, fixedStep, tau], grid: kernel.grid, effort: 20 }
      : { shaders: [productsShader, tree, rejection], effort: 1000 / products.length }),
    tabulate(context, tables) {
      addRateConstants(context, products);
      const one = { species: context.network.source.species.length, taken: 0 };
      const words = products.flatMap(({ factors }) =>
        Array.from({ length: order }, (_, at) => {
          const { species, taken } = factors[at] ?? one;
          return species * 256 + taken;
        }),
      );
      const settings = { order, factorsStart: tables.add(words) };
      return { code: "", settings, ownWords: isTau ? 0 : 2 * products.length };
    },
  };
}

function tabulateLaws(context: Float32Model, tables: Tables): Tabulated {
  const { reactions } = context.network;
  const watched = reactions.map(({ propensity }) => context.precision.watched([propensity], false));
  const bodies = reactions.map(({ propensity }, at) => {
    const writer = new FunctionWriter(context);
    const rate = asRate(writer.value(propensity));
    const [divergence = "0.0"] = watched[at].map((law) => measured(writer, law, "rateDivergence"));
    return writer.body([`return vec2f(${rate}, ${divergence});`]);
  });
  const hasWatchedRates = watched.some(({ length }) => length > 0);
  return {
    code: tables.addFunction("lawAt", bodies),
    settings: { hasWatchedRates },
    ownWords: (hasWatchedRates ? 4 : 2) * reactions.length,
  };
}

/** For each species that bounds a leap: its scale, and the reactions that move it, with their amounts. */
function tabulateControl(
  context: Float32Model,
  tables: Tables,
  epsilon: number,
): Omit<Tabulated, "ownWords"> {
  const scales = changeScalesOf(context.network);
  const movers = moversOf(context.network.reactions.map(boundedChangesOf));
  const wordsOf = (species: number): number[] =>
    (movers.get(species) ?? []).flatMap(([at, amount]) => [at, wordOfReal(amount)]);
  const bodies = scales.map(({ value }) => {
    const writer = new FunctionWriter(context);
    return writer.body([`return vec2f(${asRealOr(writer.value(value), 0)}, 0.0);`]);
  });
  const moversStart = tables.addLists(scales.map(({ species }) => wordsOf(species)));
  return {
    code:
      tables.addFunction("changeScaleAt", bodies) + dataFunction("controlsOf", [epsilon], context),
    settings: { scaleCount: scales.length, moversStart },
  };
}

function pairRecipe(reactions: number, epsilon?: number): TabledRecipe {
  const isControlled = epsilon !== undefined;
  return {
    shaders: [tree, rates, exactPair, ...(isControlled ? [inverseLength, control] : [])],
    paired: true,
    effort: 20 + 3000 / reactions,
    tabulate(context, tables) {
      const laws = tabulateLaws(context, tables);
      const own = isControlled
        ? tabulateControl(context, tables, epsilon)
        : { code: "", settings: { scaleCount: 0, moversStart: 0 } };
      return {
        code: laws.code + own.code,
        settings: { ...laws.settings, ...own.settings, isControlled },
        ownWords: laws.ownWords + reactions,
      };
    },
  };
}

/** For laws of any form, whose rates stay constant between stops. Nothing if the kernel has no such code. */
export function lawRecipe(kernel: Kernel, reactions: number): TabledRecipe | undefined {
  if (kernel.name === "exact-pair") return { ...pairRecipe(reactions), grid: kernel.grid };
  if (kernel.name === "adaptive-exact-pair") return pairRecipe(reactions, kernel.control);
  if (kernel.name !== "direct") return undefined;
  return { shaders: [tree, rates, direct], effort: 1 + 3000 / reactions, tabulate: tabulateLaws };
}
