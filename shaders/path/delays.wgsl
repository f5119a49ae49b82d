// A queue of finishing times for each delayed reaction. With a constant delay it is a ring, which stays
// in order (Anderson 2007, section VI), and with a drawn one a binary heap. The host runs a batch again
// with longer queues if one fills up.

@group(0) @binding(6) var<storage, read_write> queues: array<Long>;

// How many firings of each delayed reaction have started, and how many have finished.
@kept var<private> started: array<u32, ${delayCount}>;
@kept var<private> finished: array<u32, ${delayCount}>;

fn queuePlace(queue: u32, position: u32) -> u32 {
  return (queue * launch.queueLength + (position & (launch.queueLength - 1u))) * launch.lanes + lane;
}

fn pushOnHeap(queue: u32, size: u32, due: Long) {
  var at = size;
  while (at > 0u && longLess(due, queues[queuePlace(queue, (at - 1u) / 2u)])) {
    queues[queuePlace(queue, at)] = queues[queuePlace(queue, (at - 1u) / 2u)];
    at = (at - 1u) / 2u;
  }
  queues[queuePlace(queue, at)] = due;
}

// `size` is what is left without the first.
fn popFromHeap(queue: u32, size: u32) {
  let last = queues[queuePlace(queue, size)];
  var at = 0u;
  for (var left = 1u; left < size; left = 2u * at + 1u) {
    let right = min(left + 1u, size - 1u);
    let child = select(left, right, longLess(queues[queuePlace(queue, right)], queues[queuePlace(queue, left)]));
    if (!longLess(queues[queuePlace(queue, child)], last)) {
      break;
    }
    queues[queuePlace(queue, at)] = queues[queuePlace(queue, child)];
    at = child;
  }
  queues[queuePlace(queue, at)] = last;
}

// Notes a firing of `chosen` at the present time, if that reaction has a delay.
fn startDelay(chosen: u32) {
  #each queue ${delayCount}
    var due = longSum(now, delaysOf(path)[queue]);
    #if ${hasDraws}
    if (IS_DELAY_DRAWN[queue] && chosen == DELAYED_REACTIONS[queue]) {
      due = longSum(now, drawDelay(&path, queue));
    }
    #endif
    if (chosen == DELAYED_REACTIONS[queue] && !longLess(launch.horizon, due)) {
      demand(started[queue] - finished[queue] < launch.queueLength, QUEUE_FULL);
      if (IS_DELAY_DRAWN[queue]) {
        pushOnHeap(queue, started[queue] - finished[queue], due);
      } else {
        queues[queuePlace(queue, started[queue])] = due;
      }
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
    let due = queues[queuePlace(queue, select(finished[queue], 0u, IS_DELAY_DRAWN[queue]))];
    if (started[queue] != finished[queue] && !longLess(next.due, due)) {
      next = Completion(due, queue);
    }
  #endeach
  return next;
}

fn complete(chosen: u32) {
  #each queue ${delayCount}
    finished[queue] += u32(queue == chosen);
    if (IS_DELAY_DRAWN[queue] && queue == chosen) {
      popFromHeap(queue, started[queue] - finished[queue]);
    }
  #endeach
  #if ${hasBursts}
  addLateBursts(&path, chosen);
  #endif
  finishDelayed(&path, chosen);
}
