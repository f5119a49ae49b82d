// The completions of delayed reactions.
import { type Change, fixedChanges } from "../../model/effects.js";
import { badDelay, crowdedDelay } from "../../model/failures.js";
import type { Clock } from "./clock.js";
import type { Program } from "../../compiler/float64/program.js";
import { TimeQueue } from "../../numerics/time-queue.js";

/** A gigabyte of waiting firings: past this a clear error is kinder than running out of memory. */
const MOST_PENDING = 2 ** 27;

interface Channel {
  name: string;
  duration: number;
  onFinish: Change[];
  /** A constant delay keeps completions in order. */
  queue: TimeQueue;
}

/** The delayed reactions that one path has started and not yet finished (Anderson 2007). */
export class Delays {
  private readonly channels: Channel[] = [];
  private readonly channelOf: Int32Array;
  private pending = 0;

  constructor(
    private readonly program: Program,
    private readonly values: Float64Array,
    private readonly clock: Clock,
  ) {
    const { reactions } = program.network;
    this.channelOf = new Int32Array(reactions.length);
    for (const reaction of program.delayed) {
      const channel = {
        name: reactions[reaction].name,
        duration: NaN,
        onFinish: fixedChanges(reactions[reaction], "finish"),
        queue: new TimeQueue(),
      };
      this.channelOf[reaction] = this.channels.push(channel) - 1;
    }
  }

  reset(): void {
    this.pending = 0;
    this.channels.forEach((channel, index) => {
      channel.duration = this.program.reactionDelays.one(this.values, 0, index);
      if (!(channel.duration >= 0)) throw badDelay(channel.name, channel.duration, 0);
      channel.queue.clear();
    });
  }

  save(): number[][] {
    return this.channels.map(({ queue }) => queue.list());
  }

  /** Follows a `reset`. */
  restore(completions: number[][]): void {
    completions.forEach((times, index) => {
      for (const time of times) this.channels[index].queue.push(time);
      this.pending += times.length;
    });
  }

  /** Starts one firing now, and gives the time at which it will finish. */
  begin(reaction: number): number {
    const { name, duration, queue } = this.channels[this.channelOf[reaction]];
    if (++this.pending > MOST_PENDING) throw crowdedDelay(name, MOST_PENDING, this.clock.time);
    queue.push(this.clock.time + duration);
    return this.clock.time + duration;
  }

  finishDue(): void {
    for (const { queue, onFinish } of this.channels) {
      for (; this.clock.hasReached(queue.first); this.pending--) {
        queue.pop();
        for (const { species, amount } of onFinish) this.values[species] += amount;
      }
    }
  }

  get next(): number {
    let first = Infinity;
    for (const { queue } of this.channels) first = Math.min(first, queue.first);
    return first;
  }
}
