// What the leaps share: their guard, their Poisson counts, and the round of a fixed step.
import { countLimits } from "../../../compiler/float32/model.js";
import { type Integers, type Mask, type Reals, sumOfReals } from "../assembler/vectors.js";
import { CELLS } from "../layout.js";
import { vectorPoisson } from "../numerics/poisson.js";
import type { KernelCode } from "../printer/kernel-code.js";
import type { PathCode } from "../printer/path-code.js";

/** The most firings that a leap may expect, so that no count wraps round. */
export function firingLimitOf({ model }: KernelCode): number {
  return countLimits(model, false).firingLimit;
}

/** Fails the lanes among `only` that cannot take a leap of this length. */
export function guardLeap(kernel: KernelCode, rates: Reals[], length: Reals, only: Mask): void {
  const fits = sumOfReals(rates).multiply(length).isBelow(firingLimitOf(kernel));
  kernel.fail(only.unless(fits), "outOfRange");
}

/** The rates with which the lanes among `only` begin a leap of this length. */
export function leapRates(kernel: KernelCode, path: PathCode, length: Reals, only: Mask): Reals[] {
  const formulas = path.formulas();
  const rates = path.rates(only, formulas);
  guardLeap(kernel, rates, length, only);
  path.watchRates(formulas, () => length.where(only));
  return rates;
}

/** The firings at each rate over `length`, in the lanes among `only` that have not failed. */
export function drawFirings(
  kernel: KernelCode,
  rates: readonly Reals[],
  length: Reals,
  only = kernel.isGoing.load(),
): Integers[] {
  const isLeaping = only.and(kernel.isGoing.load());
  const cells = kernel.cells.array("real", rates.length);
  rates.forEach((rate, at) => cells[at].store(rate.multiply(length).where(isLeaping)));
  const generator = kernel.generator();
  kernel.cells.forIndices(rates.length, (index) => {
    const cell = cells[0].at(index);
    cell.as("integer").store(vectorPoisson(cell.load(), generator));
  });
  generator.save(only);
  return cells.map((cell) => cell.as("integer").load());
}

/**
 * Leaps two paths together (Anderson and Higham 2012, algorithm 2). Both fire what their rates have in
 * common, and the one with the larger rate also fires the excess.
 */
export function leapTogether(
  kernel: KernelCode,
  paths: PathCode[],
  [own, partners]: Reals[][],
  length: Reals,
): void {
  const common = own.map((rate, at) => rate.min(partners[at]));
  const gaps = own.map((rate, at) => rate.subtract(partners[at]));
  const drawn = drawFirings(kernel, [...common, ...gaps.map((gap) => gap.abs())], length);
  const excessAt = (at: number): Integers => drawn[own.length + at];
  paths[0].fireAll(gaps.map((gap, at) => drawn[at].add(excessAt(at).where(gap.isAbove(0)))));
  paths[1].fireAll(gaps.map((gap, at) => drawn[at].add(excessAt(at).where(gap.isBelow(0)))));
}

export function leapLengthOf({ cells }: KernelCode): Reals {
  return cells.fixed("real", CELLS.leapLength).load();
}

/** Counts one leap of the grid in these lanes. They arrive if it was the last before the limit. */
export function finishGridLeap(kernel: KernelCode, only: Mask): void {
  const cell = kernel.cells.fixed("integer", CELLS.leapsLeft);
  const leapsLeft = cell.load().addWhere(only, -1);
  cell.store(leapsLeft);
  kernel.count("steps", only);
  kernel.arrive(only.and(leapsLeft.equals(0)));
}

/** A round of one leap on a fixed grid. `leap` changes the counts of the lanes that it is given. */
export function gridRound(
  kernel: KernelCode,
  path: PathCode,
  leap: (length: Reals, isGoing: Mask) => void,
): void {
  kernel.cells.forVectors(() => {
    leap(leapLengthOf(kernel), kernel.isGoing.load());
    finishGridLeap(kernel, kernel.isGoing.load());
    const triggersChanged = path.triggersChanged();
    if (triggersChanged) kernel.halt(triggersChanged);
  });
}
