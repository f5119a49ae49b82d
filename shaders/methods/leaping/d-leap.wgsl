// D-leaping (Bayati, Chatelain and Koumoutsakos 2009) queues a leap's delayed firings as one batch.

#if ${hasDelays}

// `count` completions, spread evenly over `span` from the time `start`. It takes two places in a ring.
struct Batch {
  start: Long,
  span: f32,
  count: i32,
}

fn batchAt(queue: u32, position: u32) -> Batch {
  let rest = queues[queuePlace(queue, position + 1u)];
  return Batch(queues[queuePlace(queue, position)], bitcast<f32>(rest.x), i32(rest.y));
}

fn storeBatch(queue: u32, position: u32, batch: Batch) {
  queues[queuePlace(queue, position)] = batch.start;
  queues[queuePlace(queue, position + 1u)] = Long(bitcast<u32>(batch.span), u32(batch.count));
}

// The paper's rule ignores what is under way, so that one leap could swallow a whole pulse.
fn arrivalCap(queue: u32, allowance: f32) -> f32 {
  var room = allowance;
  for (var at = finished[queue]; at != started[queue] && room < 0x1p60f; at += 2u) {
    let batch = batchAt(queue, at);
    if (f32(batch.count) > room) {
      let wait = select(0.0, timeUntil(batch.start), longLess(now, batch.start));
      return wait + batch.span * room / f32(batch.count);
    }
    room -= f32(batch.count);
  }
  return FOREVER;
}

// How many completions come before `end`.
fn drain(queue: u32, end: Long) -> i32 {
  var total = 0;
  var isDue = true;
  while (isDue && finished[queue] != started[queue]) {
    let batch = batchAt(queue, finished[queue]);
    isDue = longLess(batch.start, end);
    if (isDue) {
      let passed = longToReal(longDifference(end, batch.start)) * launch.tickLength;
      let count = nextShare(batch.count, passed, max(0.0, batch.span - passed));
      storeBatch(queue, finished[queue], Batch(end, batch.span - passed, batch.count - count));
      total += count;
      isDue = count == batch.count;
      finished[queue] += select(0u, 2u, isDue);
    }
    demand(total < ${firingLimit}, OUT_OF_RANGE);
  }
  return total;
}

// New batches are queued before any is drained, or a step longer than a delay would lose one.
fn passDelays(firings: Firings, length: f32) {
  var completed: array<i32, ${delayCount}>;
  #each queue ${delayCount}
    let batch = Batch(longSum(now, delaysOf(path)[queue]), length, firings[DELAYED_REACTIONS[queue]]);
    if (batch.count > 0 && longLess(batch.start, launch.horizon)) {
      demand(started[queue] - finished[queue] < launch.queueLength, QUEUE_FULL);
      storeBatch(queue, started[queue], batch);
      started[queue] += 2u;
    }
    completed[queue] = drain(queue, longSum(now, ticksOf(length)));
  #endeach
  #over completions
    path.counts[species] += amount * completed[queue];
  #endover
}

#endif

fn proposeWithArrivals(rates: Rates) -> f32 {
  var length = proposeLength(rates, rates, 0.0);
  // With no exact steps to fall back on, the last few molecules need leaps that seldom fire.
  let limits = firingLimits();
  #each reaction ${reactionCount}
    let brief = EPSILON * f32(limits[reaction]) / max(rates[reaction], 0x1p-90f);
    let isScarce = limits[reaction] < ${fewFirings} && rates[reaction] > 0.0;
    length = select(length, min(length, brief), isScarce);
  #endeach
  #if ${hasDelays}
  let bounds = boundsAt(path, EPSILON);
  #each own ${delayCount}
    var room = FOREVER;
    #over completions
      room = select(room, min(room, bounds[species] / abs(amount)), queue == own);
    #endover
    length = min(length, arrivalCap(own, room));
  #endeach
  #endif
  return length;
}

fn takeStep(rates: Rates, longest: f32) -> f32 {
  #if ${isFixed}
  var length = 2.0 * min(f32(${step}), longest);
  #else
  var length = 2.0 * min(proposeWithArrivals(rates), longest);
  #endif
  var firings: Firings;
  var isDone = false;
  for (var attempt = 0u; !isDone && attempt < MOST_ATTEMPTS; attempt++) {
    length *= 0.5;
    firings = drawPoisson(rates, length);
    isDone = accept(firings);
  }
  #if ${hasDelays}
  passDelays(firings, length);
  #endif
  return length;
}
