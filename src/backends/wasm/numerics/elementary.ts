// The exponential and the logarithm, which WebAssembly lacks. Their series are summed in f32, so each
// is good to a few ULP of f32. Those that are not narrow reduce the argument in f64, and have its range.
import { Integers, Reals } from "../assembler/vectors.js";

/** By Estrin's scheme, whose steps do not wait for each other. The constant term comes first. */
export function polynomial(x: Reals, coefficients: readonly (Reals | number)[]): Reals {
  const terms = coefficients.map((each) => (typeof each === "number" ? x.constant(each) : each));
  const pairs = terms.flatMap((term, at) =>
    at % 2 === 1 ? [] : at + 1 < terms.length ? term.add(terms[at + 1].multiply(x)) : term,
  );
  return pairs.length === 1 ? pairs[0] : polynomial(x.multiply(x), pairs);
}

const INVERSE_FACTORIALS = [1, 1, 2, 6, 24, 120, 720, 5040, 40320].map((each) => 1 / each);

/** Adding this to an f64 leaves its nearest integer in the low word. */
const ROUNDER = 1.5 * 2 ** 52;

/** 2^x. Beyond the range of f64 it is 0 or infinite. */
export function exp2(x: Reals): Reals {
  const clamped = x.widen().max(-1023).min(1024);
  const shifted = clamped.add(ROUNDER);
  const rest = clamped.subtract(shifted.subtract(ROUNDER)).narrow().multiply(Math.LN2);
  const scale = Reals.ofWords(Integers.of(x.code, 0), shifted.bits(0).add(1023).shiftLeft(20));
  return scale.multiply(polynomial(rest, INVERSE_FACTORIALS.slice(0, 8)));
}

export function exp(x: Reals): Reals {
  return exp2(x.widen().multiply(Math.LOG2E));
}

/** The same for an f32, whose low bits then hold that integer. */
const NARROW_ROUNDER = 1.5 * 2 ** 23;

/** e^rest × 2^n in f32, for a rest of up to half of log 2, where `shifted` is n + NARROW_ROUNDER. */
function scaledExp(rest: Reals, shifted: Reals): Reals {
  const series = polynomial(rest, INVERSE_FACTORIALS.slice(0, 8));
  return series.bits().add(shifted.bits().shiftLeft(23)).asReals();
}

/** The leading 9 bits of log 2, whose multiples are exact. */
const LN2_LEADING = 0.693359375;

/** Wholly in f32, for a result within its range. */
export function narrowExp(x: Reals): Reals {
  const shifted = x.multiply(Math.LOG2E).add(NARROW_ROUNDER);
  const whole = shifted.subtract(NARROW_ROUNDER);
  const rest = x.subtract(whole.multiply(LN2_LEADING));
  return scaledExp(rest.subtract(whole.multiply(Math.LN2 - LN2_LEADING)), shifted);
}

/**
 * The same for a base from 0 and the positive exponent `leading + rest`, in the halves of
 * `ConstantTable`. The base's own exponent times `leading` is exact, so the error does not grow with the base.
 */
export function narrowPower(base: Reals, leading: Reals, rest: Reals): Reals {
  const { exponent, excess } = splitOff(base);
  const coarse = exponent.toReals().multiply(leading);
  const ofFraction = logNearOne(excess).multiply(leading.add(rest).multiply(Math.LOG2E));
  const fine = exponent.toReals().multiply(rest).add(ofFraction);
  const shifted = coarse.add(fine).add(NARROW_ROUNDER);
  const left = coarse.subtract(shifted.subtract(NARROW_ROUNDER)).add(fine);
  return scaledExp(left.multiply(Math.LN2), shifted).where(base.isAbove(0));
}

export function expm1(x: Reals): Reals {
  const series = polynomial(x.narrow(), INVERSE_FACTORIALS.slice(1));
  return exp(x).subtract(1).or(x.abs().isBelow(0.5), x.multiply(series));
}

/** A positive, finite x as 2^exponent × (1 + excess), with 1 + excess between √½ and √2. */
export function splitOff(x: Reals): { exponent: Integers; excess: Reals } {
  const [rootHalf, fractionBits] = x.isWide ? [0x3fe6a09e, 20] : [0x3f3504f3, 23];
  const bits = x.bits();
  const exponent = bits.subtract(rootHalf).shiftRight(fractionBits);
  const scaled = bits.subtract(exponent.shiftLeft(fractionBits));
  const fraction = x.isWide ? Reals.ofWords(x.bits(0), scaled) : scaled.asReals();
  return { exponent, excess: fraction.subtract(1).narrow() };
}

/** log(1 + excess) for such an excess, by the series of 2 atanh. */
export function logNearOne(excess: Reals): Reals {
  const s = excess.divide(excess.add(2));
  return s.multiply(polynomial(s.multiply(s), [2, 2 / 3, 2 / 5, 2 / 7]));
}

/** For a finite x from 0 on. */
export function log(x: Reals): Reals {
  const { exponent, excess } = splitOff(x);
  const value = exponent.toWide().multiply(Math.LN2).add(logNearOne(excess));
  return value.or(x.equals(0), -Infinity);
}
