// Antithetic exact paths (Maginnis and others 2019), by the modified next reaction method. As in
// src/methods/coupled/antithetic/javascript.ts, but a leaf's count is found by walking down its block's tree, and
// the end of a leaf is a step that fires nothing, so that no lane loops.

const SEGMENT_LENGTH = 64u;
const WAIT_UNITS = 0x1p40f;

struct Process {
  // Counted over all blocks.
  leaves: u32,
  // The jumps to come in this leaf, and its length after the next of them.
  left: u32,
  room: f32,
  // The internal time to that jump, or else to the leaf's end. A slow reaction's would stall in f32.
  wait: Long,
}

@kept var<private> processes: array<Process, ${reactionCount}>;
@kept var<private> sharedKey: vec2u;
@kept var<private> hasKey: bool;

// The quantile of the number of heads in `tosses` fair tosses. A block is too short for more than 126.
fn headsOf(tosses: u32, word: u32) -> u32 {
  let isUpper = word >= 0x80000000u;
  var term = exp2(-f32(tosses));
  var left = (f32(select(word, ~word, isUpper)) + 0.5) * WORD_TO_UNIT - term;
  var heads = 0u;
  while (left > 0.0 && 2u * heads + 1u < tosses) {
    term *= f32(tosses - heads) / f32(heads + 1u);
    heads++;
    left -= term;
  }
  return select(heads, tosses - heads, isUpper);
}

// A shape is a block's length and depth, the model's reaction, and whether this is its mirror.
fn shapesOf(state: Path) -> array<vec4f, ${reactionCount}> {
  let lengths = blockLengthsOf(state);
  let depths = blockDepthsOf(state);
  var shapes: array<vec4f, ${reactionCount}>;
  #over labels
    shapes[reaction] = vec4f(lengths[reaction], depths[reaction], original, isMirror);
  #endover
  return shapes;
}

fn countOfLeaf(shape: vec4f, leaf: u32) -> u32 {
  let depth = u32(shape.y);
  let mirror = select(0u, ~0u, shape.w > 0.0);
  let label = vec3u(leaf >> depth, 0u, u32(shape.z));
  var count = u32(poissonOf(shape.x, philox(vec4u(label, 0u), sharedKey).x ^ mirror));
  for (var level = 0u; level < depth; level++) {
    let node = ((1u << depth) | (leaf & ((1u << depth) - 1u))) >> (depth - level);
    let first = headsOf(count, philox(vec4u(label, node), sharedKey).x ^ mirror);
    count = select(first, count - first, ((leaf >> (depth - 1u - level)) & 1u) != 0u);
  }
  return count;
}

// The process after its next jump or leaf end.
fn renewed(old: Process, shape: vec4f) -> Process {
  var process = old;
  if (old.left == 0u) {
    process.left = countOfLeaf(shape, old.leaves);
    process.room = shape.x * exp2(-shape.y);
    process.leaves++;
    demand(process.leaves != 0u, OUT_OF_RANGE);
  } else {
    process.left--;
  }
  let least = oneMinusExp(nextExponential() / f32(max(process.left, 1u)));
  let gap = process.room * select(least, 1.0, process.left == 0u);
  process.room -= gap;
  process.wait = longFromReal(gap * WAIT_UNITS);
  return process;
}

fn advance() -> bool {
  if (!hasKey) {
    sharedKey = vec2u(nextWord(), nextWord());
    hasKey = true;
  }
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  let shapes = shapesOf(path);
  var elapsed = paused.elapsed;
  var arrived = false;
  var isGoing = true;
  var iteration = paused.iteration;
  for (let last = lastIterationOf(SEGMENT_LENGTH, 1u); isGoing && iteration < last; iteration++) {
    let rates = propensitiesOf(path);
    demand(areSound(rates), BAD_PROPENSITY);
    var wait = select(0.0, max(0.0, span - elapsed), status == RUNNING);
    var chosen = NO_REACTION;
    var process: Process;
    var shape: vec4f;
    #each reaction ${reactionCount}
      let hazard = longToReal(processes[reaction].wait) / WAIT_UNITS;
      if (hazard < rates[reaction] * wait) {
        wait = hazard / rates[reaction];
        chosen = reaction;
        process = processes[reaction];
        shape = shapes[reaction];
      }
    #endeach
    watchRates(path, wait);
    elapsed += wait;
    arrived = chosen == NO_REACTION;
    fire(&path, select(chosen, NO_REACTION, process.left == 0u));
    steps += u32(process.left > 0u);
    process = renewed(process, shape);
    #each reaction ${reactionCount}
      let used = longFromReal(min(rates[reaction] * wait, 0x1p20f) * WAIT_UNITS);
      let left = processes[reaction].wait;
      processes[reaction].wait = longDifference(left, longMin(used, left));
      if (chosen == reaction) {
        processes[reaction] = process;
      }
    #endeach
    isGoing = !arrived;
    isGoing &= !isInterrupted();
  }
  if (pauses(isGoing && iteration < SEGMENT_LENGTH, iteration, elapsed)) {
    return false;
  }
  passTime(elapsed, limit);
  return arrived && status == RUNNING;
}
