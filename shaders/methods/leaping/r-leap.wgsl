// R-leaping (Auger, Chatelain and Koumoutsakos 2006) fixes the number of firings and draws their
// time. A leap that would pass an output keeps only the firings that come before it.

const MOST_FIRINGS = ${firingLimit}.0;

fn takeStep(rates: Rates, longest: f32) -> f32 {
  let total = max(totalOf(rates), 0x1p-90f);
  let accurate = total * min(proposeLength(rates, rates, 1.0 / total), MOST_FIRINGS / total);
  var count = select(0, min(i32(accurate), firingCap(rates)), totalOf(rates) > 0.0);
  var length = 0.0;
  while (count > 1 && length == 0.0) {
    let whole = nextGamma(f32(count)) / total;
    var fired = count;
    if (whole > longest) {
      fired = nextShare(count - 1, longest, whole - longest);
    }
    length = select(0.0, max(min(whole, longest), NEVER), accept(split(fired, rates)));
    count /= 2;
  }
  if (length == 0.0) {
    length = exactStep(rates, longest);
  }
  return length;
}
