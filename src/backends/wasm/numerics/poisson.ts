// Poisson counts by inversion, by the same formulas as shaders/numerics/poisson.wgsl. Each count takes
// one word, so no lane waits for another's retry.
import { Integers, type Mask, type Reals } from "../assembler/vectors.js";
import { logNearOne, narrowExp, polynomial, splitOff } from "./elementary.js";
import type { VectorGenerator } from "./random.js";

const SMALL_MEAN = 16;

/** A loop that tested each term would spend its time waiting for the test. */
const TERMS_PER_TEST = 4;

/** Wichura's PPND7 (1988), for the middle of the word's cell. The upper half mirrors the lower. */
function normalOf(word: Integers): Reals {
  const tail = word
    .xor(word.shiftRight(31))
    .toReals()
    .add(0.5)
    .multiply(2 ** -32);
  const depth = tail.constant(0.5).subtract(tail);
  const r = tail.constant(0.180625).subtract(depth.multiply(depth));
  const { exponent, excess } = splitOff(tail);
  const logarithm = exponent.toReals().multiply(Math.LN2).add(logNearOne(excess));
  const s = logarithm.negate().operate("sqrt").subtract(1.6);
  const isOuter = depth.isAbove(0.425);
  const above = depth
    .multiply(polynomial(r, [3.3871327179, 50.434271938, 159.29113202, 59.10937472]))
    .or(isOuter, polynomial(s, [1.4234372777, 2.75681539, 1.3067284816, 0.17023821103]));
  const below = polynomial(r, [1, 17.895169469, 78.757757664, 67.1875636]).or(
    isOuter,
    polynomial(s, [1, 0.7370016425, 0.12021132975]),
  );
  const size = above.divide(below);
  return size.negate().or(word.isBelow(0), size);
}

/** The expansion of Giles (2016), one term further. The mean's whole part is added as an integer. */
function largePoisson(mean: Reals, word: Integers): Integers {
  const w = normalOf(word);
  const square = w.multiply(w);
  const root = mean.operate("sqrt");
  const corrections = polynomial(mean.constant(1).divide(root), [
    polynomial(square, [1 / 3, 1 / 6]),
    w.multiply(polynomial(square, [-2 / 72, -1 / 72])),
    polynomial(square, [-8 / 405, 7 / 810, 1 / 270]),
    w.multiply(polynomial(square, [671 / 38880, -137 / 38880, -23 / 17280])),
  ]);
  const whole = mean.operate("floor");
  const shift = mean.subtract(whole).add(w.multiply(root).add(corrections)).operate("floor");
  return whole.toIntegers().add(shift.toIntegers()).max(0);
}

/** Walks down the upper tail, which keeps tiny means right: `tail` is the chance of a greater count. */
function smallPoisson(mean: Reals, chance: Reals): Integers {
  const { code } = mean;
  const count = Integers.of(code, 0);
  const mass = narrowExp(mean.negate());
  const series = mean.multiply(polynomial(mean, [1, -1 / 2, 1 / 6, -1 / 24, 1 / 120]));
  const tail = mass.constant(1).subtract(mass).or(mean.isBelow(0.125), series);
  const terms = mean.constant(0);
  code.repeat(() => {
    for (let term = 0; term < TERMS_PER_TEST; term++) {
      count.assign(count.addWhere(chance.isBelow(tail)));
      terms.assign(terms.add(1));
      mass.assign(mass.multiply(mean.divide(terms)));
      tail.assign(tail.subtract(mass));
    }
    // Past the mean the true tail is below mass × mean. That ends the walk, within 64 terms, where
    // rounding has left `tail` above 0.
    const isOpen = terms.isBelow(mean).or(chance.isBelow(mass.multiply(mean)));
    const goesOn: Mask = chance.isBelow(tail).and(isOpen);
    mass.assign(mass.where(goesOn));
    tail.assign(tail.where(goesOn));
    return goesOn.any();
  });
  return count;
}

/** For means from 0 to 2^30. */
export function vectorPoisson(mean: Reals, generator: VectorGenerator): Integers {
  const { code } = mean;
  const word = generator.word();
  const chance = generator.uniformOf(word.shiftRightUnsigned(1));
  const isLarge = mean.isAtLeast(SMALL_MEAN);
  const count = Integers.of(code, 0);
  // The chance of any firing is less than the mean.
  const mayFire = chance.isBelow(mean).unless(isLarge);
  code.when(mayFire.any(), () => count.assign(smallPoisson(mean.where(mayFire), chance)));
  code.when(isLarge.any(), () =>
    count.assign(count.replaced(isLarge, largePoisson(mean.max(SMALL_MEAN), word))),
  );
  return count;
}
