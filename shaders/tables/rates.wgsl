// Keeps the rates of any laws in a tree, and updates only those that a firing changes (Gibson and
// Bruck 2000). `lawAt` is generated: it gives a rate, and its divergence in each unit of time.

const RATES = OWN_WORDS;
const DIVERGENCES = RATES + TREE_WORDS;
// A partner's rates, as they were when its leap began.
const FROZEN_RATES = DIVERGENCES + select(0u, TREE_WORDS, ${hasWatchedRates});

const FIRINGS_PER_SEGMENT = 16u;

// A million such rates add up in f32.
const LARGEST_RATE = 0x1p100f;

// For the rates that this segment has worked out.
var<private> areRatesSound: bool;

fn beginMethod() {}

fn checkedLawAt(owner: Path, reaction: u32) -> vec2f {
  let law = lawAt(owner, reaction);
  areRatesSound &= (law.x >= 0.0) & (law.x < LARGEST_RATE);
  return vec2f(clamp(law.x, 0.0, LARGEST_RATE), law.y);
}

fn leafOf(reaction: u32, rate: f32) -> f32 {
  #if ${paired}
  return max(rate, nodeAt(FROZEN_RATES, reaction));
  #else
  return rate;
  #endif
}

fn refreshRates() {
  for (var reaction = 0u; reaction < REACTIONS; reaction++) {
    let law = checkedLawAt(path, reaction);
    setNode(RATES, REACTIONS + reaction, leafOf(reaction, law.x));
    #if ${hasWatchedRates}
    setNode(DIVERGENCES, REACTIONS + reaction, law.y);
    #endif
  }
  sumLeaves(RATES);
  #if ${hasWatchedRates}
  sumLeaves(DIVERGENCES);
  #endif
  areRatesFresh = true;
}

fn updateLeaf(tree: u32, reaction: u32, value: f32) {
  if (value != nodeAt(tree, REACTIONS + reaction)) {
    setLeaf(tree, reaction, value);
  }
}

// Fires a reaction of the exact path.
fn fire(reaction: u32) {
  let changes = listOf(${changesStart}u, reaction);
  for (var at = changes.x; at < changes.y; at += 2u) {
    let count = stateAt(tables[at]) + bitcast<i32>(tables[at + 1u]);
    setState(tables[at], count);
    demandCountInRange(count);
  }
  // One loop over the readers of all changed species, since lanes that wait in an inner loop idle.
  var readers = vec2u();
  var next = changes.x;
  while (readers.x < readers.y || next < changes.y) {
    if (readers.x == readers.y) {
      readers = listOf(${readersStart}u, tables[next]);
      next += 2u;
    }
    if (readers.x < readers.y) {
      let reader = tables[readers.x];
      let law = checkedLawAt(path, reader);
      updateLeaf(RATES, reader, leafOf(reader, law.x));
      #if ${hasWatchedRates}
      updateLeaf(DIVERGENCES, reader, law.y);
      #endif
      readers.x++;
    }
  }
}

fn watchWait(duration: f32) {
  #if ${hasWatchedRates}
  noteDivergence(duration * nodeAt(DIVERGENCES, 1u));
  #endif
}
