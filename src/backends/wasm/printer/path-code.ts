// One path of every lane: its counts and variables, and what every method asks of them.
import { type WatchPlan, watchPlanOf } from "../../../compiler/float32/watch-plan.js";
import { POLYNOMIAL_TERMS } from "../../../compiler/timetable/panels.js";
import { cached } from "../../../model/cache.js";
import { fixedChanges } from "../../../model/effects.js";
import type { Expression } from "../../../model/expression.js";
import { ownSpeciesCount } from "../../../model/network.js";
import { type Integers, type Mask, type Reals } from "../assembler/vectors.js";
import { CELLS, type PathLayout } from "../layout.js";
import { polynomial } from "../numerics/elementary.js";
import type { LaneCell } from "./cells.js";
import { FormulaWriter } from "./formulas.js";
import type { KernelCode } from "./kernel-code.js";

/** An error that is undefined, or beyond f32, stands as one that no path accepts. */
const UNKNOWN_ERROR = 2 ** 110;

/** A bound of this share of a value is the precision of 32 bits, and no loss of digits. */
const ORDINARY_ERROR = 2 ** -18;

/** In each unit of time, as `rateDivergence` in shaders/path/precision.wgsl. */
function rateDivergence(rate: Reals, error: Reals): Reals {
  const excess = error.subtract(rate.multiply(ORDINARY_ERROR).max(rate.negate())).max(0);
  return excess.multiply(excess.divide(rate.max(error).max(2 ** -120))).min(2 ** 60);
}

export class PathCode {
  readonly counts: LaneCell<Integers>[];
  readonly propensities: Expression[];
  /** The rates whose errors are bounded as the path runs. The host evaluates events and outputs in f64. */
  readonly watch: WatchPlan;
  private readonly variables = new Map<number, LaneCell<Reals>>();
  private readonly triggers: { event: number; cell: LaneCell<Mask> }[];

  constructor(private readonly kernel: KernelCode) {
    const { model, cells } = kernel;
    const { source, reactions, events } = model.network;
    this.counts = source.species.map(() => cells.kept("integer"));
    this.propensities = reactions.map(({ propensity }) => propensity);
    this.watch = watchPlanOf(
      { ...model, network: { ...model.network, events: [] } },
      { outputs: [] },
    );
    this.triggers = events.flatMap(({ isTimed }, event) =>
      isTimed ? [] : { event, cell: cells.kept("mask") },
    );
  }

  get layout(): PathLayout {
    return {
      counts: this.counts.map(({ word }) => word),
      variables: Array.from(this.variables, ([index, { word }]) => ({ index, word })),
      triggers: this.triggers.map(({ event, cell }) => ({ event, word: cell.word })),
    };
  }

  /**
   * Formulas at the present counts. Smooth signals have their values at `time` since the host's last
   * stop, and without one their values at the start of the panel.
   */
  formulas(time?: () => Reals): FormulaWriter {
    const { signals } = this.kernel.model.network.signals;
    const isFollowed = (index: number): boolean =>
      signals.some(({ variable, isSmooth }) => isSmooth && variable === index);
    return new FormulaWriter(this.kernel, {
      count: (species) => this.counts[species].load(),
      variable: (index) =>
        time && isFollowed(index) ? this.smoothSignal(index, time()) : this.variable(index),
    });
  }

  /** The propensities. A lane among `only` fails if they are not sound. */
  rates(only: Mask, formulas = this.formulas()): Reals[] {
    const { rates, areSound } = formulas.propensities();
    if (areSound) this.kernel.fail(only.unless(areSound), "badPropensity");
    return rates;
  }

  /** Adds to the lane's divergence what these rates' errors do in this time. */
  watchRates(formulas: FormulaWriter, duration: () => Reals): void {
    if (this.watch.rates.length === 0) return;
    const rate = this.watch.rates
      .map(({ value, error }) =>
        rateDivergence(formulas.real(value, 0), formulas.real(error, UNKNOWN_ERROR)),
      )
      .reduce((sum, each) => sum.add(each));
    const divergence = this.kernel.cells.fixed("real", CELLS.divergence);
    divergence.update((sum) => sum.add(rate.multiply(duration())).min(1));
  }

  /** Fires, in each lane, the reaction whose mask holds. */
  fire(chosen: readonly Mask[]): void {
    this.change((count, reaction, amount) => count.addWhere(chosen[reaction], amount));
  }

  fireAll(firings: readonly Integers[]): void {
    this.change((count, reaction, amount) => count.addMultiple(firings[reaction], amount));
  }

  /**
   * Resets negative counts to 0. A path does this at its own leap ends and nowhere else, so that it
   * has one distribution whether it runs alone or in a pair (Anderson and Higham 2012).
   */
  endLeap(only: Mask): void {
    let least: Integers | undefined;
    for (const cell of this.counts.slice(0, ownSpeciesCount(this.kernel.model.network.source))) {
      const negative = cell.load().min(0).where(only);
      cell.update((count) => count.subtract(negative));
      least = least ? least.min(negative) : negative;
    }
    if (least) this.kernel.count("clamped", least.isBelow(0));
  }

  /**
   * The lanes in which a trigger has changed, or in which f32 cannot tell; the host then decides in
   * f64. Nothing if no firing can change a trigger.
   */
  triggersChanged(): Mask | undefined {
    const { network, precision } = this.kernel.model;
    const formulas = this.formulas();
    const changes = this.triggers.map(({ event, cell }) => {
      const { trigger } = network.events[event];
      const hasChanged = formulas.condition(trigger).xor(cell.load());
      const doubt = precision.doubtOf(trigger);
      return doubt ? hasChanged.or(formulas.condition(doubt)) : hasChanged;
    });
    return changes.length > 0 ? changes.reduce((any, each) => any.or(each)) : undefined;
  }

  private change(add: (count: Integers, reaction: number, amount: number) => Integers): void {
    const changed = new Map<number, Integers>();
    this.kernel.model.network.reactions.forEach((each, reaction) => {
      for (const { species, amount } of fixedChanges(each, "start")) {
        const count = changed.get(species) ?? this.counts[species].load();
        changed.set(species, add(count, reaction, amount));
      }
    });
    changed.forEach((count, species) => this.counts[species].store(count));
  }

  private variable(index: number): Reals {
    return cached(this.variables, index, () => this.kernel.cells.kept("real")).load();
  }

  /** A smooth signal is a polynomial over its panel. The next two variables hold its range there. */
  private smoothSignal(index: number, time: Reals): Reals {
    const { cells, polynomials } = this.kernel;
    const terms = cached(polynomials, index, () =>
      Array.from({ length: POLYNOMIAL_TERMS }, () => cells.kept("real")),
    );
    const [start, length] = [CELLS.place, CELLS.panelLength].map((word) =>
      cells.fixed("real", word).load(),
    );
    const place = start.add(time.add(time).divide(length));
    const value = polynomial(
      place,
      terms.map((cell) => cell.load()),
    );
    return value.max(this.variable(index + 1)).min(this.variable(index + 2));
  }
}
