import { type Change, fixedChanges } from "../../../model/effects.js";
import { badDelay } from "../../../model/failures.js";
import type { KernelNamed } from "../../kernels.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { AdaptiveLeaper } from "../../../backends/javascript/leaping/adaptive.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/species-selector.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { FEW_FIRINGS } from "../step-control.js";

/** So many completions, spread evenly over `span` from the time `from`. */
interface Batch {
  from: number;
  span: number;
  count: number;
}

/** The batches of one delayed reaction; those before `next` are done with. */
interface Queue {
  batches: Batch[];
  next: number;
}

interface Channel {
  reaction: number;
  onFinish: Change[];
  duration: number;
}

/** D-leaping (Bayati, Chatelain and Koumoutsakos 2009) queues a leap's delayed firings as one. */
class DLeap extends AdaptiveLeaper {
  private readonly selector: SpeciesSelector;
  private readonly channels: Channel[];
  private queues: Queue[] = [];

  constructor(
    replicate: Replicate,
    private readonly kernel: KernelNamed<"d-leap">,
  ) {
    super(replicate, kernel.epsilon);
    this.selector = new SpeciesSelector(replicate, this.path, kernel.epsilon);
    this.channels = replicate.program.delayed.map((reaction) => {
      const onFinish = fixedChanges(replicate.program.network.reactions[reaction], "finish");
      return { reaction, onFinish, duration: NaN };
    });
  }

  override start(): void {
    super.start();
    const { reactionDelays, network } = this.replicate.program;
    this.queues = this.channels.map((channel, index) => {
      const duration = (channel.duration = reactionDelays.one(this.path.values, 0, index));
      if (!(duration >= 0)) throw badDelay(network.reactions[channel.reaction].name, duration, 0);
      return { batches: [], next: 0 };
    });
  }

  save(): Queue[] {
    return structuredClone(this.queues);
  }

  restore(queues: Queue[]): void {
    this.queues = structuredClone(queues);
  }

  /** New batches are queued before any is drained, or a step longer than a delay would lose one. */
  protected step(longest: number): number {
    const { firings, channels, queues } = this;
    let length = Math.min(this.kernel.step ?? this.propose(), longest);
    for (; ; length /= 2) {
      firings.drawPoisson(this.path.rates, length);
      if (this.accept()) break;
    }
    const now = this.replicate.clock.time;
    channels.forEach((channel, index) => {
      const count = firings.counts[channel.reaction];
      if (count > 0)
        queues[index].batches.push({ from: now + channel.duration, span: length, count });
      const finished = this.drain(queues[index], now + length);
      for (const { species, amount } of channel.onFinish) {
        this.path.values[species] += amount * finished;
      }
    });
    return length;
  }

  private propose(): number {
    const { rates } = this.path;
    let length = this.selector.propose(rates);
    // With no exact steps to fall back on, the last few molecules need leaps that seldom fire.
    for (let reaction = 0; reaction < rates.length; reaction++) {
      const limit = this.firings.limitOf(reaction);
      if (limit >= FEW_FIRINGS || rates[reaction] === 0) continue;
      length = Math.min(length, (this.kernel.epsilon * limit) / rates[reaction]);
    }
    return this.channels.reduce((most, _, index) => Math.min(most, this.arrivalCap(index)), length);
  }

  /** The paper's rule ignores what is under way, so that one leap could swallow a whole pulse. */
  private arrivalCap(index: number): number {
    const { batches, next } = this.queues[index];
    let room = Infinity;
    for (const { species, amount } of this.channels[index].onFinish) {
      room = Math.min(room, this.selector.bounds[species] / Math.abs(amount));
    }
    for (let at = next; at < batches.length && room < Infinity; at++) {
      const { from, span, count } = batches[at];
      const wait = Math.max(0, from - this.replicate.clock.time);
      if (count > room) return wait + (span * room) / count;
      room -= count;
    }
    return Infinity;
  }

  private drain(queue: Queue, until: number): number {
    const { batches } = queue;
    let finished = 0;
    while (queue.next < batches.length && batches[queue.next].from < until) {
      const batch = batches[queue.next];
      const passed = until - batch.from;
      const count = binomial(this.replicate.random, batch.count, passed / batch.span);
      finished += count;
      batches[queue.next] = { from: until, span: batch.span - passed, count: batch.count - count };
      if (count === batch.count) queue.next++;
    }
    if (2 * queue.next > batches.length) {
      batches.splice(0, queue.next);
      queue.next = 0;
    }
    return finished;
  }
}

export const dLeap: JavaScriptMethod<KernelNamed<"d-leap">> = {
  create: (replicate, kernel) => new DLeap(replicate, kernel),
};
