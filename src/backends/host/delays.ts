// The completions of delayed reactions.
import { type Change, fixedChanges } from "../../model/effects.js";
import { badDelay, crowdedDelay } from "../../model/failures.js";
import type { Clock } from "./clock.js";
import type { Program } from "../../compiler/float64/program.js";
import { TimeHeap } from "../../numerics/time-heap.js";
import { TimeQueue } from "../../numerics/time-queue.js";
import type { FiringDrawer } from "./firing-draws.js";

/** A gigabyte of waiting firings: past this a clear error is kinder than running out of memory. */
const MOST_PENDING = 2 ** 27;

interface Channel {
  reaction: number;
  name: string;
  /** Nothing if it is drawn at each firing. */
  duration?: number;
  onFinish: Change[];
  /** A constant delay keeps completions in order. */
  queue: TimeQueue | TimeHeap;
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
    private readonly drawer?: FiringDrawer,
  ) {
    const { reactions } = program.network;
    this.channelOf = new Int32Array(reactions.length);
    for (const reaction of program.delayed) {
      const isDrawn = reactions[reaction].delay?.draws !== undefined;
      const channel = {
        reaction,
        name: reactions[reaction].name,
        duration: isDrawn ? undefined : NaN,
        onFinish: fixedChanges(reactions[reaction], "finish"),
        queue: isDrawn ? new TimeHeap() : new TimeQueue(),
      };
      this.channelOf[reaction] = this.channels.push(channel) - 1;
    }
  }

  reset(): void {
    this.pending = 0;
    this.channels.forEach((channel, index) => {
      channel.queue.clear();
      if (channel.duration !== undefined) channel.duration = this.durationOf(index, 0);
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
    const { name, duration: fixed, queue } = this.channels[this.channelOf[reaction]];
    if (fixed === undefined) this.drawer?.drawForDelay(reaction);
    const duration = fixed ?? this.durationOf(this.channelOf[reaction], this.clock.time);
    if (++this.pending > MOST_PENDING) throw crowdedDelay(name, MOST_PENDING, this.clock.time);
    queue.push(this.clock.time + duration);
    return this.clock.time + duration;
  }

  finishDue(): void {
    for (const { reaction, queue, onFinish } of this.channels) {
      for (; this.clock.hasReached(queue.first); this.pending--) {
        queue.pop();
        this.drawer?.addBursts(reaction, 1, this.values);
        for (const { species, amount } of onFinish) this.values[species] += amount;
      }
    }
  }

  get next(): number {
    let first = Infinity;
    for (const { queue } of this.channels) first = Math.min(first, queue.first);
    return first;
  }

  private durationOf(channel: number, time: number): number {
    const duration = this.program.reactionDelays.one(this.values, time, channel);
    if (!(duration >= 0)) throw badDelay(this.channels[channel].name, duration, time);
    return duration;
  }
}
