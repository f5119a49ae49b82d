// The direct method with a linear search that meets the busiest reactions first. The order comes:
// - from a pilot path in the optimized direct method (Cao, Li and Petzold, J. Chem. Phys. 121, 4059, 2004);
// - from the path's own firings in the sorting direct method (McCollum and others, Comput. Biol. Chem. 30, 39, 2006).
import { directWith } from "../../../backends/javascript/exact/direct-loop.js";
import { piloted } from "../../../backends/javascript/exact/pilot.js";
import { RunningTotal } from "../../../backends/javascript/exact/running-total.js";
import type { Selector } from "../../../backends/javascript/method.js";

const PILOT_EVENTS = 1000;

class OrderedSearch extends RunningTotal {
  protected readonly order = new Int32Array(this.path.rates.length);

  /** A place in the order. A point that rounding has put past the end is drawn again. */
  protected search(): number {
    const { order } = this;
    const { rates } = this.path;
    for (;;) {
      const target = this.replicate.random.uniform() * this.total;
      for (let place = 0, sum = 0; place < order.length; place++) {
        if ((sum += rates[order[place]]) > target) return place;
      }
    }
  }
}

class Optimized extends OrderedSearch implements Selector {
  private readonly orderFor = piloted(this.replicate, PILOT_EVENTS, (firings) =>
    [...firings.keys()].sort((a, b) => firings[b] - firings[a]),
  );

  start(replicateIndex: number): void {
    this.order.set(this.orderFor(replicateIndex));
  }

  choose(): number {
    return this.order[this.search()];
  }
}

/** Each reaction that fires moves one place towards the front. */
class Sorting extends OrderedSearch implements Selector {
  start(): void {
    for (let place = 0; place < this.order.length; place++) this.order[place] = place;
  }

  choose(): number {
    const { order } = this;
    const place = this.search();
    const reaction = order[place];
    if (place > 0) {
      order[place] = order[place - 1];
      order[place - 1] = reaction;
    }
    return reaction;
  }
}

export const optimizedDirect = directWith(Optimized);

export const sortingDirect = directWith(Sorting);
