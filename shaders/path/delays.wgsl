// A ring of finishing times for each delayed reaction. Its delay is constant, so the ring stays in
// order (Anderson 2007, section VI). The host runs a batch again with longer rings if one fills up.

@group(0) @binding(6) var<storage, read_write> queues: array<Long>;

// How many firings of each delayed reaction have started, and how many have finished.
@kept var<private> started: array<u32, ${delayCount}>;
@kept var<private> finished: array<u32, ${delayCount}>;

fn queuePlace(queue: u32, position: u32) -> u32 {
  return (queue * launch.queueLength + (position & (launch.queueLength - 1u))) * launch.lanes + lane;
}

// Notes a firing of `chosen` at the present time, if that reaction has a delay.
fn startDelay(chosen: u32) {
  #each queue ${delayCount}
    let due = longSum(now, delaysOf(path)[queue]);
    if (chosen == DELAYED_REACTIONS[queue] && !longLess(launch.horizon, due)) {
      demand(started[queue] - finished[queue] < launch.queueLength, QUEUE_FULL);
      queues[queuePlace(queue, started[queue])] = due;
      started[queue]++;
    }
  #endeach
}

struct Completion {
  due: Long,
  // NONE if nothing finishes by the limit.
  queue: u32,
}

fn nextCompletion(limit: Long) -> Completion {
  var next = Completion(limit, NONE);
  #each queue ${delayCount}
    let due = queues[queuePlace(queue, finished[queue])];
    if (started[queue] != finished[queue] && !longLess(next.due, due)) {
      next = Completion(due, queue);
    }
  #endeach
  return next;
}

fn complete(chosen: u32) {
  #each queue ${delayCount}
    finished[queue] += u32(queue == chosen);
  #endeach
  finishDelayed(&path, chosen);
}
