// The states of a finite state projection, numbered as they are found, and its sparse generator.
import { RefusalError } from "../model/errors.js";
import { overflowingRates, short } from "../model/failures.js";
import type { JumpProcess } from "./solver.js";

/** The limit on counts, rates and targets together: about half a gigabyte. */
const MOST_NUMBERS = 2 ** 26;

export function grown<Items extends Float64Array | Int32Array>(
  items: Items,
  length: number,
): Items {
  const longer = new (items.constructor as new (length: number) => Items)(length);
  longer.set(items);
  return longer;
}

/** A state is expanded once its transitions are known. */
export class StateSet {
  size = 0;
  /** For state s and reaction j, at s × reactions + j. */
  rates = new Float64Array(0);
  targets = new Int32Array(0);
  /** By state, the sum of its rates; -1 until it is expanded. */
  exits = new Float64Array(0);
  private counts = new Float64Array(0);
  private readonly indices = new Map<string, number>();
  private readonly state: Float64Array;
  private readonly most: number;

  /** The counts of the process are scratch space. `remedy` ends the error for a set that is full. */
  constructor(
    private readonly process: JumpProcess,
    private readonly limit: { maxStates: number; remedy: string },
  ) {
    this.state = process.counts;
    this.most = Math.min(
      limit.maxStates,
      Math.floor(MOST_NUMBERS / (process.counts.length + 2 * process.rates.length)),
    );
  }

  /** Puts a state's counts into the process. */
  load(index: number): void {
    const { state, counts } = this;
    for (let at = 0; at < state.length; at++) state[at] = counts[index * state.length + at];
  }

  /** The number of the process's present state, which is added if it is new. */
  find(): number {
    const key = this.state.join();
    const known = this.indices.get(key);
    if (known !== undefined) return known;
    if (this.size === this.exits.length) this.grow();
    this.indices.set(key, this.size);
    this.counts.set(this.state, this.size * this.state.length);
    this.exits[this.size] = -1;
    return this.size++;
  }

  expand(index: number): void {
    const { process } = this;
    const { length } = process.rates;
    this.load(index);
    process.updateRates();
    let exit = 0;
    for (let reaction = 0; reaction < length; reaction++) {
      const rate = process.rates[reaction];
      process.fire(reaction, 1);
      const target = rate > 0 ? this.find() : index;
      process.fire(reaction, -1);
      this.targets[index * length + reaction] = target;
      this.rates[index * length + reaction] = target === index ? 0 : rate;
      if (target !== index) exit += rate;
    }
    if (exit === Infinity) throw overflowingRates(process.time);
    this.exits[index] = exit;
  }

  private grow(): void {
    if (this.size >= this.most) {
      throw new RefusalError(
        `The master equation needs over ${this.most} states after time ` +
          `${short(this.process.time)}. ${this.limit.remedy}`,
      );
    }
    const room = Math.min(2 * this.size + 64, this.most);
    this.counts = grown(this.counts, room * this.state.length);
    this.rates = grown(this.rates, room * this.process.rates.length);
    this.targets = grown(this.targets, room * this.process.rates.length);
    this.exits = grown(this.exits, room);
  }
}
