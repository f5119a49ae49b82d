// Array-RQMC (Puchhammer and others 2021). It takes the place of shaders/driver.wgsl, since chains
// must meet for a sort between any two leaps. One dispatch takes every chain of every array over
// one pass: perhaps a leap, then perhaps a stop, and then the keys for the next sort.

struct Launch {
  shape: SortShape,
  // A failed chain is saved as the only lane of a batch, so this is 1.
  @align(16) lanes: u32,
  // Where the chains start in `laneWords`, after that lane.
  firstWord: u32,
  halfBits: u32,
  // Where in `points` the point of each rank is, if that is not the rank itself.
  pointOfRank: u32,
  stop: u32,
  // What this pass does, as flags.
  begins: u32,
  leaps: u32,
  isRanked: u32,
  arrives: u32,
  writesKeys: u32,
  now: Long,
  firstDimension: u32,
  leapsDone: u32,
  tickLength: f32,
  ticksPerTime: f32,
  scoreOffset: f32,
  stream: u32,
  seed: vec2u,
  firstArray: Long,
  @align(16) keyBits: array<vec4u, ${levelQuads}>,
  terms: array<Term, ${speciesCount}>,
  rateWeights: array<vec4f, ${reactionQuads}>,
}

struct Report {
  clamped: atomic<u32>,
  failed: atomic<u32>,
  rounded: atomic<u32>,
  divergence: atomic<u32>,
}

@group(0) @binding(0) var<uniform> launch: Launch;
@group(0) @binding(2) var<storage, read> parameterSet: ParameterSet;
// Word w of chain c is at firstWord + w * chains + c.
@group(0) @binding(3) var<storage, read_write> laneWords: array<u32>;
@group(0) @binding(4) var<storage, read_write> samples: array<i32>;
@group(0) @binding(5) var<storage, read_write> report: Report;
@group(0) @binding(6) var<storage, read_write> sorting: array<u32>;
@group(0) @binding(7) var<storage, read> points: array<u32>;

// For the shaders that are shared with the other driver. The host counts an array's steps.
var<private> lane: u32;
var<private> steps: u32;
@kept var<private> path: Path;

fn constantOfSet(at: u32) -> u32 {
  return parameterSet.constants[at];
}

fn pointOf(chain: u32) -> u32 {
  var rank = chain & ((1u << launch.shape.arrayBits) - 1u);
  if (launch.isRanked != 0u) {
    rank = rankOf(launch.shape, chain);
  }
  #if ${hasPointOrder}
  rank = points[launch.pointOfRank + rank];
  #endif
  return rank;
}

fn leap(chain: u32) {
  let length = timetable[stop].leapLength;
  let rates = ratesNow();
  let isSound = mayLeap(rates, length);
  watchRates(path, length);
  let coordinates = coordinatesOf(pointOf(chain));
  let replicate = longSum(launch.firstArray, Long(chain >> launch.shape.arrayBits, 0u));
  generator = philox(vec4u(replicate, launch.stream, launch.leapsDone), launch.seed);
  refreshDither();
  #if ${hasRealCounts}
  var firings: Rates;
  #else
  var firings: Firings;
  #endif
  #few reaction ${reactionCount}
    let word = randomised(coordinates[reaction]);
    let mean = select(0.0, rates[reaction] * length, isSound);
    #if ${hasRealCounts}
    firings[reaction] = mean + sqrt(mean) * normalOf(word);
    #else
    firings[reaction] = poissonOf(mean, word);
    #endif
  #endfew
  #if ${hasRealCounts}
  demand(areSound(propensitiesOf(path)), BAD_PROPENSITY);
  moveBy(changesBy(firings));
  #else
  fireAll(&path, firings);
  #endif
  endLeap(&path);
}

fn arrive(chain: u32) {
  now = timetable[stop].moment;
  #if ${hasEvents}
  let replicate = longSum(launch.firstArray, Long(chain >> launch.shape.arrayBits, 0u));
  let place = chain & ((1u << launch.shape.arrayBits) - 1u);
  roundingKey = philox(vec4u(replicate, launch.stream, ~place), launch.seed).xy;
  #endif
  settle(&path, true);
  if (timetable[stop].output != NONE) {
    watchOutputs(path);
    let values = channelsOf(path);
    #each channel ${channelCount}
      samples[chain * ${channelCount}u + channel] = values[channel];
    #endeach
  }
}

// The first chain to fail is kept for the host, which then stops the batch.
fn submitReport() {
  if (clamped > 0u) {
    atomicAdd(&report.clamped, clamped);
  }
  if (rounded > 0u) {
    atomicAdd(&report.rounded, rounded);
  }
  if (status != RUNNING && atomicExchange(&report.failed, 1u) == 0u) {
    saveLane();
  }
}

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  let chain = invocation.x;
  if (chain >= launch.shape.chains) {
    return;
  }
  stop = launch.stop;
  now = launch.now;
  #if ${holdsConstants}
  path.constants = parameterSet.constants;
  #endif
  path.variables = parameterSet.variables;
  if (launch.begins != 0u) {
    path.counts = parameterSet.counts;
    path.triggers = INITIAL_TRIGGERS;
  } else {
    loadChain(chain);
  }
  if (launch.leaps != 0u) {
    leap(chain);
  }
  if (launch.arrives != 0u && status == RUNNING) {
    arrive(chain);
  }
  if (launch.writesKeys != 0u) {
    writeKeys(chain);
  }
  saveChain(chain);
  #if ${isWatched}
  demandPrecision();
  // One pass's part is mostly below one unit of the tally, so each chain rounds it with an offset of its own.
  let tally = divergenceTally(f32((chain * 0x9e3779b9u) >> 8u) * 0x1p-24f);
  if (tally > 0u) {
    demand(atomicAdd(&report.divergence, tally) <= u32(MOST_DIVERGENCE * DIVERGENCE_UNITS), LOST_DIGITS);
  }
  #endif
  if (clamped + rounded > 0u || status != RUNNING) {
    submitReport();
  }
}
