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

// The built-in sine and cosine are accurate only from -pi to pi.
fn withinHalfTurn(angle: f32) -> f32 {
  let turns = angle * 0.15915494309189535;
  return select((turns - round(turns)) * 6.283185307179586, angle, abs(angle) < 3.0);
}

fn oddSeries(x: f32, third: f32, fifth: f32) -> f32 {
  return x * (1.0 + x * x * (third + x * x * fifth));
}

fn sine(x: f32) -> f32 {
  return select(sin(withinHalfTurn(x)), oddSeries(x, -1.0 / 6.0, 1.0 / 120.0), abs(x) < 0.125);
}

fn cosine(x: f32) -> f32 { return cos(withinHalfTurn(x)); }

fn hyperbolicTangent(x: f32) -> f32 {
  return select(tanh(clamp(x, -15.0, 15.0)), oddSeries(x, -1.0 / 3.0, 2.0 / 15.0), abs(x) < 0.1);
}

fn logarithm(x: f32) -> f32 {
  let nearOne = 2.0 * oddSeries((x - 1.0) / (x + 1.0), 1.0 / 3.0, 0.2);
  return select(log(x), nearOne, abs(x - 1.0) < 0.125);
}

// For a base from 0 and a positive exponent; the built-in pow is undefined at base 0.
fn positivePower(base: f32, exponent: f32) -> f32 {
  return select(exp2(exponent * log2(select(base, 1.0, base == 0.0))), 0.0, base == 0.0);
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
  let whole = floor(clamp(coarse + fine, -f32(FAR), f32(FAR)));
  return wideFrom(exp2(clamp(coarse - whole + fine, -1.0, 2.0)), i32(whole), defined);
}

fn moderate(x: Wide) -> f32 { return clamp(narrow(x), -0x1p40f, 0x1p40f); }

fn wideExp(x: Wide) -> Wide { return wideExp2(moderate(x) * 1.4426950408889634, 0.0, x.defined); }

fn widePower(base: Wide, exponent: Wide) -> Wide {
  let power = moderate(exponent);
  let defined = base.defined & exponent.defined & (!isNegative(base) | (power == floor(power)));
  let extreme = isZero(base) | isInfinite(base);
  let coarse = f32(base.exponent) * select(power, sign(power), extreme);
  let fine = select(log2(max(abs(base.fraction), 0.5)) * power, 0.0, extreme);
  let size = wideExp2(coarse, fine, defined | ((power == 0.0) & exponent.defined));
  let flips = isNegative(base) & (fract(0.5 * power) != 0.0);
  return wideSelect(wideSelect(size, wideNegate(size), flips), widen(0.0), size.defined & isZero(size));
}

fn wideSqrt(x: Wide) -> Wide {
  let fraction = ldexp(max(x.fraction, 0.0), x.exponent & 1);
  let exponent = select(x.exponent >> 1u, FAR, isInfinite(x));
  return wideFrom(sqrt(fraction), exponent, x.defined & !isNegative(x));
}

fn wideLog(x: Wide) -> Wide {
  let near = clamp(x.exponent, 0, 1);
  let value = logarithm(ldexp(max(x.fraction, 0.5), near)) + f32(x.exponent - near) * 0.6931471805599453;
  return wideFrom(value, select(0, FAR, isZero(x) | isInfinite(x)), x.defined & !isNegative(x));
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

fn wideSin(x: Wide) -> Wide { return wideResult(sine(moderate(x)), x, fits(x)); }
fn wideCos(x: Wide) -> Wide { return wideResult(cosine(moderate(x)), x, fits(x)); }
fn wideTan(x: Wide) -> Wide { return wideDivide(wideSin(x), wideCos(x)); }
fn wideTanh(x: Wide) -> Wide { return wideResult(hyperbolicTangent(moderate(x)), x, true); }
fn wideAtan(x: Wide) -> Wide { return wideResult(atan(moderate(x)), x, true); }

fn wideAsin(x: Wide) -> Wide {
  return wideResult(asin(clamp(narrow(x), -1.0, 1.0)), x, abs(narrow(x)) <= 1.0);
}

fn wideAcos(x: Wide) -> Wide { return wideSubtract(widen(1.5707963267948966), wideAsin(x)); }

fn wideCosh(x: Wide) -> Wide {
  return wideMultiply(widen(0.5), wideAdd(wideExp(x), wideExp(wideNegate(x))));
}

fn wideSinh(x: Wide) -> Wide { return wideMultiply(wideTanh(x), wideCosh(x)); }

fn wideAtanh(x: Wide) -> Wide {
  let ratio = wideDivide(wideAdd(widen(1.0), x), wideSubtract(widen(1.0), x));
  return wideMultiply(widen(0.5), wideLog(ratio));
}

fn wideAcosh(x: Wide) -> Wide {
  return wideLog(wideAdd(x, wideSqrt(wideSubtract(wideMultiply(x, x), widen(1.0)))));
}

fn wideAsinh(x: Wide) -> Wide {
  let size = wideLog(wideAdd(wideAbs(x), wideSqrt(wideAdd(wideMultiply(x, x), widen(1.0)))));
  return wideSelect(size, wideNegate(size), isNegative(x));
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
