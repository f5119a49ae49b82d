// As src/methods/coupled/common-noise/javascript.ts: groups of reactions, each with a clock and a stream. A stream
// is Threefry-2x32-20 (Salmon and others 2011) of its number and of the draws made so far.

const GROUPS = ${groupCount}u;
const SEGMENT_LENGTH = 128u;

alias ByGroup = array<f32, GROUPS>;

@kept var<private> streamKey: vec2u;
@kept var<private> draws: array<u32, ${groupCount}>;
// What each clock has left to run. It is 0 until the first is drawn.
@kept var<private> hazards: array<f32, ${groupCount}>;
// Summed from 0 in each segment, since the steps of a slow clock would be lost beside what it has left.
@kept var<private> spent: array<f32, ${groupCount}>;

fn threefry(counter: vec2u) -> vec2u {
  const ROTATIONS = array(13u, 15u, 26u, 6u, 17u, 29u, 16u, 24u);
  let keys = array(streamKey.x, streamKey.y, streamKey.x ^ streamKey.y ^ 0x1bd11bdau);
  var block = counter + streamKey;
  #each group 5
    #each round 4
      block.x += block.y;
      block.y = rotateLeft(block.y, ROTATIONS[(4u * group + round) % 8u]) ^ block.x;
    #endeach
    block += vec2u(keys[(group + 1u) % 3u], keys[(group + 2u) % 3u] + group + 1u);
  #endeach
  return block;
}

// A word for the choice of a reaction, and one for the hazard that follows.
fn nextWordsOf(chosen: u32) -> vec2u {
  var drawn = 0u;
  #each group ${groupCount}
    drawn = select(drawn, draws[group], group == chosen);
    draws[group] += u32(group == chosen);
  #endeach
  return threefry(vec2u(chosen % (GROUPS / 2u), drawn));
}

fn totalsOf(rates: Rates) -> ByGroup {
  var totals: ByGroup;
  #over members
    totals[group] += rates[reaction];
  #endover
  return totals;
}

// Both halves take their reactions in one order, rarest first. No slower choice would share numbers.
fn chooseWithin(chosenGroup: u32, rates: Rates, word: u32) -> u32 {
  let totals = totalsOf(rates);
  var sums: ByGroup;
  var chosen = NO_REACTION;
  #over members
    if (group == chosenGroup && uniformOf(word) * totals[group] >= sums[group]) {
      chosen = select(chosen, reaction, rates[reaction] > 0.0);
    }
    sums[group] += rates[reaction];
    demand(rates[reaction] == 0.0 || rates[reaction] >= 0x1p-18f * sums[group], OUT_OF_RANGE);
  #endover
  return chosen;
}

fn advance() -> bool {
  if (draws[0] == 0u) {
    streamKey = vec2u(nextWord(), nextWord());
    #few own ${groupCount}
      hazards[own] = exponentialOf(nextWordsOf(own).y);
    #endfew
  }
  let limit = timetable[stop].moment;
  let span = timeUntil(limit);
  var elapsed = paused.elapsed;
  var isGoing = true;
  var arrived = false;
  var iteration = paused.iteration;
  for (let last = lastIterationOf(SEGMENT_LENGTH, 1u); isGoing && iteration < last; iteration++) {
    let rates = propensitiesOf(path);
    demand(areSound(rates), BAD_PROPENSITY);
    let totals = totalsOf(rates);
    var wait = max(span - elapsed, 0.0);
    var first = GROUPS;
    #each group ${groupCount}
      let own = max(hazards[group] - spent[group], 0.0) / max(totals[group], 0x1p-100f);
      let isSooner = (totals[group] > 0.0) & (own < wait);
      first = select(first, group, isSooner);
      wait = select(wait, own, isSooner);
    #endeach
    watchRates(path, wait);
    arrived = first == GROUPS;
    isGoing = !arrived && status == RUNNING;
    let words = nextWordsOf(first);
    let fresh = exponentialOf(words.y);
    #each group ${groupCount}
      spent[group] = select(spent[group] + totals[group] * wait, 0.0, group == first);
      hazards[group] = select(hazards[group], fresh, group == first);
    #endeach
    fire(&path, select(NO_REACTION, chooseWithin(first, rates, words.x), isGoing));
    elapsed += select(0.0, wait, isGoing);
    steps += u32(isGoing);
    isGoing &= !isInterrupted();
  }
  if (pauses(isGoing && iteration < SEGMENT_LENGTH, iteration, elapsed)) {
    return false;
  }
  #each group ${groupCount}
    hazards[group] -= spent[group];
    spent[group] = 0.0;
  #endeach
  passTime(elapsed, limit);
  followSignals(&path, span - elapsed);
  return arrived && status == RUNNING;
}
