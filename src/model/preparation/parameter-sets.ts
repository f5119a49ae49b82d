// Makes parameter sets: evaluates the initial assignments for given values, and rounds the initial counts.
import { type DistributionName, families } from "../../numerics/distributions/families.js";
import { typicalValue, variate } from "../../numerics/distributions/variates.js";
import type { RandomStream } from "../../numerics/random/stream.js";
import { differentiatorAlong } from "../analysis/derivative.js";
import { badDraw } from "../draws.js";
import { ModelError, OptionError, SourceError, type Warning } from "../errors.js";
import { containing, evaluator, type Expression, literal, slot } from "../expression.js";
import type { Name, Quantity } from "../model.js";
import type { ParameterSet } from "../network.js";
import { didYouMean, listed, quoted } from "../wording.js";
import { roundCounts } from "./initial-counts.js";
import { Lowering, type ModelIndex } from "./lowering.js";
import type { SlotLayout } from "./slot-layout.js";

export interface Start {
  parameterSet: ParameterSet;
  warnings: Warning[];
}

/**
 * Makes a parameter set from one value for each of the targets that it was made for. Without `random`,
 * each draw in an initial value stands at a typical value.
 */
export type ParameterSetMaker = (values: ArrayLike<number>, random?: RandomStream) => Start;

/** A draw in the initial value of `owner`, with typical values for its operands. */
export interface StartDraw {
  owner: string;
  distribution: DistributionName;
  values: number[];
}

type DrawStep = Omit<StartDraw, "values"> & { kind: "draw"; operands: Expression[] };
type Step = Expression | DrawStep;

export interface ParameterSetOptions {
  index: ModelIndex;
  layout: SlotLayout;
  amounts: "whole" | "real";
  /** The targets that get random values. A count that depends on one of them is rounded with no warning. */
  drawn?: readonly string[];
}

interface OrderedSteps {
  steps: Step[];
  /** One for each place of the parameter set. */
  entries: Expression[];
  unsetSpecies: string[];
}

/**
 * Orders the initial assignments once, so that each parameter set costs one pass over them. In the
 * ordered steps a `variable` slot is a target's value, and a `parameter` slot an earlier step's result.
 */
function orderedSteps(
  targets: readonly Name[],
  { index, layout }: ParameterSetOptions,
): OrderedSteps {
  targets.forEach((target) => checkTarget(target, index));
  const positions = new Map(targets.map(({ name }, position) => [name, position]));
  const steps: Step[] = [];
  const unsetSpecies: string[] = [];
  const lowering = new Lowering(index, {
    of(quantity) {
      const at = positions.get(quantity.name);
      if (at !== undefined) {
        return { node: slot("variable", at), concentration: targets[at].concentration };
      }
      const definition = quantity.rule ?? quantity.initial;
      if (definition) return definition;
      if (quantity.kind !== "species") throw unsetError(quantity, index);
      unsetSpecies.push(quantity.name);
      return { node: literal(0) };
    },
    draw: (distribution, operands, owner = "") =>
      slot("parameter", steps.push({ kind: "draw", owner, distribution, operands }) - 1),
    store: (node) => (node.kind === "apply" ? slot("parameter", steps.push(node) - 1) : node),
  });
  const { parameter, species, variable } = layout.contents;
  // What is only observed comes last among the parameters, and so changes no other draw.
  const [ofState, constants] = [[...species, ...variable], parameter].map((names) =>
    names.map((name) => lowering.lower(name)),
  );
  const entries = [...constants, ...ofState, ...layout.drawn.map(() => literal(0))];
  return { steps, entries, unsetSpecies };
}

function drawnValue(step: DrawStep, values: number[], random?: RandomStream): number {
  const family = families[step.distribution];
  const value = random ? variate(family, values, random) : typicalValue(family, values);
  if (Number.isNaN(value)) throw badDraw(`The initial value of "${step.owner}"`, step, values);
  // A typical count is whole too, since it may be the n of a binomial draw.
  return family.counts ? Math.round(value) : value;
}

function evaluatorAfter(
  steps: Step[],
  values: ArrayLike<number>,
  random?: RandomStream,
): (node: Expression) => number {
  const results: number[] = [];
  const evaluate = evaluator({ parameter: results, variable: values, species: [], time: 0 });
  for (const step of steps) {
    results.push(
      step.kind === "draw" ? drawnValue(step, step.operands.map(evaluate), random) : evaluate(step),
    );
  }
  return evaluate;
}

/** Turns the amounts that reactions change into molecules. */
function toMolecules(parameterSet: ParameterSet, { contents, moleculesPerUnit }: SlotLayout): void {
  const start = contents.parameter.length;
  for (let at = 0; at < contents.species.length; at++) parameterSet[start + at] *= moleculesPerUnit;
}

/** For each entry of the parameter set, whether it depends on a draw or on one of the marked targets. */
function following(
  isMarked: boolean[],
  { steps, entries }: Pick<OrderedSteps, "steps" | "entries">,
): boolean[] {
  const ofSteps: boolean[] = [];
  const follows = containing((node) =>
    node.kind === "variable"
      ? isMarked[node.index]
      : node.kind === "parameter" && ofSteps[node.index],
  );
  for (const step of steps) ofSteps.push(step.kind === "draw" || follows(step));
  return entries.map((entry) => follows(entry));
}

export function parameterSetMaker(
  targets: readonly Name[],
  options: ParameterSetOptions,
): ParameterSetMaker {
  const { layout, amounts, drawn = [] } = options;
  const ordered = orderedSteps(targets, options);
  const { steps, entries, unsetSpecies } = ordered;
  const isDrawn = targets.map(({ name }) => drawn.includes(name));
  const follows = following(isDrawn, ordered);
  const places = layout.countPlaces();
  const isRandom = places.map(({ place }) => follows[place]);
  const scale = { isRandom, moleculesPerUnit: layout.moleculesPerUnit };
  return (values, random) => {
    const evaluate = evaluatorAfter(steps, values, random);
    const parameterSet = new Float64Array(entries.length);
    entries.forEach((entry, at) => (parameterSet[at] = evaluate(entry)));
    toMolecules(parameterSet, layout);
    if (amounts === "real") return { parameterSet, warnings: unsetWarnings(unsetSpecies) };
    const counts = places.map(({ place, scale }) => parameterSet[place] * scale);
    const rounding = roundCounts(counts, places, scale);
    places.forEach(({ place, scale }, at) => (parameterSet[place] = counts[at] / scale));
    return { parameterSet, warnings: [...unsetWarnings(unsetSpecies), ...rounding] };
  };
}

/** Whether the operands of a draw depend on the last target. */
export function reachesDraws(targets: readonly Name[], options: ParameterSetOptions): boolean {
  const { steps } = orderedSteps(targets, options);
  const entries = steps.flatMap((step) => (step.kind === "draw" ? step.operands : []));
  const isLast = targets.map((_, at) => at === targets.length - 1);
  const withoutDraws = steps.map((step) => (step.kind === "draw" ? literal(0) : step));
  return following(isLast, { steps: withoutDraws, entries }).includes(true);
}

export function startDrawsOf(
  targets: readonly Name[],
  values: number[],
  options: ParameterSetOptions,
): StartDraw[] {
  const { steps } = orderedSteps(targets, options);
  const evaluate = evaluatorAfter(steps, values);
  return steps
    .filter((step) => step.kind === "draw")
    .map(({ owner, distribution, operands }) => ({
      owner,
      distribution,
      values: operands.map(evaluate),
    }));
}

/**
 * The derivative of each entry of the parameter set by the last target, before counts are rounded.
 * A draw is taken to stay as it is.
 */
export function parameterSetDerivatives(
  targets: readonly Name[],
  values: number[],
  options: ParameterSetOptions,
): ParameterSet {
  const { steps, entries } = orderedSteps(targets, options);
  const evaluate = evaluatorAfter(steps, values);
  const stepDerivatives: number[] = [];
  const derivativeOf = differentiatorAlong((leaf) => {
    if (leaf.kind === "parameter") return literal(stepDerivatives[leaf.index]);
    return literal(Number(leaf.kind === "variable" && leaf.index === targets.length - 1));
  });
  for (const step of steps)
    stepDerivatives.push(step.kind === "draw" ? 0 : evaluate(derivativeOf(step)));
  const derivatives = Float64Array.from(entries, (entry) => evaluate(derivativeOf(entry)));
  toMolecules(derivatives, options.layout);
  return derivatives;
}

function checkTarget({ name, concentration }: Name, { quantities }: ModelIndex): void {
  const quantity = quantities.get(name);
  if (!quantity) {
    throw new OptionError(
      `The model has no parameter, species or compartment "${name}" to set.` +
        didYouMean(name, quantities.keys()),
    );
  }
  if (quantity.rule) {
    // A BioNetGen parameter has this name where a group has its own.
    const namesake = `parameter.${name}`;
    const remedy = quantities.has(namesake)
      ? `Did you mean "${namesake}"?`
      : "Set what the rule reads.";
    throw new OptionError(`"${name}" cannot be set, as a rule defines it. ${remedy}`);
  }
  if (concentration && quantity.kind !== "species") {
    throw new OptionError(`"${name}" is not a species, so write it without brackets.`);
  }
}

function unsetError({ name, kind }: Quantity, { quantities, mentions }: ModelIndex): ModelError {
  const valued = [...quantities.values()].filter(({ initial, rule }) => initial ?? rule);
  const names = valued.map((quantity) => quantity.name);
  const reason =
    `The ${kind} "${name}" is needed, but its value was never set. ` +
    `Give it one in the model, or with --set ${name}=VALUE.${didYouMean(name, names)}`;
  const position = mentions?.find((mention) => mention.name === name)?.position;
  return position ? new SourceError(reason, position) : new ModelError(reason);
}

function unsetWarnings(names: string[]): Warning[] {
  if (names.length === 0) return [];
  const message = `No initial amount was set for ${listed(names.map(quoted))}, so 0 is used.`;
  return [{ code: "unset-initial-amount", message }];
}
