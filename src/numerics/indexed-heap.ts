// The priority queue of the next reaction method.

/** A binary heap of the indices of `keys`, the least key first, in which any key may change. */
export class IndexedHeap {
  readonly keys: Float64Array;
  private readonly order: Int32Array;
  private readonly places: Int32Array;

  constructor(size: number) {
    this.keys = new Float64Array(size);
    this.order = new Int32Array(size);
    this.places = new Int32Array(size);
  }

  /** The index of the least key. The heap must not be empty. */
  get first(): number {
    return this.order[0];
  }

  /** Orders the heap from nothing, after `keys` has been written to. */
  rebuild(): void {
    const { length } = this.keys;
    for (let index = 0; index < length; index++) this.put(index, index);
    for (let place = (length >> 1) - 1; place >= 0; place--) this.sink(this.order[place], place);
  }

  /** Restores the order after one entry of `keys` has been written to. */
  reorder(index: number): void {
    const { keys, order } = this;
    let place = this.places[index];
    while (place > 0 && keys[order[(place - 1) >> 1]] > keys[index]) {
      this.put(order[(place - 1) >> 1], place);
      place = (place - 1) >> 1;
    }
    this.sink(index, place);
  }

  private sink(index: number, from: number): void {
    const { keys, order } = this;
    let place = from;
    for (let child = 2 * place + 1; child < order.length; child = 2 * place + 1) {
      if (child + 1 < order.length && keys[order[child + 1]] < keys[order[child]]) child++;
      if (keys[order[child]] >= keys[index]) break;
      this.put(order[child], place);
      place = child;
    }
    this.put(index, place);
  }

  private put(index: number, place: number): void {
    this.order[place] = index;
    this.places[index] = place;
  }
}
