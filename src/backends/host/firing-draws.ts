// The draws of one path's firings: their delays and their bursts.
import type { Formulas } from "../../compiler/float64/formulas.js";
import type { Program } from "../../compiler/float64/program.js";
import { readsSpecies } from "../../model/analysis/dependencies.js";
import { badBurst, type Draw } from "../../model/draws.js";
import {
  type Burst,
  burstFormulas,
  type Change,
  fixedChanges,
  plainBurst,
} from "../../model/effects.js";
import { RunError } from "../../model/errors.js";
import { isNearlyWhole } from "../../model/preparation/initial-counts.js";
import { RandomStream } from "../../numerics/random/stream.js";
import type { Clock } from "./clock.js";
import { CompiledDraw, DRAW_CHANNELS } from "./draws.js";

/** A leap draws a burst that is not plain once for each firing, and cannot pause meanwhile. */
const MOST_DRAWS_IN_LEAP = 1e7;

export class CompiledBurst {
  readonly draws: CompiledDraw[];
  /** By product. */
  readonly species: number[];
  /** If it is a `PlainBurst`. */
  readonly offsets?: Change[];
  private readonly formulas: Formulas;
  private readonly amounts: Float64Array;

  constructor(
    program: Program,
    readonly reaction: string,
    burst: Burst,
  ) {
    this.draws = compiledDraws(program, reaction, burst.draws);
    this.species = burst.products.map(({ species }) => species);
    this.offsets = plainBurst(burst)?.offsets;
    this.formulas = program.compile(burst.products.map(({ amount }) => amount));
    this.amounts = new Float64Array(burst.products.length);
  }

  /** Makes the draws, and gives `amountsAt`. */
  draw(values: Float64Array, time: number, random: RandomStream): Float64Array {
    const { draws } = this;
    for (let at = 0; at < draws.length; at++) draws[at].make(values, time, random);
    return this.amountsAt(values, time);
  }

  /** By product, once the draws have been made. They hold until the next call. */
  amountsAt(values: Float64Array, time: number): Float64Array {
    const { amounts } = this;
    this.formulas.all(values, time, amounts);
    for (let at = 0; at < amounts.length; at++) {
      const amount = amounts[at];
      if (amount >= 0 && Number.isInteger(amount)) continue;
      if (!(amount >= 0 && isNearlyWhole(amount))) throw badBurst(this.reaction, amount, time);
      amounts[at] = Math.round(amount);
    }
    return amounts;
  }
}

function compiledDraws(program: Program, reaction: string, draws: Draw[] = []): CompiledDraw[] {
  return draws.map((draw) => new CompiledDraw(program, draw, `Reaction "${reaction}"`));
}

interface CompiledFiring {
  forDelay: CompiledDraw[];
  bursts: CompiledBurst[];
  /** The fixed changes, if the bursts read counts and so must not see them. */
  unseen: Change[];
}

/** By reaction. */
export function compiledFirings(program: Program): CompiledFiring[] {
  return program.network.reactions.map((reaction) => {
    const { name, delay, bursts = [] } = reaction;
    return {
      forDelay: compiledDraws(program, name, delay?.draws),
      bursts: bursts.map((burst) => new CompiledBurst(program, name, burst)),
      unseen: burstFormulas(reaction).some(readsSpecies) ? fixedChanges(reaction) : [],
    };
  });
}

export class FiringDrawer {
  private readonly firings: CompiledFiring[];
  private readonly random = new RandomStream();
  /** The bursts of one firing each start this stream from the same place. */
  private readonly joint = new RandomStream();
  private jointFirings = 0;
  private seed = 0;

  private constructor(
    program: Program,
    private readonly values: Float64Array,
    private readonly clock: Clock,
  ) {
    this.firings = program.once(compiledFirings);
  }

  /** Nothing if no firing draws. */
  static of(program: Program, values: Float64Array, clock: Clock): FiringDrawer | undefined {
    const isNeeded = program.network.reactions.some(({ bursts, delay }) => bursts ?? delay?.draws);
    return isNeeded ? new FiringDrawer(program, values, clock) : undefined;
  }

  reset(seed: number): void {
    this.seed = seed;
    this.jointFirings = 0;
    this.random.reset(seed, 0, 0, DRAW_CHANNELS.firings);
  }

  drawForDelay(reaction: number): void {
    for (const draw of this.firings[reaction].forDelay)
      draw.make(this.values, this.clock.time, this.random);
  }

  /** Adds the bursts of a firing without a delay, whose fixed changes have just been made. */
  completeFiring(reaction: number): void {
    const { values } = this;
    const { unseen } = this.firings[reaction];
    for (const { species, amount } of unseen) values[species] -= amount;
    this.addBursts(reaction, 1, values);
    for (const { species, amount } of unseen) values[species] += amount;
  }

  /** Draws the one burst of a firing, for a caller that adds the products itself. */
  amountsOf(reaction: number, time: number): Float64Array {
    return this.firings[reaction].bursts[0].draw(this.values, time, this.random);
  }

  /** Draws from the present state for so many firings, and adds the products to `counts`. */
  addBursts(reaction: number, firings: number, counts: Float64Array): void {
    const { bursts } = this.firings[reaction];
    if (bursts.length === 0) return;
    if (bursts.length === 1) return this.add(bursts[0], firings, counts, this.random);
    const turn = this.jointFirings++;
    for (const burst of bursts)
      this.add(
        burst,
        firings,
        counts,
        this.joint.reset(this.seed, 0, turn, DRAW_CHANNELS.jointBursts),
      );
  }

  private add(
    burst: CompiledBurst,
    firings: number,
    counts: Float64Array,
    random: RandomStream,
  ): void {
    const { values } = this;
    const { time } = this.clock;
    const { draws, species, offsets } = burst;
    if (offsets && firings > 1) {
      const sum = draws[0].sumOf(firings, values, time, random);
      for (const offset of offsets) counts[offset.species] += sum + firings * offset.amount;
      return;
    }
    if (firings > MOST_DRAWS_IN_LEAP) {
      throw new RunError(
        `One leap would draw over ${MOST_DRAWS_IN_LEAP} bursts of "${burst.reaction}". Take a smaller step.`,
      );
    }
    for (let left = firings; left > 0; left--) {
      const amounts = burst.draw(values, time, random);
      for (let at = 0; at < species.length; at++) counts[species[at]] += amounts[at];
    }
  }
}
