// Explicit tau-leaping from the tables. All lanes go through the reactions in step, so they read
// the same entries and neighbouring words of state.

// The counts as they will be at the leap's end.
const NEXT = SECOND_COUNTS;

fn beginMethod() {}

fn leap(length: f32) {
  var expected = 0.0;
  for (var reaction = 0u; reaction < REACTIONS; reaction++) {
    let rate = productAt(reaction, 0u);
    let word = nextWord();
    expected += rate;
    if (rate > 0.0 && expected < ${firingLimit}.0 / length) {
      let firings = poissonOf(rate * length, word);
      let changes = listOf(${changesStart}u, reaction);
      for (var at = changes.x; at < changes.y && firings > 0; at += 2u) {
        let place = NEXT + tables[at];
        setState(place, stateAt(place) + firings * bitcast<i32>(tables[at + 1u]));
      }
    }
  }
  demand(expected < ${firingLimit}.0 / length, OUT_OF_RANGE);
  var least = 0;
  for (var species = 0u; species < speciesCount(); species++) {
    let count = stateAt(NEXT + species);
    least = min(least, count);
    setState(species, max(count, 0));
    setState(NEXT + species, max(count, 0));
    demandCountInRange(max(count, 0));
  }
  clamped += u32(least < 0);
}
