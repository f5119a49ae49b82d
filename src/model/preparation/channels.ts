// Turns lowered reactions into reaction channels: one direction each, with fixed stoichiometries,
// and with a guard where a rate law would let a count go negative.
import { isConstant } from "../analysis/dependencies.js";
import { vanishingTest, type VanishingTest } from "../analysis/vanishing.js";
import { typicalEvaluator } from "../draws.js";
import type { Burst, Change } from "../effects.js";
import { ModelError, OptionError, type Warning } from "../errors.js";
import {
  apply,
  evaluator,
  type Expression,
  literal,
  type Scope,
  type Slot,
} from "../expression.js";
import { productOf } from "../formula.js";
import type { Reaction } from "../network.js";
import { listed, quoted } from "../wording.js";
import { isNearlyWhole } from "./initial-counts.js";
import type { LoweredParticipant, LoweredReaction } from "./lower-parts.js";
import { bySign, negativityTest } from "./net-rates.js";
import { splitLaw } from "./reversible.js";

/** Past this many molecules of one reactant, a law is guarded without trying each count. */
const mostCountsTried = 100;

function constantsOf(parameter: ArrayLike<number>): (expression: Expression) => number {
  return evaluator({ parameter, species: [], variable: [], time: 0 });
}

/** Collects the channels of a network, and the warnings and checks that come with them. */
export class Channels {
  readonly reactions: Reaction[] = [];
  private readonly split: string[] = [];
  private readonly reversed: string[] = [];
  private readonly blocked: string[] = [];
  /** Stoichiometries that were read from the first parameter set, and so must hold in every other. */
  private readonly pinned: { reaction: string; node: Expression; value: number }[] = [];
  private readonly durations = new Map<string, Expression>();
  private readonly speciesSlots = new Map<number, Expression>();
  private readonly alwaysVanishes = vanishingTest();
  private readonly vanishesHere: VanishingTest;
  private readonly evaluate: (expression: Expression) => number;
  private readonly mayBeNegative?: (law: Expression) => boolean;

  constructor(
    private readonly amounts: "whole" | "real",
    private readonly start: Scope,
    reversesNetRates = false,
  ) {
    this.vanishesHere = vanishingTest(start.parameter);
    this.evaluate = constantsOf(start.parameter);
    if (reversesNetRates) this.mayBeNegative = negativityTest(this.evaluate);
  }

  add(reaction: LoweredReaction): void {
    const { name, reactants, products } = reaction;
    const varying = ({ changed, stoichiometry }: LoweredParticipant): boolean =>
      changed && !isConstant(stoichiometry);
    if (reactants.some(varying) || products.some(varying)) return this.addPerSpecies(reaction);
    const split = this.directionsOf(reaction);
    // A term of a split law may itself be a difference.
    const parts = split ? [split.forward, split.backward] : [reaction.law];
    const isNet = !reaction.delay && parts.some((part) => this.mayBeNegative?.(part));
    const directions = isNet ? bySign(parts) : split;
    if (!directions) return this.addDirection(reaction);
    if (this.amounts === "real") {
      return this.addDirection(reaction, apply("add", [directions.forward, directions.backward]));
    }
    (isNet ? this.reversed : this.split).push(name);
    const blocked = this.blocked.length;
    this.addDirection({ ...reaction, name: `${name}.forward`, law: directions.forward });
    const backward = { name: `${name}.backward`, law: directions.backward };
    this.addDirection({ ...reaction, ...backward, reactants: products, products: reactants });
    // The form of a law cannot show that its sign keeps a direction from firing without reactants.
    if (isNet) this.blocked.length = blocked;
  }

  warnings(): Warning[] {
    const warnings: Warning[] = [];
    if (this.split.length > 0) {
      const names = listed(this.split.map(quoted));
      const message = `Reversible laws were split into a forward and a backward reaction: ${names}.`;
      warnings.push({ code: "split-reversible-reaction", message });
    }
    if (this.reversed.length > 0) {
      const message =
        `These laws may turn negative, and their reactions then fire backwards: ` +
        `${listed(this.reversed.map(quoted))}. That understates the noise, since firings in ` +
        `opposite directions cancel in a net rate.`;
      warnings.push({ code: "net-rates-reversed", message });
    }
    if (this.blocked.length > 0) {
      const message =
        `A reaction cannot fire while it lacks what it consumes, ` +
        `though the rate law is not 0 then: ${listed(this.blocked.map(quoted))}. ` +
        `If such a law is a net rate, --net-rates reverse lets it run backwards.`;
      warnings.push({ code: "law-ignores-reactant", message });
    }
    return warnings;
  }

  /** Refuses parameter values that these reactions cannot take. */
  check(parameters: ArrayLike<number>): void {
    const evaluate = constantsOf(parameters);
    for (const { reaction, node, value } of this.pinned) {
      if (evaluate(node) === value) continue;
      throw new OptionError(
        `These values change a stoichiometry of reaction "${reaction}", which is fixed within ` +
          `a run. Make a run for each value, with --set.`,
      );
    }
    for (const [reaction, duration] of this.durations) {
      const value = evaluate(duration);
      if (value >= 0 && value < Infinity) continue;
      throw new ModelError(
        `Reaction "${reaction}" has the delay ${value}. A delay must be finite and not negative.`,
      );
    }
  }

  private directionsOf(reaction: LoweredReaction): ReturnType<typeof splitLaw> {
    if (!reaction.reversible || reaction.delay || reaction.burst) return undefined;
    const { law, reactants, products } = reaction;
    const net = new Map<Expression, number>();
    for (const [sign, side] of [[-1, reactants] as const, [1, products] as const]) {
      for (const { node, stoichiometry } of side) {
        net.set(node, (net.get(node) ?? 0) + sign * this.evaluate(stoichiometry));
      }
    }
    const changing = (sign: number): Expression[] =>
      [...net].filter(([, change]) => Math.sign(change) === sign).map(([node]) => node);
    const nodes = reactants.map(({ node }) => node);
    const sides = { reactants: nodes, produced: changing(1), consumed: changing(-1) };
    return splitLaw(law, sides, this.vanishesHere);
  }

  private addDirection(reaction: LoweredReaction, traffic?: Expression): void {
    const { name, law, delay, delayDraws, burst, consuming, voxel } = reaction;
    const reactants = this.changesOf(reaction.reactants, name);
    const products = this.changesOf(reaction.products, name);
    const taken = reactants.map(({ species, amount }) => ({ species, amount: -amount }));
    const changes = merged([...taken, ...products]);
    const propensity =
      this.amounts === "whole" ? this.guarded(reaction, consuming ? taken : changes) : law;
    const channel: Reaction = { name, law, propensity, reactants, changes };
    if (burst) channel.bursts = [this.burstOf(burst)];
    if (traffic) channel.traffic = traffic;
    if (voxel !== undefined) channel.voxel = voxel;
    if (delay) {
      if (!consuming && changes.some(({ amount }) => amount < 0)) throw lateConsumptionError(name);
      const [onStart, onFinish] = consuming ? [taken, products] : [[], changes];
      channel.delay = { duration: delay, onStart, onFinish };
      if (delayDraws.length > 0) channel.delay.draws = delayDraws;
      else this.durations.set(name, delay);
    }
    this.reactions.push(channel);
  }

  private burstOf({ draws, products }: NonNullable<LoweredReaction["burst"]>): Burst {
    const typical = typicalEvaluator(draws, this.start);
    return {
      draws,
      products: products.map(({ node, stoichiometry: amount }) => ({
        species: (node as Slot).index,
        amount,
        mean: Number.isFinite(typical(amount)) ? typical(amount) : 1,
      })),
    };
  }

  /** The rate equations do not tell one reaction from several that each change one species. */
  private addPerSpecies(reaction: LoweredReaction): void {
    const { name, law, reactants, products, delay, burst } = reaction;
    if (this.amounts === "whole" || delay || burst) {
      throw new ModelError(
        `A stoichiometry of reaction "${name}" changes along a path. ` +
          `Only --method ode can run that, and only without a delay or a draw.`,
      );
    }
    const addSide = (side: LoweredParticipant[], amount: number): void => {
      for (const { node, stoichiometry, changed } of side) {
        if (!changed) continue;
        const rate = productOf<Slot>([stoichiometry, law]);
        const changes = [{ species: (node as Slot).index, amount }];
        this.reactions.push({ name, law: rate, propensity: rate, reactants: [], changes });
      }
    };
    addSide(reactants, -1);
    addSide(products, 1);
  }

  private changesOf(side: LoweredParticipant[], reaction: string): Change[] {
    const changes: Change[] = [];
    for (const participant of side) {
      if (!participant.changed) continue;
      const species = (participant.node as Slot).index;
      this.speciesSlots.set(species, participant.node);
      changes.push({ species, amount: this.amountOf(participant, reaction) });
    }
    return merged(changes);
  }

  private amountOf({ name, stoichiometry: node }: LoweredParticipant, reaction: string): number {
    const value = this.evaluate(node);
    if (node.kind !== "number") this.pinned.push({ reaction, node, value });
    if (this.amounts === "real" && Number.isFinite(value)) return value;
    if (isNearlyWhole(value) && Number.isSafeInteger(Math.round(value))) return Math.round(value);
    throw new ModelError(
      `Reaction "${reaction}" has the stoichiometry ${value} for "${name}", but molecules come ` +
        `in whole numbers. Rescale the reaction, or use --method ode.`,
    );
  }

  private guarded({ name, law }: LoweredReaction, changes: Change[]): Expression {
    const conditions: Expression[] = [];
    let contradicted = false;
    for (const { species, amount } of changes) {
      const node = this.speciesSlots.get(species) as Expression;
      if (vanishesBelow(-amount, (count) => this.alwaysVanishes(law, node, count))) continue;
      conditions.push(apply("greaterOrEqual", [node, literal(-amount)]));
      contradicted ||= !vanishesBelow(-amount, (count) => this.vanishesHere(law, node, count));
    }
    if (conditions.length === 0) return law;
    if (contradicted) this.blocked.push(name);
    const enough = conditions.length === 1 ? conditions[0] : apply("and", conditions);
    return apply("piecewise", [law, enough, literal(0)]);
  }
}

function lateConsumptionError(reaction: string): ModelError {
  return new ModelError(
    `Reaction "${reaction}" takes its reactants only after its delay, when they may be gone. ` +
      `To take them at its start, add ${reaction}.consuming = true.`,
  );
}

function vanishesBelow(needed: number, vanishesAt: (count: number) => boolean): boolean {
  for (let count = 0; count < needed; count++) {
    if (count === mostCountsTried || !vanishesAt(count)) return false;
  }
  return true;
}

/** One change for each species, without zeros. */
function merged(changes: Change[]): Change[] {
  if (changes.length === 1 && changes[0].amount !== 0) return changes;
  const totals = new Map<number, Change>();
  for (const change of changes) {
    const earlier = totals.get(change.species);
    const total = earlier ? { ...change, amount: earlier.amount + change.amount } : change;
    totals.set(change.species, total);
  }
  return [...totals.values()].filter(({ amount }) => amount !== 0);
}
