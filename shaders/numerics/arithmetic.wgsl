// What generated formulas call. A formula that cannot leave the range of f32 or a function's
// domain uses plain f32. Any other uses Wide, since WGSL promises neither infinity nor NaN.
// Conditions use & and |: each && or || is a branch, and with thousands of them inlined
// SwiftShader compiles for minutes.

// Values that differ by a few roundings are taken as equal: 3 * 0.1 is 0.3 in a model.
const ROUNDING = 0x1p-22f;

fn difference(left: f32, right: f32) -> f32 {
  let gap = left - right;
  return select(gap, 0.0, abs(gap) <= ROUNDING * abs(left));
}

fn snapToWhole(value: f32) -> f32 {
  let nearest = round(value);
  return select(value, nearest, difference(value, nearest) == 0.0);
}

fn snappedFloor(value: f32) -> f32 { return floor(snapToWhole(value)); }
fn snappedCeil(value: f32) -> f32 { return ceil(snapToWhole(value)); }
fn snappedTrunc(value: f32) -> f32 { return trunc(snapToWhole(value)); }

// WGSL bounds the errors of sin, cos, tanh, asin and of log near 1 only absolutely, by as much as
// 2^-11, and that of atan by 4096 ULP. These take their place. src/compiler/precision/error-bounds.ts
// holds their accuracy.

// For an angle of up to a quarter turn.
fn sineSeries(angle: f32) -> f32 {
  let z = -angle * angle;
  return angle * (1.0 + z * (1.0 / 6.0 + z * (1.0 / 120.0 + z * (1.0 / 5040.0 + z * (1.0 / 362880.0 + z * (1.0 / 39916800.0))))));
}

const TURN = 6.283185307179586;

// From -1/2 to 1/2.
fn turnsOf(angle: f32) -> f32 {
  let turns = angle * (1.0 / TURN);
  return turns - round(turns);
}

fn sine(x: f32) -> f32 {
  let turns = turnsOf(x);
  return sineSeries(TURN * select(turns, 0.5 * sign(turns) - turns, abs(turns) > 0.25));
}

fn cosine(x: f32) -> f32 { return sineSeries(TURN * (0.25 - abs(turnsOf(x)))); }

// 1 + z/3 + z^2/5 + ..., for |z| up to 1/9: atanh(s)/s at z = s^2, and atan(s)/s at z = -s^2.
fn inverseTangentSeries(z: f32) -> f32 {
  return 1.0 + z * (1.0 / 3.0 + z * (1.0 / 5.0 + z * (1.0 / 7.0 + z * (1.0 / 9.0 + z * (1.0 / 11.0 + z * (1.0 / 13.0))))));
}

// The angle is first brought within pi/12 of 0, pi/6, pi/3 or pi/2.
fn arcTangent(x: f32) -> f32 {
  const ROOT3 = 1.7320508075688772;
  let t = min(abs(x), 1.0) / max(abs(x), 1.0);
  let isTurned = t > 2.0 - ROOT3;
  let s = select(t, (ROOT3 * t - 1.0) / (ROOT3 + t), isTurned);
  let angle = select(0.0, TURN / 12.0, isTurned) + s * inverseTangentSeries(-s * s);
  return sign(x) * select(angle, TURN / 4.0 - angle, abs(x) > 1.0);
}

fn isNearZero(x: f32) -> bool { return (x >= -0.5) & (x <= 1.0); }

// For x from -1/2 to 1.
fn log1pSeries(x: f32) -> f32 {
  let s = x / (2.0 + x);
  return 2.0 * s * inverseTangentSeries(s * s);
}

fn log1p(x: f32, onePlusX: f32) -> f32 {
  return select(log(onePlusX), log1pSeries(clamp(x, -0.5, 1.0)), isNearZero(x));
}

fn naturalLog(x: f32) -> f32 { return log1p(x - 1.0, x); }

// Quicker, and good to about 2^-21 of 1 plus its value.
fn logarithm(x: f32) -> f32 {
  let s = (x - 1.0) / (x + 1.0);
  return select(log(x), 2.0 * s * (1.0 + s * s * (1.0 / 3.0 + s * s * 0.2)), abs(x - 1.0) < 0.125);
}

// expm1(x)/x, for |x| up to 1/2.
fn expm1Series(x: f32) -> f32 {
  let tail = 1.0 / 120.0 + x * (1.0 / 720.0 + x * (1.0 / 5040.0 + x * (1.0 / 40320.0)));
  return 1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * tail)));
}

// For x up to 80.
fn expm1(x: f32) -> f32 {
  return select(exp(max(x, -80.0)) - 1.0, x * expm1Series(clamp(x, -0.5, 0.5)), abs(x) < 0.5);
}

fn hyperbolicTangent(x: f32) -> f32 {
  let fall = expm1(-2.0 * abs(x));
  return sign(x) * -fall / (2.0 + fall);
}

// For a base from 0 and a positive exponent; the built-in pow is undefined at base 0.
fn positivePower(base: f32, exponent: f32) -> f32 {
  return select(exp2(exponent * log2(select(base, 1.0, base == 0.0))), 0.0, base == 0.0);
}

// The same for the exponent `leading + rest`, in the halves of `ConstantTable`. The base's own
// exponent times `leading` is exact, so the error does not grow with the size of the base.
fn fixedPower(base: f32, leading: f32, rest: f32) -> f32 {
  let parts = frexp(select(base, 1.0, base == 0.0));
  let coarse = f32(parts.exp) * leading;
  let fine = fract(coarse) + f32(parts.exp) * rest + (leading + rest) * log2(parts.fract);
  return select(ldexp(exp2(fract(fine)), i32(floor(coarse) + floor(fine))), 0.0, base == 0.0);
}

// fraction * 2^exponent. Zero has the exponent -FAR, and infinity one near FAR.
struct Wide {
  fraction: f32,
  exponent: i32,
  defined: bool,
}

const FAR = 1 << 28u;

fn wideFrom(fraction: f32, exponent: i32, defined: bool) -> Wide {
  let parts = frexp(fraction);
  let scale = select(clamp(exponent + parts.exp, -FAR, FAR), -FAR, fraction == 0.0);
  return Wide(parts.fract, scale, defined);
}

fn widen(value: f32) -> Wide { return wideFrom(value, 0, true); }
fn isZero(x: Wide) -> bool { return x.exponent < -FAR / 2; }
fn isInfinite(x: Wide) -> bool { return x.exponent > FAR / 2; }
fn isNegative(x: Wide) -> bool { return (x.fraction < 0.0) & !isZero(x); }
fn fits(x: Wide) -> bool { return x.defined & (x.exponent < 120); }

fn narrow(x: Wide) -> f32 {
  return select(ldexp(x.fraction, clamp(x.exponent, -124, 120)), 0.0, x.exponent < -124);
}

// A value that is no number comes out negative, which no propensity may be.
fn narrowRate(x: Wide) -> f32 { return select(-1.0, narrow(x), fits(x)); }

// A constant's two words hold fraction and exponent; an exponent beyond FAR stands for NaN.
fn wideConstant(fraction: u32, exponent: u32) -> Wide {
  return Wide(bitcast<f32>(fraction), min(bitcast<i32>(exponent), FAR), bitcast<i32>(exponent) <= FAR);
}

fn wideSelect(otherwise: Wide, value: Wide, condition: bool) -> Wide {
  return Wide(
    select(otherwise.fraction, value.fraction, condition),
    select(otherwise.exponent, value.exponent, condition),
    select(otherwise.defined, value.defined, condition),
  );
}

fn wideNegate(x: Wide) -> Wide { return Wide(-x.fraction, x.exponent, x.defined); }
fn wideAbs(x: Wide) -> Wide { return Wide(abs(x.fraction), x.exponent, x.defined); }

fn wideAdd(x: Wide, y: Wide) -> Wide {
  let top = max(x.exponent, y.exponent);
  let left = ldexp(x.fraction, max(x.exponent - top, -60));
  let right = ldexp(y.fraction, max(y.exponent - top, -60));
  let clash = isInfinite(x) & isInfinite(y) & (x.fraction * y.fraction < 0.0);
  return wideFrom(difference(left, -right), top, x.defined & y.defined & !clash);
}

fn wideSubtract(x: Wide, y: Wide) -> Wide { return wideAdd(x, wideNegate(y)); }

fn wideMultiply(x: Wide, y: Wide) -> Wide {
  let clash = (isZero(x) & isInfinite(y)) | (isInfinite(x) & isZero(y));
  return wideFrom(x.fraction * y.fraction, x.exponent + y.exponent, x.defined & y.defined & !clash);
}

fn wideDivide(x: Wide, y: Wide) -> Wide {
  let clash = (isZero(x) & isZero(y)) | (isInfinite(x) & isInfinite(y));
  let divisor = select(y.fraction, 1.0, y.fraction == 0.0);
  return wideFrom(x.fraction / divisor, x.exponent - y.exponent, x.defined & y.defined & !clash);
}

// Has the sign of x - y, also where they are the same infinity.
fn wideOrder(x: Wide, y: Wide) -> f32 { return wideSubtract(x, y).fraction; }

fn wideMin(x: Wide, y: Wide) -> Wide {
  return wideSelect(y, x, !x.defined | (y.defined & (wideOrder(x, y) < 0.0)));
}

fn wideMax(x: Wide, y: Wide) -> Wide { return wideNegate(wideMin(wideNegate(x), wideNegate(y))); }

// 2^(coarse + fine). The parts stay apart until the whole number has been taken out.
fn wideExp2(coarse: f32, fine: f32, defined: bool) -> Wide {
  let rest = fract(coarse) + fine;
  let whole = clamp(floor(coarse) + floor(rest), -f32(FAR), f32(FAR));
  return wideFrom(exp2(fract(rest)), i32(whole), defined);
}

fn moderate(x: Wide) -> f32 { return clamp(narrow(x), -0x1p40f, 0x1p40f); }

// The value of a function that is x itself, to f32's precision, wherever x is tiny.
fn unlessTiny(value: Wide, x: Wide) -> Wide { return wideSelect(value, x, x.exponent < -30); }

fn wideExp(x: Wide) -> Wide { return wideExp2(moderate(x) * 1.4426950408889634, 0.0, x.defined); }

fn wideExpm1(x: Wide) -> Wide {
  let near = wideFrom(expm1(min(moderate(x), 20.0)), 0, x.defined);
  return unlessTiny(wideSelect(near, wideExp(x), moderate(x) > 20.0), x);
}

fn wideFixedPower(base: Wide, leading: Wide, rest: Wide) -> Wide {
  let power = moderate(leading) + moderate(rest);
  let defined = base.defined & leading.defined & (!isNegative(base) | (power == floor(power)));
  let extreme = isZero(base) | isInfinite(base);
  let coarse = f32(base.exponent) * select(moderate(leading), sign(power), extreme);
  let fine = f32(base.exponent) * moderate(rest) + log2(max(abs(base.fraction), 0.5)) * power;
  let size = wideExp2(coarse, select(fine, 0.0, extreme), defined | ((power == 0.0) & leading.defined));
  let flips = isNegative(base) & (fract(0.5 * power) != 0.0);
  return wideSelect(wideSelect(size, wideNegate(size), flips), widen(0.0), size.defined & isZero(size));
}

fn widePower(base: Wide, exponent: Wide) -> Wide { return wideFixedPower(base, exponent, widen(0.0)); }

fn wideSqrt(x: Wide) -> Wide {
  let fraction = ldexp(max(x.fraction, 0.0), x.exponent & 1);
  let exponent = select(x.exponent >> 1u, FAR, isInfinite(x));
  return wideFrom(sqrt(fraction), exponent, x.defined & !isNegative(x));
}

fn wideLog(x: Wide) -> Wide {
  let near = clamp(x.exponent, 0, 1);
  let value = naturalLog(ldexp(max(x.fraction, 0.5), near)) + f32(x.exponent - near) * 0.6931471805599453;
  return wideFrom(value, select(0, FAR, isZero(x) | isInfinite(x)), x.defined & !isNegative(x));
}

fn wideLog1p(x: Wide, onePlusX: Wide) -> Wide {
  let near = wideFrom(log1pSeries(clamp(moderate(x), -0.5, 1.0)), 0, x.defined);
  return unlessTiny(wideSelect(wideLog(onePlusX), near, isNearZero(moderate(x))), x);
}

fn wideLog10(x: Wide) -> Wide { return wideMultiply(wideLog(x), widen(0.4342944819032518)); }

fn wideResult(value: f32, x: Wide, inDomain: bool) -> Wide {
  return wideFrom(value, 0, x.defined & inDomain);
}

fn wideRounded(value: f32, x: Wide) -> Wide { return wideSelect(x, widen(value), fits(x)); }
fn wideFloor(x: Wide) -> Wide { return wideRounded(snappedFloor(narrow(x)), x); }
fn wideCeil(x: Wide) -> Wide { return wideRounded(snappedCeil(narrow(x)), x); }
fn wideTrunc(x: Wide) -> Wide { return wideRounded(snappedTrunc(narrow(x)), x); }

fn wideRemainder(x: Wide, y: Wide) -> Wide {
  return wideSubtract(x, wideMultiply(y, wideTrunc(wideDivide(x, y))));
}

fn wideSin(x: Wide) -> Wide { return unlessTiny(wideResult(sine(moderate(x)), x, fits(x)), x); }
fn wideCos(x: Wide) -> Wide { return wideResult(cosine(moderate(x)), x, fits(x)); }
fn wideTan(x: Wide) -> Wide { return wideDivide(wideSin(x), wideCos(x)); }
fn wideTanh(x: Wide) -> Wide { return unlessTiny(wideResult(hyperbolicTangent(moderate(x)), x, true), x); }
fn wideAtan(x: Wide) -> Wide { return unlessTiny(wideResult(arcTangent(moderate(x)), x, true), x); }

fn onePlus(x: Wide) -> Wide { return wideAdd(widen(1.0), x); }
fn oneMinus(x: Wide) -> Wide { return onePlus(wideNegate(x)); }
fn doubled(x: Wide) -> Wide { return wideMultiply(widen(2.0), x); }
fn wideLogOfOnePlus(x: Wide) -> Wide { return wideLog1p(x, onePlus(x)); }
fn withSignOf(size: Wide, x: Wide) -> Wide { return wideSelect(size, wideNegate(size), isNegative(x)); }

fn wideAsin(x: Wide) -> Wide {
  return wideAtan(wideDivide(x, wideSqrt(wideMultiply(oneMinus(x), onePlus(x)))));
}

fn wideAcos(x: Wide) -> Wide { return doubled(wideAtan(wideSqrt(wideDivide(oneMinus(x), onePlus(x))))); }

fn wideCosh(x: Wide) -> Wide {
  return wideMultiply(widen(0.5), wideAdd(wideExp(x), wideExp(wideNegate(x))));
}

fn wideSinh(x: Wide) -> Wide { return wideMultiply(wideTanh(x), wideCosh(x)); }

fn wideAtanh(x: Wide) -> Wide {
  let excess = wideDivide(doubled(wideAbs(x)), oneMinus(wideAbs(x)));
  return withSignOf(wideMultiply(widen(0.5), wideLogOfOnePlus(excess)), x);
}

fn wideAcosh(x: Wide) -> Wide {
  let excess = wideNegate(oneMinus(x));
  return wideLogOfOnePlus(wideAdd(excess, wideMultiply(wideSqrt(excess), wideSqrt(onePlus(x)))));
}

fn wideAsinh(x: Wide) -> Wide {
  let square = wideMultiply(x, x);
  let excess = wideAdd(wideAbs(x), wideDivide(square, onePlus(wideSqrt(onePlus(square)))));
  return withSignOf(wideLogOfOnePlus(excess), x);
}

// Like f64, it is infinite from 171 on.
fn wideFactorial(x: Wide) -> Wide {
  let last = snapToWhole(moderate(x));
  var product = wideResult(1.0, x, (last >= 0.0) & (last == floor(last)));
  for (var factor = 2; factor <= i32(min(last, 170.0)); factor++) {
    product = wideMultiply(product, widen(f32(factor)));
  }
  return wideSelect(product, Wide(0.5, FAR, product.defined), last > 170.0);
}
