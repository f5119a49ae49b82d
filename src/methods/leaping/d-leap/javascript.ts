// D-leaping: Bayati, Chatelain and Koumoutsakos, "D-leaping: Accelerating stochastic simulation
// algorithms for reactions with delays" (2009).
// 1. Choose the step τ (`length`) by ε, or take the fixed one, and draw Poisson firings. Halve τ if
//    a count would be negative.
// 2. Queue the firings of each delayed reaction as one group, whose completions are spread evenly
//    over a span of τ that starts one delay later.
// 3. From each queued group that the leap overlaps, complete a binomial share.
import { type Change, fixedChanges } from "../../../model/effects.js";
import { badDelay } from "../../../model/failures.js";
import type { KernelNamed } from "../../kernels.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { AdaptiveLeaper } from "../../../backends/javascript/leaping/adaptive.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { FEW_FIRINGS } from "../step-control.js";

/** `count` completions, spread evenly over `span` from the time `from`. */
interface QueuedGroup {
  from: number;
  span: number;
  count: number;
}

/** The groups of one delayed reaction; those before `next` are done with. */
interface Queue {
  groups: QueuedGroup[];
  next: number;
}

interface DelayedReaction {
  reaction: number;
  onFinish: Change[];
  duration: number;
}

class DLeap extends AdaptiveLeaper {
  private readonly selector: SpeciesSelector;
  private readonly delayed: DelayedReaction[];
  private queues: Queue[] = [];

  constructor(
    replicate: Replicate,
    private readonly kernel: KernelNamed<"d-leap">,
  ) {
    super(replicate, kernel.epsilon);
    this.selector = new SpeciesSelector(replicate, this.path, kernel.epsilon);
    this.delayed = replicate.program.delayed.map((reaction) => {
      const onFinish = fixedChanges(replicate.program.network.reactions[reaction], "finish");
      return { reaction, onFinish, duration: NaN };
    });
  }

  override start(): void {
    super.start();
    const { reactionDelays, network } = this.replicate.program;
    this.queues = this.delayed.map((each, index) => {
      const duration = (each.duration = reactionDelays.one(this.path.values, 0, index));
      if (!(duration >= 0)) throw badDelay(network.reactions[each.reaction].name, duration, 0);
      return { groups: [], next: 0 };
    });
  }

  save(): Queue[] {
    return structuredClone(this.queues);
  }

  restore(queues: Queue[]): void {
    this.queues = structuredClone(queues);
  }

  /** New groups are queued before any is drained, or a step longer than a delay would lose one. */
  protected step(longest: number): number {
    const { firings, delayed, queues } = this;
    let length = Math.min(this.kernel.step ?? this.propose(), longest);
    for (; ; length /= 2) {
      firings.drawPoisson(this.path.rates, length);
      if (this.accept()) break;
    }
    const now = this.replicate.clock.time;
    delayed.forEach((each, index) => {
      const count = firings.counts[each.reaction];
      if (count > 0) queues[index].groups.push({ from: now + each.duration, span: length, count });
      const finished = this.drain(queues[index], now + length);
      for (const { species, amount } of each.onFinish) {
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
    return this.delayed.reduce((most, _, index) => Math.min(most, this.arrivalCap(index)), length);
  }

  /** The paper's rule ignores what is under way, so that one leap could swallow a whole pulse. */
  private arrivalCap(index: number): number {
    const { groups, next } = this.queues[index];
    let room = Infinity;
    for (const { species, amount } of this.delayed[index].onFinish) {
      room = Math.min(room, this.selector.bounds[species] / Math.abs(amount));
    }
    for (let at = next; at < groups.length && room < Infinity; at++) {
      const { from, span, count } = groups[at];
      const wait = Math.max(0, from - this.replicate.clock.time);
      if (count > room) return wait + (span * room) / count;
      room -= count;
    }
    return Infinity;
  }

  private drain(queue: Queue, until: number): number {
    const { groups } = queue;
    let finished = 0;
    while (queue.next < groups.length && groups[queue.next].from < until) {
      const group = groups[queue.next];
      const passed = until - group.from;
      const count = binomial(this.replicate.random, group.count, passed / group.span);
      finished += count;
      groups[queue.next] = { from: until, span: group.span - passed, count: group.count - count };
      if (count === group.count) queue.next++;
    }
    if (2 * queue.next > groups.length) {
      groups.splice(0, queue.next);
      queue.next = 0;
    }
    return finished;
  }
}

export const dLeap: JavaScriptMethod<KernelNamed<"d-leap">> = {
  create: (replicate, kernel) => new DLeap(replicate, kernel),
};
