// The way from a model to the network that is run, and to the parameter sets that it starts from.
import { missedEventWarnings } from "../analysis/missed-events.js";
import { OptionError, type Warning } from "../errors.js";
import { avogadro, named } from "../formula.js";
import type { Formula, Model, Name } from "../model.js";
import { type Network, type ParameterSet, widenedSet } from "../network.js";
import { Channels } from "./channels.js";
import { withRounding } from "./event-rounding.js";
import {
  checkStoichiometries,
  drawTest,
  type DrawTest,
  mayDrawAtStart,
  misplacedDraw,
} from "./random-draws.js";
import { lowerEvent, lowerReaction, lowerVariable } from "./lower-parts.js";
import { indexModel, Lowering } from "./lowering.js";
import {
  parameterSetDerivatives,
  parameterSetMaker,
  type ParameterSetMaker,
  reachesDraws,
  type StartDraw,
  startDrawsOf,
} from "./parameter-sets.js";
import {
  type PathFunction,
  type PathFunctionOptions,
  PathFunctionWriter,
} from "./path-functions.js";
import { SlotLayout, speciesChangedBy } from "./slot-layout.js";

export interface NamedFormula {
  name: string;
  formula: Formula;
}

export interface Override {
  target: Name;
  value: number;
}

export interface PrepareOptions {
  /** Whole counts for a method that samples paths, or real amounts for one that does not. */
  amounts: "whole" | "real";
  /** By default every species, then the model's own outputs. */
  observe?: readonly NamedFormula[];
  set?: readonly Override[];
  moleculesPerUnit?: number;
  /** The names in `set` whose values stand for random ones. */
  drawn?: readonly string[];
  /** Without these, the observables may use no function of the path. */
  pathFunctions?: PathFunctionOptions;
}

export interface Prepared {
  network: Network;
  parameterSet: ParameterSet;
  warnings: Warning[];
  /** Those that the observables use. */
  pathFunctions: ReadonlySet<PathFunction>;
  /** The draws in initial values. `parameterSet` has a typical value in place of each. */
  startDraws: StartDraw[];
  /** Makes more parameter sets for the same network, in which `targets` are set on top of `set`. */
  setsFor: (targets: readonly Name[]) => ParameterSetMaker;
  /** The derivative of each entry of the parameter set by a target, which has this value. */
  derivativesBy: (target: Name, value: number) => ParameterSet;
  /** Whether the operands of a draw in an initial value depend on a target. */
  movesDraws: (target: Name) => boolean;
  /** The molecules that a parameter set starts with, catalysts included. */
  countsIn: (parameterSet: ParameterSet) => number[];
}

/** Gives a model its meaning: the network to run, and the parameter set that it starts from. */
export function prepare(model: Model, options: PrepareOptions): Prepared {
  const { amounts, set = [], moleculesPerUnit = 1 } = options;
  checkOptions(set, moleculesPerUnit);
  const index = indexModel(model);
  const layout = new SlotLayout(model, moleculesPerUnit);
  const draws = drawTest(model);
  const mayDraw = mayDrawAtStart(model);
  if (mayDraw) checkStoichiometries(model, draws);
  const lowering = new Lowering(index, {
    draw() {
      throw misplacedDraw(model, draws);
    },
    of: (each) => each.rule ?? layout.valueOf(each),
    moleculesPerUnit: amounts === "whole" ? moleculesPerUnit : undefined,
  });
  const context = { index, layout, lowering, draws };
  const isCounted = (name: string): boolean => layout.slotOf(name)?.kind === "species";

  // A reaction that changes nothing needs no law.
  const lowered = model.reactions
    .filter((reaction) => reaction.law ?? speciesChangedBy(reaction).some(isCounted))
    .map((reaction) => lowerReaction(reaction, context));
  const variables = layout.contents.variable.map((held) => lowerVariable(held, context));
  const events = model.events.map((event, at) => lowerEvent(event, at, context));
  variables.push(...layout.drawn);
  const ofPath =
    options.pathFunctions &&
    new PathFunctionWriter(variables, { ...options.pathFunctions, isFlowing: amounts === "real" });
  lowering.pathFunction = ofPath?.expressionFor.bind(ofPath);
  const observed = options.observe?.length
    ? options.observe
    : defaultObservables(model, layout, draws);
  const observables = observed.map(({ name, formula }) => ({
    name,
    value: lowering.lower(formula),
  }));

  const [setTargets, setValues] = [set.map(({ target }) => target), set.map(({ value }) => value)];
  const setOptions = { index, layout, amounts, drawn: options.drawn };
  const uncheckedSetsFor = (targets: readonly Name[]): ParameterSetMaker => {
    const make = parameterSetMaker([...setTargets, ...targets], setOptions);
    return (values, random) => make([...setValues, ...Array.from(values)], random);
  };
  const { parameterSet, warnings: startWarnings } = uncheckedSetsFor([])([]);
  const channels = new Channels(amounts, layout.scopeOf(parameterSet), model.reversesNetRates);
  lowered.forEach((reaction) => channels.add(reaction));
  channels.check(parameterSet);

  const { species, parameter } = layout.contents;
  const network: Network = {
    species: species.map(({ name }) => ({ name })),
    variables,
    parameters: parameter.map(({ name }) => ({ name })),
    reactions: channels.reactions,
    events,
    observables,
  };
  if (amounts === "whole") {
    const holdsSpecies = (at: number): boolean =>
      index.quantities.get(variables[at].name)?.kind === "species";
    network.events = withRounding({ network, parameterSet, moleculesPerUnit, holdsSpecies });
  }
  const extended = ofPath?.extend(network) ?? network;
  const widened = (own: ParameterSet): ParameterSet => widenedSet(own, network, extended);
  return {
    network: extended,
    parameterSet: widened(parameterSet),
    pathFunctions: ofPath?.used ?? new Set(),
    warnings: [
      ...model.warnings,
      ...molesWarnings(model, options),
      ...startWarnings,
      ...channels.warnings(),
      ...missedEventWarnings(network, parameterSet),
    ],
    startDraws: mayDraw ? startDrawsOf(setTargets, setValues, setOptions) : [],
    derivativesBy: (target, value) =>
      widened(parameterSetDerivatives([...setTargets, target], [...setValues, value], setOptions)),
    movesDraws: (target) => reachesDraws([...setTargets, target], setOptions),
    countsIn: (start) => layout.countPlaces().map(({ place, scale }) => start[place] * scale),
    setsFor(targets) {
      const make = uncheckedSetsFor(targets);
      return (values, random) => {
        const made = make(values, random);
        channels.check(made.parameterSet);
        return { ...made, parameterSet: widened(made.parameterSet) };
      };
    },
  };
}

function checkOptions(set: readonly Override[], moleculesPerUnit: number): void {
  if (!(moleculesPerUnit > 0 && Number.isFinite(moleculesPerUnit))) {
    throw new OptionError(
      `--molecules-per-unit must be a positive number, not ${moleculesPerUnit}.`,
    );
  }
  const seen = new Set<string>();
  for (const { target, value } of set) {
    if (!Number.isFinite(value)) {
      throw new OptionError(`"${target.name}" must be set to a finite number, not ${value}.`);
    }
    if (seen.has(target.name)) throw new OptionError(`"${target.name}" is set twice. Keep one.`);
    seen.add(target.name);
  }
}

/** A model without species reports what changes in it, or failing that what has a value. */
function defaultObservables(model: Model, layout: SlotLayout, draws: DrawTest): NamedFormula[] {
  const { outputs } = model;
  const quantities = model.quantities.filter(({ rule }) => !rule || !draws(rule.formula));
  const species = quantities.filter(({ kind, hidden }) => kind === "species" && !hidden);
  const changing = quantities.filter(
    ({ name, rule }) => rule ?? layout.slotOf(name)?.kind === "variable",
  );
  const choices = [
    [...species.map(({ name }) => name), ...outputs],
    changing.map(({ name }) => name),
    quantities.filter(({ initial }) => initial).map(({ name }) => name),
  ];
  const names = choices.find((choice) => choice.length > 0) ?? [];
  return names.map((name) => ({ name, formula: named(name) }));
}

function molesWarnings({ molesPerUnit }: Model, options: PrepareOptions): Warning[] {
  const scaleMatters = options.amounts === "whole" && options.moleculesPerUnit === undefined;
  if (molesPerUnit === undefined || !scaleMatters) return [];
  const message =
    `The model measures substance in moles, but each unit is run as one molecule. ` +
    `Its units imply --molecules-per-unit ${(molesPerUnit * avogadro).toPrecision(4)}.`;
  return [{ code: "moles-without-scale", message }];
}
