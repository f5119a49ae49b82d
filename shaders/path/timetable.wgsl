// The host's list of the moments at which a path must stop: outputs, timed events, jumps of a rate
// and ends of panels. src/backends/webgpu/printer/model/timetable-words.ts writes it.

const NONE = 0xffffffffu;
// In place of an output, at a stop that only ends a panel of martingale controls.
const EDGE = 0xfffffffeu;

struct Stop {
  moment: Long,
  // The index of the output to record here, EDGE or NONE.
  output: u32,
  // The timed event to carry out here, or NONE.
  event: u32,
  // A fixed-step method gets here by this many leaps of this length.
  leaps: u32,
  leapLength: f32,
  leapTicks: Long,
  // The time from this stop to the next.
  panelLength: f32,
  // The signals from this stop to the next.
  signals: array<f32, ${signalWords}>,
}

@group(0) @binding(1) var<storage, read> timetable: array<Stop>;

// The stop that the path is heading for.
@kept var<private> stop: u32;

#if ${isWrittenOut}
// A smooth signal is a polynomial over its panel, followed by its least and greatest value there.
// `place` runs from -1 to 1.
fn smoothSignal(panel: u32, start: u32, place: f32) -> f32 {
  var value = 0.0;
  #each term ${polynomialTerms}
    value = value * place + timetable[panel].signals[start + term];
  #endeach
  let bounds = start + ${polynomialTerms}u;
  return clamp(value, timetable[panel].signals[bounds], timetable[panel].signals[bounds + 1u]);
}

// Sets the smooth signals to what they are when the stop is `timeLeft` away.
fn followSignals(follower: ptr<private, Path>, timeLeft: f32) {
  #if ${hasSmoothSignals}
  let length = timetable[stop - 1u].panelLength;
  setSmoothSignals(follower, stop - 1u, 1.0 - 2.0 * timeLeft / select(length, 1.0, length == 0.0));
  #endif
}
#endif
