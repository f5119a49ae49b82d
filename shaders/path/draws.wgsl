// The distributions of src/numerics/distributions/families.ts, in f32. They build on poisson.wgsl and
// binomial-gamma.wgsl. src/backends/webgpu/printer/model/draw-code.ts generates the calls.

// Draws have a generator of their own, and events a key from which each execution gets one.
@kept var<private> drawGenerator: vec4u;
@kept var<private> drawKey: vec2u;
@kept var<private> drawsOfEvents: array<u32, ${eventCount}>;
// 1 more than the lane for which those were seeded.
@kept var<private> drawOwner: u32;
// Which of the network's draws or bursts had a value that it must not have.
@kept var<private> badDraw: u32;

// At a path's start, and when a particle filter has copied another lane's state into this one.
fn claimDraws() {
  if (drawOwner != lane + 1u) {
    drawOwner = lane + 1u;
    drawKey = philox(generator, vec2u(1u, 0u)).xy;
    drawGenerator = philox(vec4u(0u, 0u, 0u, 3u), drawKey);
  }
}

fn swapGenerators() {
  let other = drawGenerator;
  drawGenerator = generator;
  generator = other;
}

// The nth time that an event draws, it reads the same random numbers in each coupled copy of a model.
fn generatorOfEvent(event: u32, stream: u32) -> vec4u {
  drawsOfEvents[event]++;
  return philox(vec4u(stream, drawsOfEvents[event], 0u, 2u), drawKey);
}

// The bursts of coupled copies each start from this. The present generator goes on apart from it.
fn jointGenerator() -> vec4u {
  return philox(vec4u(nextWord(), nextWord(), nextWord(), nextWord()), drawKey);
}

fn demandValid(holds: bool, culprit: u32) {
  badDraw = select(badDraw, culprit, status == RUNNING);
  demand(holds, BAD_DRAW);
}

// From here on f32 does not hold every whole number.
const LARGEST_DRAWN_COUNT = 0x1p24f;
const LARGEST_BURST = f32(${largestChange});
// A truncated form is drawn by rejection. The CPU takes over if so many tries fail.
const MOST_TRIES = 2048u;

fn drawnOperand(value: Wide, culprit: u32) -> f32 {
  demandValid(value.defined & !isInfinite(value), culprit);
  demand(isZero(value) | (abs(value.exponent) < 60), OUT_OF_RANGE);
  return select(1.0, narrow(value), status == RUNNING);
}

fn drawnBound(value: Wide, culprit: u32) -> f32 {
  demandValid(value.defined, culprit);
  return narrow(value);
}

// Formulas that read a variable were compiled for sizes within this range.
fn drawnValue(value: f32, isCount: bool) -> f32 {
  let size = abs(value);
  let largest = select(0x1p${variableRange}f, LARGEST_DRAWN_COUNT, isCount);
  demand((size == 0.0) | ((size > 0x1p-${variableRange}f) & (size < largest)), OUT_OF_RANGE);
  return select(0.0, value, status == RUNNING);
}

fn burstSize(value: Wide, culprit: u32) -> i32 {
  let size = snapToWhole(moderate(value));
  demandValid(fits(value) & (size >= 0.0) & (size == floor(size)), culprit);
  demand(size <= LARGEST_BURST, OUT_OF_RANGE);
  return i32(select(0.0, size, status == RUNNING));
}

// Beyond twice the horizon a delay need not be told from a longer one.
fn drawnDelay(value: Wide, culprit: u32) -> Long {
  demandValid(value.defined & !isNegative(value), culprit);
  return ticksOf(clamp(narrow(value), 0.0, 2.0 * longToReal(launch.horizon) * launch.tickLength));
}

// A spread that is lost beside its location in f32 is for the CPU.
fn located(location: f32, scale: f32, standard: f32) -> f32 {
  demand((scale == 0.0) | (scale > 0x1p-14f * abs(location)), OUT_OF_RANGE);
  return location + scale * standard;
}

fn randomSign() -> f32 { return select(-1.0, 1.0, nextWord() >= 0x80000000u); }

fn countableMean(mean: f32) -> f32 {
  demand(mean < 0.5 * LARGEST_DRAWN_COUNT, OUT_OF_RANGE);
  return min(mean, LARGEST_DRAWN_COUNT);
}

// For any positive shape. Never 0, so that a value too small for a variable is seen to be so.
fn standardGamma(shape: f32) -> f32 {
  demand(shape < LARGEST_DRAWN_COUNT, OUT_OF_RANGE);
  let boost = select(1.0, exp(max(-nextExponential() / shape, -40.0)), shape < 1.0);
  return boost * nextGamma(select(shape, shape + 1.0, shape < 1.0));
}

// A chance comes with its complement, since f32 loses the digits of that near 1.

fn acceptsNormal(mean: f32, sd: f32) -> bool { return sd >= 0.0; }
fn drawNormal(mean: f32, sd: f32) -> f32 { return located(mean, sd, normalOf(nextWord())); }

fn acceptsUniform(low: f32, high: f32) -> bool { return low <= high; }
fn drawUniform(low: f32, high: f32) -> f32 { return located(low, high - low, nextUniform()); }

fn acceptsBernoulli(chance: f32, rest: f32) -> bool { return (chance >= 0.0) & (rest >= 0.0); }
fn drawBernoulli(chance: f32, rest: f32) -> f32 { return f32(wins(chance, rest)); }

fn acceptsBinomial(trials: f32, chance: f32, rest: f32) -> bool {
  return (trials >= 0.0) & (snapToWhole(trials) == round(trials)) & acceptsBernoulli(chance, rest);
}
fn drawBinomial(trials: f32, chance: f32, rest: f32) -> f32 {
  demand(trials < LARGEST_DRAWN_COUNT, OUT_OF_RANGE);
  return f32(nextShare(i32(round(min(trials, LARGEST_DRAWN_COUNT))), chance, rest));
}

fn acceptsCauchy(location: f32, scale: f32) -> bool { return scale >= 0.0; }
fn drawCauchy(location: f32, scale: f32) -> f32 {
  let angle = 0.25 * TURN * nextUniform();
  return located(location, scale, randomSign() * cosine(angle) / sine(angle));
}

fn acceptsChisquare(freedom: f32) -> bool { return freedom > 0.0; }
fn drawChisquare(freedom: f32) -> f32 { return 2.0 * standardGamma(0.5 * freedom); }

fn acceptsExponential(rate: f32) -> bool { return rate > 0.0; }
fn drawExponential(rate: f32) -> f32 { return nextExponential() / rate; }

fn acceptsGamma(shape: f32, scale: f32) -> bool { return (shape > 0.0) & (scale > 0.0); }
fn drawGamma(shape: f32, scale: f32) -> f32 { return scale * standardGamma(shape); }

fn acceptsLaplace(location: f32, scale: f32) -> bool { return scale >= 0.0; }
fn drawLaplace(location: f32, scale: f32) -> f32 {
  return located(location, scale, randomSign() * nextExponential());
}

fn acceptsLognormal(mean: f32, sd: f32) -> bool { return sd >= 0.0; }
fn drawLognormal(mean: f32, sd: f32) -> f32 {
  demand((sd == 0.0) | (sd > 0x1p-14f), OUT_OF_RANGE);
  return exp(clamp(drawNormal(mean, sd), -80.0, 80.0));
}

fn acceptsPoisson(mean: f32) -> bool { return mean >= 0.0; }
fn drawPoissonCount(mean: f32) -> f32 { return f32(nextPoisson(countableMean(mean))); }

fn acceptsRayleigh(scale: f32) -> bool { return scale > 0.0; }
fn drawRayleigh(scale: f32) -> f32 { return scale * sqrt(2.0 * nextExponential()); }

fn acceptsGeometric(chance: f32, rest: f32) -> bool { return (chance > 0.0) & (rest >= 0.0); }
fn drawGeometric(chance: f32, rest: f32) -> f32 {
  let hazard = -log1p(-chance, max(rest, 0x1p-100f));
  return floor(nextExponential() / hazard);
}

fn acceptsNegbinomial(mean: f32, size: f32) -> bool { return (mean >= 0.0) & (size > 0.0); }
fn drawNegbinomial(mean: f32, size: f32) -> f32 {
  return drawPoissonCount(mean * (standardGamma(size) / size));
}
