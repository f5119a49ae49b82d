// The driver owns time, outputs, events, status and resuming. A method supplies only
//
//   fn advance() -> bool
//
// which takes a bounded number of steps towards timetable[stop], counts them in `steps`, and says
// whether it has arrived. It returns early when a trigger changes. State that it declares @kept
// starts at zero and outlives the dispatch.
//
// The steps of one call are a segment, which may be longer than the dispatch's budget. So the method's
// loop starts from `paused` and ends at `lastIterationOf`, and `advance` returns at once if `pauses` then
// says so. Nothing else happens to a lane until the segment goes on, so no result depends on the budget.
//
// A lane is one replicate's place in the buffers. Each dispatch lists the lanes that still have work,
// and the invocations of the next take those in turn, so none is left with a path that has ended.

struct Launch {
  seed: vec2u,
  firstReplicate: Long,
  maxSteps: Long,
  horizon: Long,
  stream: u32,
  lanes: u32,
  // Lane l starts from parameter set (l + setOffset) / replicatesPerSet.
  setOffset: u32,
  replicatesPerSet: u32,
  tickLength: f32,
  ticksPerTime: f32,
  outputs: u32,
  queueLength: u32,
  isFirstDispatch: u32,
  // A watchdog ends long dispatches, so a lane stops after about this many steps.
  stepBudget: u32,
  // The outputs that `samples` has room for. A lane waits before any later one.
  windowStart: u32,
  windowEnd: u32,
  // Among the dispatches of this round trip.
  dispatch: u32,
  isLastDispatch: u32,
  // Where in `work.words` the lanes of this dispatch start, or NONE if it takes all; and those of the next.
  list: u32,
  nextList: u32,
  // If not 0, paths differ in length, and a segment pauses after this many steps so that no other waits longer.
  stride: u32,
  // Where the words of this dispatch's warps start.
  warps: u32,
}

// The workgroups share several reports, each in a cache line of its own, since atomic sums into a
// single word queue up.
struct Report {
  // Two words each, in the order of `submitReport`.
  tallies: array<atomic<u32>, 14>,
  // The sum over the warps of their busiest invocation's steps.
  warpSteps: atomic<u32>,
  // The sum of the unfinished lanes' times, in 256ths of the horizon.
  progress: atomic<u32>,
  // The complement of the first lane that failed, or 0.
  @size(64) failed: atomic<u32>,
}

struct Work {
  reports: array<Report, ${reportCount}>,
  // The busy and the quiet lanes of each dispatch of the round trip, and then those that are left.
  laneCounts: array<array<atomic<u32>, 2>, ${listCount}>,
  // The steps of each warp's busiest invocation, by dispatch, and then two lists of lanes. A list has
  // its busy lanes at its start and its quiet ones at its end.
  words: array<atomic<u32>>,
}

@group(0) @binding(0) var<uniform> launch: Launch;
@group(0) @binding(2) var<storage, read> parameterSets: array<ParameterSet>;
// Word w of lane l is at w * lanes + l, so that neighbouring lanes touch neighbouring words.
@group(0) @binding(3) var<storage, read_write> laneWords: array<u32>;
@group(0) @binding(4) var<storage, read_write> samples: array<i32>;
@group(0) @binding(5) var<storage, read_write> work: Work;

// Invocations that are taken to run in lockstep.
const WARP = ${warpSize}u;

var<private> lane: u32;
// Steps in this dispatch.
var<private> steps: u32;

@kept var<private> path: Path;
#if ${paired}
@kept var<private> partner: Path;
#endif
@kept var<private> stepsBefore: Long;
@kept var<private> nextOutput: u32;

// How far a segment had got when the budget ran out. Between segments, `iteration` and `elapsed` are 0.
struct Pause {
  iteration: u32,
  elapsed: f32,
  dither: f32,
}

@kept var<private> paused: Pause;
// What is left of the budget; at least 1.
var<private> stepsLeft: u32;

// Where a loop of `iterations` must end in this dispatch, if each takes up to `stepsPerIteration` steps.
fn lastIterationOf(iterations: u32, stepsPerIteration: u32) -> u32 {
  return min(iterations, paused.iteration + max(1u, stepsLeft / stepsPerIteration));
}

fn pauses(isUnfinished: bool, iteration: u32, elapsed: f32) -> bool {
  let isPaused = isUnfinished & (status == RUNNING);
  paused = Pause(select(0u, iteration, isPaused), select(0.0, elapsed, isPaused), dither);
  return isPaused;
}

fn setOfLane() -> u32 {
  #if ${hasOneSet}
  return 0u;
  #else
  return (lane + launch.setOffset) / launch.replicatesPerSet;
  #endif
}

// For a path that has no room for its constants.
fn constantOfSet(at: u32) -> u32 {
  return parameterSets[setOfLane()].constants[at];
}

fn begin() {
  let setIndex = setOfLane();
  var replicate = longSum(launch.firstReplicate, Long(lane, 0u));
  #if ${setsShareNumbers}
  replicate = select(replicate, Long((lane + launch.setOffset) % launch.replicatesPerSet, 0u), setIndex > 0u);
  #endif
  seedGenerator(launch.seed, launch.stream, replicate);
  #if ${hasEvents}
  roundingKey = generator.xy;
  #endif
  stop = parameterSets[setIndex].firstStop;
  #if ${isWrittenOut}
  path.counts = parameterSets[setIndex].counts;
  #endif
  path.variables = parameterSets[setIndex].variables;
  path.triggers = INITIAL_TRIGGERS;
  #if ${paired}
  partner = path;
  #endif
  #if ${isTabled}
  beginState(setIndex);
  #endif
}

// A lane's samples lie together. Lanes write them at different times, whereas the passes that read
// them give neighbouring entries to neighbouring invocations.
fn record() {
  let place = lane * (launch.windowEnd - launch.windowStart) + nextOutput - launch.windowStart;
  recordChannels(place);
  nextOutput++;
}

#if ${isWrittenOut}
fn recordChannels(place: u32) {
  watchOutputs(path);
  let values = channelsOf(path);
  #if ${paired}
  watchOutputs(partner);
  let partnerValues = channelsOf(partner);
  #endif
  #each channel ${channelCount}
    #if ${recordsBothPaths}
    samples[2u * place * ${channelCount}u + channel] = values[channel];
    samples[(2u * place + 1u) * ${channelCount}u + channel] = partnerValues[channel];
    #elif ${paired}
    samples[place * ${channelCount}u + channel] = values[channel] - partnerValues[channel];
    #else
    samples[place * ${channelCount}u + channel] = values[channel];
    #endif
  #endeach
}
#endif

fn runSegment() {
  dither = paused.dither;
  if (paused.iteration == 0u) {
    refreshDither();
  }
  let moment = timetable[stop].moment;
  var arrived = timetable[stop].leaps == 0u;
  #if ${hasCutFlag}
  arrived |= path.variables[${cutFlag}] != 0.0;
  #endif
  if (!arrived) {
    arrived = advance();
  }
  if (paused.iteration > 0u) {
    return;
  }
  now = select(now, moment, arrived);
  let isOverLimit = longLess(launch.maxSteps, longSum(stepsBefore, Long(steps, 0u)));
  #if ${hasCutFlag}
  path.variables[${cutFlag}] = f32(isOverLimit);
  #else
  demand(!isOverLimit, STEP_LIMIT);
  #endif
  if (status != RUNNING) {
    return;
  }
  settle(&path, arrived);
  #if ${paired}
  if (arrived) {
    settle(&partner, true);
  }
  #endif
  if (arrived && status == RUNNING) {
    #if ${hasMartingales}
    if (timetable[stop].output != NONE) {
      passEdge();
    }
    #endif
    if (timetable[stop].output < EDGE) {
      record();
    }
    stop++;
  }
  demandPrecision();
  demand(nextOutput < launch.outputs, FINISHED);
}

fn hasWork() -> bool {
  return status == RUNNING && nextOutput < launch.windowEnd;
}

// A quiet lane spends its budget on outputs and not on steps, so it would idle beside a busy one.
fn listLane() {
  let isQuiet = 4u * steps < launch.stepBudget;
  let place = atomicAdd(&work.laneCounts[launch.dispatch + 1u][u32(isQuiet)], 1u);
  atomicStore(&work.words[launch.nextList + select(place, launch.lanes - 1u - place, isQuiet)], lane);
}

// NONE if there are fewer lanes than that.
fn laneOf(invocation: u32) -> u32 {
  let busy = atomicLoad(&work.laneCounts[launch.dispatch][0]);
  if (invocation >= busy + atomicLoad(&work.laneCounts[launch.dispatch][1])) {
    return NONE;
  }
  if (launch.list == NONE) {
    return invocation;
  }
  let place = select(launch.lanes - 1u - (invocation - busy), invocation, invocation < busy);
  return atomicLoad(&work.words[launch.list + place]);
}

fn submitReport(invocation: u32, talliedBefore: u32) {
  let report = &work.reports[(invocation / ${workgroupSize}u) % ${reportCount}u];
  let tallies = array(steps, clamped, rejected, bounded, exactSteps, rounded, divergenceTally(0.0) - talliedBefore);
  #each tally 7
    let count = tallies[tally];
    if (count > 0u && atomicAdd(&(*report).tallies[2u * tally], count) > ~count) {
      atomicAdd(&(*report).tallies[2u * tally + 1u], 1u);
    }
  #endeach
  let mostSoFar = atomicMax(&work.words[launch.warps + invocation / WARP], steps);
  if (steps > mostSoFar) {
    atomicAdd(&(*report).warpSteps, steps - mostSoFar);
  }
  if (hasWork() && launch.isLastDispatch != 0u) {
    atomicAdd(&(*report).progress, u32(256.0 * longToReal(now) / (longToReal(launch.horizon) + 1.0)));
  }
  if (status > FINISHED) {
    atomicMax(&(*report).failed, ~lane);
  }
}

// Charged for each segment, so that a lane with many stops and few steps also keeps to its budget.
const STEPS_PER_SEGMENT = 4u;

@compute @workgroup_size(${workgroupSize})
fn main(@builtin(global_invocation_id) invocation: vec3u) {
  lane = laneOf(invocation.x);
  if (lane == NONE) {
    return;
  }
  if (launch.isFirstDispatch != 0u) {
    begin();
  } else {
    loadLane();
  }
  #if ${hasDraws}
  claimDraws();
  #endif
  #if ${holdsConstants}
    path.constants = parameterSets[setOfLane()].constants;
    #if ${paired}
    partner.constants = path.constants;
    #endif
  #endif
  let talliedBefore = divergenceTally(0.0);
  // Lanes that pause fall out of step with each other, so a segment is begun only if
  // one as long as the last would fit.
  var lastSteps = 0u;
  for (var segments = 0u; hasWork() && steps + lastSteps + STEPS_PER_SEGMENT * segments < launch.stepBudget; segments++) {
    let before = steps;
    stepsLeft = min(launch.stepBudget - steps, select(launch.stride, NONE, launch.stride == 0u));
    runSegment();
    lastSteps = select(0u, steps - before, launch.stride == 0u);
  }
  stepsBefore = longSum(stepsBefore, Long(steps, 0u));
  if (status != FINISHED) {
    saveLane();
  } else {
    // Nothing else of a finished lane is read again.
    laneWords[lane] = FINISHED;
  }
  if (hasWork()) {
    listLane();
  }
  submitReport(invocation.x, talliedBefore);
}
