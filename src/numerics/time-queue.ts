// The queue of a delayed reaction's completions.

/** Times that leave in the order they came, in a ring that grows as it must. */
export class TimeQueue {
  private ring = new Float64Array(64);
  private head = 0;
  private size = 0;

  /** Infinity when the queue is empty. */
  get first(): number {
    return this.size > 0 ? this.ring[this.head] : Infinity;
  }

  list(): number[] {
    const { ring, head, size } = this;
    return Array.from({ length: size }, (_, at) => ring[(head + at) & (ring.length - 1)]);
  }

  clear(): void {
    this.size = 0;
  }

  push(time: number): void {
    if (this.size === this.ring.length) this.grow();
    this.ring[(this.head + this.size++) & (this.ring.length - 1)] = time;
  }

  pop(): void {
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.size--;
  }

  private grow(): void {
    const larger = new Float64Array(2 * this.size);
    larger.set(this.ring.subarray(this.head));
    larger.set(this.ring.subarray(0, this.head), this.size - this.head);
    this.ring = larger;
    this.head = 0;
  }
}
