// A shader cannot throw, so every path carries a status. The host reads a failed path's state and
// works out the cause in f64. src/backends/webgpu/runtime/diagnosis.ts holds the same numbers.

const RUNNING = 0u;
const FINISHED = 1u;
const BAD_PROPENSITY = 2u;
const OUT_OF_RANGE = 3u;
const STEP_LIMIT = 4u;
const BAD_ASSIGNMENT = 5u;
const ENDLESS_EVENTS = 6u;
const QUEUE_FULL = 7u;
const UNSOLVED = 8u;
const LOST_DIGITS = 9u;
const BAD_DRAW = 10u;

@kept var<private> status: u32;

// The tallies of src/backends/summary.ts, for this dispatch.
var<private> clamped: u32;
var<private> rejected: u32;
var<private> bounded: u32;
var<private> exactSteps: u32;
var<private> rounded: u32;

// The first failure is the one that is reported.
fn demand(holds: bool, failure: u32) {
  status = select(failure, status, holds || status != RUNNING);
}
