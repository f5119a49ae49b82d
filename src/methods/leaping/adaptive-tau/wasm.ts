// Tau-leaping with critical reactions and an exact fallback (Cao, Gillespie and Petzold 2006) in
// WebAssembly. In a round, each lane tries one leap or takes one burst of exact steps. The steps are
// those of javascript.ts.
import {
  Integers,
  Mask,
  type Reals,
  sumOfReals,
} from "../../../backends/wasm/assembler/vectors.js";
import { CELLS } from "../../../backends/wasm/layout.js";
import type { WasmMethod } from "../../../backends/wasm/method.js";
import { wideUniform } from "../../../backends/wasm/numerics/random.js";
import type { LaneCell } from "../../../backends/wasm/printer/cells.js";
import type { KernelCode } from "../../../backends/wasm/printer/kernel-code.js";
import type { PathCode } from "../../../backends/wasm/printer/path-code.js";
import { chosenBy, summed } from "../../../backends/wasm/steps/exact-burst.js";
import { drawFirings, firingLimitOf } from "../../../backends/wasm/steps/leaps.js";
import { proposedLength } from "../../../backends/wasm/steps/tau-selection.js";
import { fixedChanges } from "../../../model/effects.js";
import { directBurst } from "../../exact/direct/wasm.js";
import type { KernelNamed } from "../../kernels.js";
import { type ExactFallback, exactFallbackOf, fallbackByCost } from "../step-control.js";

const MOST_STEPS_PER_BURST = 20;

class AdaptiveRound {
  private readonly burstsLeft: LaneCell<Integers>;
  /** A rejected leap's length, halved. Trying again takes a round of its own, so that no lane waits. */
  private readonly retryLength: LaneCell<Reals>;
  private readonly fallback: ExactFallback;
  private readonly epsilon: () => Reals;

  constructor(
    private readonly kernel: KernelCode,
    private readonly path: PathCode,
    private readonly settings: KernelNamed<"adaptive-tau">,
  ) {
    this.burstsLeft = kernel.cells.kept("integer");
    this.retryLength = kernel.cells.kept("real");
    this.fallback = settings.asPublished
      ? exactFallbackOf(settings.rule)
      : fallbackByCost(path.propensities.length);
    this.epsilon = kernel.setting(settings.epsilon);
  }

  write(): void {
    const { kernel, burstsLeft } = this;
    const { steps } = this.fallback;
    const bursts = Math.ceil(steps / MOST_STEPS_PER_BURST);
    const isOn = kernel.cells.temporary("mask");
    kernel.cells.forVectors(() => {
      const tries = kernel.isGoing.load().and(burstsLeft.load().equals(0));
      kernel.code.when(tries.any(), () => {
        const fallsBack = this.tryToLeap(tries);
        burstsLeft.update((left) => left.addWhere(fallsBack, bursts));
      });
      const isExact = kernel.isGoing.load().and(burstsLeft.load().isAbove(0));
      isOn.store(isExact);
      burstsLeft.update((left) => left.addWhere(isExact, -1));
    });
    directBurst(kernel, this.path, { fallback: { isOn, steps: Math.ceil(steps / bursts) } });
  }

  /**
   * No step rule sees rates that vary with time. So a panel is cut into 1/ε equal parts, in each of
   * which the signals keep their middle value. Gives the time left in this part, and its middle.
   */
  private holdSignals(left: Reals): { longest: Reals; middle?: () => Reals } {
    const { kernel, path } = this;
    if (!path.propensities.some(kernel.model.network.signals.isSmooth)) return { longest: left };
    const panel = kernel.cells.fixed("real", CELLS.panelLength).load();
    const part = panel.multiply(1 / Math.ceil(1 / this.settings.epsilon));
    const partsAfter = left
      .divide(part)
      .subtract(2 ** -10)
      .operate("ceil")
      .subtract(1)
      .max(0);
    const longest = left.subtract(partsAfter.multiply(part));
    const end = kernel.timePassed().narrow().add(longest);
    return { longest, middle: () => end.subtract(part.multiply(0.5)) };
  }

  /** For each reaction, the lanes in which it can fire fewer than `critical` times. */
  private criticalLanes(): Mask[] {
    const { kernel, path, settings } = this;
    return kernel.model.network.reactions.map((reaction) =>
      fixedChanges(reaction, "start")
        .filter(({ amount }) => amount < 0)
        .map(({ species, amount }) =>
          path.counts[species].load().isBelow(Math.min(-amount * settings.critical, 2 ** 31 - 1)),
        )
        .reduce((any, each) => any.or(each), Mask.of(kernel.code, false)),
    );
  }

  /** Gives the lanes in which a leap would hold too few firings to be worth taking. */
  private tryToLeap(tries: Mask): Mask {
    const { kernel, path, settings } = this;
    const left = kernel.timeLeft().narrow();
    const { longest, middle } = this.holdSignals(left);
    const formulas = path.formulas(middle);
    const rates = path.rates(tries, formulas);
    const total = sumOfReals(rates);
    const isCritical = this.criticalLanes();
    const leaping = rates.map((rate, at) => rate.unless(isCritical[at]));
    const proposal = { formulas, epsilon: this.epsilon(), rates, leaping };
    const retry = this.retryLength.load();
    const proposed = proposedLength(kernel, proposal, this.settings.rule).or(
      retry.isAbove(0),
      retry,
    );
    const isSound = tries.and(kernel.isGoing.load());
    const critical = rates.map((rate, at) => rate.where(isCritical[at]));
    const firings = total.multiply(proposed);
    let leaps = isSound.and(firings.isAtLeast(exactFallbackOf(settings.rule).leastFirings));
    if (!settings.asPublished) {
      // A critical firing ends a leap early, so it may gain nothing however long it could be.
      const expected = firings.min(total.divide(sumOfReals(critical).abs()));
      leaps = leaps.and(expected.isAtLeast(this.fallback.leastFirings).or(retry.isAbove(0)));
    }
    this.retryLength.store(retry.unless(tries));
    kernel.code.when(leaps.any(), () => {
      const most = total.constant(firingLimitOf(kernel) / 2).divide(total);
      const planned = proposed.min(longest).min(most);
      const { length, firings: drawn } = this.draw(leaps, planned, leaping, critical);
      const isAccepted = this.accept(leaps, drawn);
      this.retryLength.update((old) => old.or(leaps.unless(isAccepted), planned.multiply(0.5)));
      path.watchRates(formulas, () => length.where(isAccepted));
      kernel.passTime(length.where(isAccepted));
      kernel.arrive(isAccepted.and(length.isAtLeast(left.multiply(1 - 2 ** -20))));
      const triggersChanged = path.triggersChanged();
      if (triggersChanged) kernel.halt(triggersChanged.and(isAccepted));
    });
    return isSound.unless(leaps);
  }

  /** The leap ends early if a critical reaction fires. That one is chosen in f64, in any order. */
  private draw(
    leaps: Mask,
    planned: Reals,
    leaping: Reals[],
    critical: Reals[],
  ): { length: Reals; firings: Integers[] } {
    const { kernel } = this;
    const { sums, total } = summed(critical.map((rate) => rate.widen()));
    const generator = kernel.generator();
    const wait = generator.exponential().divide(total.narrow());
    const point = wideUniform(generator.draw(), generator.dither).multiply(total);
    generator.save(leaps);
    const chosen = chosenBy(point.onlyWhere(leaps.and(wait.isBelow(planned))), sums);
    const length = planned.min(wait);
    const firings = drawFirings(kernel, leaping, length, leaps);
    return { length, firings: firings.map((count, at) => count.addWhere(chosen[at])) };
  }

  /** Applies the firings, unless they leave a count negative. */
  private accept(leaps: Mask, firings: Integers[]): Mask {
    const { kernel, path } = this;
    const before = path.counts.map((cell) => cell.load());
    path.fireAll(firings);
    const after = path.counts.map((cell) => cell.load());
    const least = after.reduce((all, count) => all.min(count), Integers.of(kernel.code, 0));
    const isRejected = leaps.and(least.isBelow(0));
    path.counts.forEach((cell, at) => cell.store(after[at].replaced(isRejected, before[at])));
    kernel.count("rejected", isRejected);
    kernel.count("steps", leaps.unless(isRejected));
    return leaps.unless(isRejected);
  }
}

export const adaptiveTau: WasmMethod<"adaptive-tau"> = (settings) => ({
  round: (kernel, [path]) => new AdaptiveRound(kernel, path, settings).write(),
});
