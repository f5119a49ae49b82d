// The weighted (Kuwahara and Mura 2008) and doubly weighted (Daigle and others 2011) methods in
// WebAssembly, with constant biases. The steps are those of javascript.ts. The weight is kept as its
// logarithm, and the host raises it.
import { type Mask, type Reals, sumOfReals } from "../../../backends/wasm/assembler/vectors.js";
import type { WasmMethod } from "../../../backends/wasm/method.js";
import { log } from "../../../backends/wasm/numerics/elementary.js";
import type { Account, KernelCode } from "../../../backends/wasm/printer/kernel-code.js";
import type { PathCode } from "../../../backends/wasm/printer/path-code.js";
import { endAtLimit, exactBurst, summed } from "../../../backends/wasm/steps/exact-burst.js";
import { StepDraws } from "../../../backends/wasm/steps/firing-draws.js";
import { call, type Expression, literal } from "../../../model/expression.js";
import type { WeightedKernel } from "./definition.js";

const STEPS_PER_BURST = 16;

function addTo({ cell }: Account, amount: Reals): void {
  cell.update((sum) => sum.add(amount));
}

/** What the cross-entropy method needs of a path, now and as it was when it came nearest to its goal. */
class TuningAccounts {
  private readonly nearest: Account;
  private readonly hasNearest;
  private readonly firings: Account[];
  private readonly exposures: Account[];
  private readonly copies: Map<Account, Account>;

  constructor(
    private readonly kernel: KernelCode,
    private readonly logWeight: Account,
  ) {
    const { order } = kernel.model.network;
    this.nearest = kernel.account();
    this.hasNearest = kernel.cells.kept("mask");
    [this.firings, this.exposures] = [0, 1].map(() => order.map(() => kernel.account()));
    const all = [logWeight, ...this.firings, ...this.exposures];
    this.copies = new Map(all.map((account) => [account, kernel.account()]));
  }

  /** In the order of `Tuning`. */
  observables(reached: Expression): Expression[] {
    const { order } = this.kernel.model.network;
    const bySource = (accounts: Account[]): Account[] =>
      order.map((_, source) => accounts[order.indexOf(source)]);
    const told = [this.logWeight, ...bySource(this.firings), ...bySource(this.exposures)].map(
      (now) => call("piecewise", now.value, reached, (this.copies.get(now) as Account).value),
    );
    return [reached, this.nearest.value, ...told];
  }

  /** After a wait, in which each reaction was exposed for `duration`. */
  noteWait(rates: Reals[], duration: Reals, margin: Reals, isFiring: Mask): void {
    this.exposures.forEach((each, at) => addTo(each, rates[at].multiply(duration)));
    const hasNearest = this.hasNearest.load();
    const isNearest = isFiring.unless(hasNearest.and(margin.isBelow(this.nearest.cell.load())));
    this.hasNearest.store(hasNearest.or(isFiring));
    this.nearest.cell.update((old) => old.or(isNearest, margin));
    this.copies.forEach(({ cell }, now) =>
      cell.update((old) => old.or(isNearest, now.cell.load())),
    );
  }

  noteFiring(chosen: Mask[], one: Reals): void {
    this.firings.forEach((each, at) => addTo(each, one.where(chosen[at])));
  }
}

function weightedRound(kernel: KernelCode, path: PathCode, settings: WeightedKernel): void {
  const { isDouble, margin } = settings;
  const { order, source } = kernel.model.network;
  // The weight must be that of the biases as the kernel has them.
  const values = order.map((reaction) => Math.fround(settings.biases[reaction][0]));
  const [biases, logBiases, excesses] = [Number, Math.log, (bias: number) => bias - 1].map((of) =>
    values.map((bias) => kernel.setting(of(bias))),
  );
  const largestBias = kernel.setting(Math.max(1, ...values));
  const times = (factors: (() => Reals)[], rates: Reals[]): Reals[] =>
    rates.map((rate, at) => rate.multiply(factors[at]()));

  const logWeight = kernel.account();
  const tuning = margin && new TuningAccounts(kernel, logWeight);
  const [{ value: reached }] = source.observables;
  const weighted = call("multiply", reached, call("exp", logWeight.value));
  kernel.observables = tuning?.observables(reached) ?? [
    call("piecewise", weighted, reached, literal(0)),
  ];

  const draws = new StepDraws(kernel, path);
  exactBurst(kernel, {
    steps: STEPS_PER_BURST,
    hasSpareUniform: draws.hasSpareUniform,
    begin: () => ({
      span: kernel.timeLeft().narrow(),
      rates: times(biases, path.formulas().propensities().rates),
    }),
    step(step) {
      const formulas = path.formulas();
      const { rates, areSound } = formulas.propensities();
      const biased = summed(times(biases, rates));
      const fits = biased.total.isBelow(Infinity);
      step.demand(areSound ? areSound.and(fits) : fits);
      const total = isDouble ? biased.total : sumOfReals(rates);
      const fires = step.wait(total);
      // A reaction that is made to fire more often passes on its error more often.
      path.watchRates(formulas, () => step.duration().multiply(largestBias()));
      const one = total.constant(1);
      if (isDouble) addTo(logWeight, sumOfReals(times(excesses, rates)).multiply(step.duration()));
      if (tuning) {
        const duration = isDouble ? step.duration() : one.divide(biased.total).where(fires);
        tuning.noteWait(rates, duration, formulas.real(margin, 0), step.isFiring);
      }
      const chosen = step.choose(biased, fires);
      tuning?.noteFiring(chosen, one);
      addTo(logWeight, sumOfReals(chosen.map((mask, at) => logBiases[at]().where(mask))).negate());
      if (!isDouble) addTo(logWeight, log(biased.total.divide(total)).where(fires));
      path.fire(chosen);
      draws.follow(step, chosen);
      kernel.count("steps", fires);
      const triggersChanged = path.triggersChanged();
      if (triggersChanged) step.interrupt(triggersChanged.and(fires));
    },
    end: (outcome) => endAtLimit(kernel, outcome),
  });
}

export const weighted: WasmMethod<"weighted"> = (settings, { signals }) => {
  const margin = settings.margin && signals.rewrite(settings.margin);
  return { round: (kernel, [path]) => weightedRound(kernel, path, { ...settings, margin }) };
};
