// Picks a reaction by a tournament: of two neighbouring groups, each wins in proportion to its total.
// The matches of one round share a uniform, since only one of them can lie on the winner's way. A
// group is done with before the next begins, so few values are live, and no rate is too small.

// A group of reactions, and its winner.
struct Draw {
  total: f32,
  chosen: u32,
  least: f32,
  // In each unit of time.
  divergence: f32,
}

// The smaller chance meets the fine end of the uniform.
fn play(left: Draw, right: Draw, chance: f32) -> Draw {
  let total = left.total + right.total;
  let smallerWins = chance * total < min(left.total, right.total);
  return Draw(
    total,
    select(right.chosen, left.chosen, smallerWins == (left.total <= right.total)),
    min(left.least, right.least),
    left.divergence + right.divergence,
  );
}

fn isSoundDraw(draw: Draw) -> bool {
  return (draw.least >= 0.0) & (draw.total < LARGEST_TOTAL);
}

fn watchDraw(draw: Draw, duration: f32) {
  #if ${isWatched}
  noteDivergence(duration * draw.divergence);
  #endif
}
