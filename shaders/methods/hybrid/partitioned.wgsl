// Partitioned leaping (Harris and Clancy 2006). By its mean number of firings in a step, a reaction
// is exact, Poisson, normal or deterministic.

// What is left of each reaction's wait, in its own time. It runs only while that is exact.
@kept var<private> clocks: Rates;
@kept var<private> hasClocks: bool;

var<private> isExact: array<bool, REACTIONS>;
var<private> areAllExact: bool;
// The exact reaction that ends the step.
var<private> firing: u32;

// Shortens the step to the first exact firing, which makes more reactions exact, and so on.
fn shortenToExactFiring(rates: Rates, proposal: f32, longest: f32) -> f32 {
  var length = proposal;
  var isDone = false;
  firing = NO_REACTION;
  for (var iteration = 0u; !isDone && iteration <= REACTIONS; iteration++) {
    var first = NO_REACTION;
    var soonest = FOREVER;
    areAllExact = true;
    #each reaction ${reactionCount}
      isExact[reaction] |= rates[reaction] * length <= f32(${poissonFrom});
      areAllExact &= isExact[reaction];
      let wait = clocks[reaction] / max(rates[reaction], NEVER);
      let isSooner = isExact[reaction] & (rates[reaction] > 0.0) & (wait < soonest);
      first = select(first, reaction, isSooner);
      soonest = select(soonest, wait, isSooner);
    #endeach
    length = select(length, longest, areAllExact);
    firing = select(firing, first, soonest < length);
    isDone = areAllExact || soonest >= length;
    length = min(length, soonest);
  }
  return length;
}

fn drawByClass(mean: f32) -> i32 {
  let word = nextWord();
  if (mean < f32(${normalFrom})) {
    return poissonOf(mean, word);
  }
  let noise = select(sqrt(mean) * normalOf(word), 0.0, mean >= f32(${steadyFrom}));
  return max(0, i32(floor(mean)) + i32(floor(fract(mean) + noise + 0.5)));
}

fn tryStep(rates: Rates, length: f32) -> bool {
  var firings: Firings;
  if (!areAllExact) {
    #few reaction ${reactionCount}
      firings[reaction] = drawByClass(select(rates[reaction] * length, 0.0, isExact[reaction]));
    #endfew
  }
  #each reaction ${reactionCount}
    firings[reaction] += i32(firing == reaction);
  #endeach
  return accept(firings);
}

fn takeStep(rates: Rates, longest: f32) -> f32 {
  if (!hasClocks) {
    hasClocks = true;
    #each reaction ${reactionCount}
      clocks[reaction] = nextExponential();
    #endeach
  }
  isExact = array<bool, REACTIONS>();
  var length = 2.0 * min(proposeLength(rates, rates, 0.0), longest);
  var isDone = totalOf(rates) == 0.0;
  if (isDone) {
    return longest;
  }
  for (var attempt = 0u; !isDone && attempt < MOST_ATTEMPTS; attempt++) {
    length = shortenToExactFiring(rates, 0.5 * length, longest);
    isDone = tryStep(rates, length);
  }
  let fresh = nextExponential();
  #each reaction ${reactionCount}
    let spent = select(0.0, rates[reaction] * length, isExact[reaction]);
    clocks[reaction] = select(max(0.0, clocks[reaction] - spent), fresh, firing == reaction);
  #endeach
  exactSteps += u32(areAllExact);
  return length;
}
