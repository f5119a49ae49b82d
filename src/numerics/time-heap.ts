// The completions of a reaction whose delay is drawn, so that they come in any order.

/** A binary heap of times, with the methods of `TimeQueue`. */
export class TimeHeap {
  private readonly times: number[] = [];

  /** Infinity when the heap is empty. */
  get first(): number {
    return this.times.length > 0 ? this.times[0] : Infinity;
  }

  list(): number[] {
    return [...this.times];
  }

  clear(): void {
    this.times.length = 0;
  }

  push(time: number): void {
    const { times } = this;
    let at = times.push(time) - 1;
    for (; at > 0 && times[(at - 1) >> 1] > time; at = (at - 1) >> 1)
      times[at] = times[(at - 1) >> 1];
    times[at] = time;
  }

  pop(): void {
    const { times } = this;
    const last = times.pop() as number;
    let at = 0;
    for (let child = 1; child < times.length; child = 2 * at + 1) {
      if (child + 1 < times.length && times[child + 1] < times[child]) child++;
      if (times[child] >= last) break;
      times[at] = times[child];
      at = child;
    }
    if (times.length > 0) times[at] = last;
  }
}
