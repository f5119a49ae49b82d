// D-leaping: Bayati, Chatelain and Koumoutsakos, "D-leaping: Accelerating stochastic simulation
// algorithms for reactions with delays" (2009).
// 1. Choose the step τ (`length`) by ε, or take the fixed one, and draw Poisson firings. Halve τ if
//    a count would be negative.
// 2. Queue the firings of each delayed reaction as one group, whose completions are spread evenly
//    over a span of τ that starts one delay later.
// 3. From each queued group that the leap overlaps, complete a binomial share.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps. The
// firings of a run complete one by one, as in the direct method.
import { type Change, fixedChanges } from "../../../model/effects.js";
import { badDelay } from "../../../model/failures.js";
import type { KernelNamed } from "../../kernels.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { AdaptiveLeaper, NO_LEAP } from "../../../backends/javascript/leaping/adaptive.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import { steppedBy, type TimeWindow } from "../../../backends/javascript/method.js";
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

function shorten(group: QueuedGroup, from: number): void {
  group.span = Math.max(0, group.span - (from - group.from));
  group.from = from;
}

class DLeap extends AdaptiveLeaper<KernelNamed<"d-leap">> {
  private readonly selector = new SpeciesSelector(this.replicate, this.path, this.kernel.epsilon);
  private readonly delayed: DelayedReaction[];
  private queues: Queue[] = [];

  constructor(replicate: Replicate, kernel: KernelNamed<"d-leap">) {
    super(replicate, { ...kernel, asPublished: kernel.asPublished || kernel.step !== undefined });
    this.delayed = replicate.program.delayed.map((reaction) => {
      const onFinish = fixedChanges(replicate.program.network.reactions[reaction], "finish");
      return { reaction, onFinish, duration: NaN };
    });
  }

  override start(replicateIndex: number): void {
    super.start(replicateIndex);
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
    const { clock } = this.replicate;
    const proposal = this.kernel.step ?? this.propose();
    if (this.gainsNothing(this.total * proposal) && this.completesFew(proposal)) return NO_LEAP;
    // The path's own queue holds the firings of exact runs. The driver completes them once interrupted.
    const wait = Math.max(0, clock.until(this.path.scheduler.delays?.next ?? Infinity));
    let length = Math.min(proposal, longest, wait);
    for (; ; length /= 2) {
      firings.drawPoisson(this.path.rates, length);
      if (this.accept()) break;
    }
    if (length === wait) this.path.interrupted = true;
    const now = clock.time;
    for (let index = 0; index < delayed.length; index++) {
      const { reaction, duration } = delayed[index];
      const count = firings.counts[reaction];
      if (count > 0) queues[index].groups.push({ from: now + duration, span: length, count });
      this.finish(index, this.drain(queues[index], now + length));
    }
    return length;
  }

  /** A run also stops for each completion in a queued group: the first of its uniform times. */
  protected override runExactly(timeWindow: TimeWindow): void {
    const { clock, random } = this.replicate;
    const { queues } = this;
    let { until } = timeWindow;
    let due: number | undefined;
    for (let index = 0; index < queues.length; index++) {
      const group = queues[index].groups.at(queues[index].next);
      if (!group || group.from >= until) continue;
      const first = group.from - group.span * Math.expm1(-random.exponential() / group.count);
      if (first >= until) continue;
      until = Math.max(first, clock.time);
      due = index;
    }
    this.exactRuns.advance(timeWindow, until);
    // No other completion came sooner, so those of a group are spread evenly over what is left of it.
    for (const { groups, next } of queues) {
      if (next < groups.length && groups[next].from < clock.time) shorten(groups[next], clock.time);
    }
    if (due === undefined || clock.time < until) return;
    if (--queues[due].groups[queues[due].next].count === 0) queues[due].next++;
    this.finish(due, 1);
    this.exactRuns.left--;
    this.path.interrupted = true;
  }

  private finish(index: number, count: number): void {
    for (const { species, amount } of this.delayed[index].onFinish) {
      this.path.values[species] += amount * count;
    }
  }

  /** Whether the queued groups hold too few completions in a leap for it to gain anything. */
  private completesFew(length: number): boolean {
    const until = this.replicate.clock.time + length;
    let expected = 0;
    for (const { groups, next } of this.queues) {
      for (let at = next; at < groups.length && groups[at].from < until; at++) {
        const { from, span, count } = groups[at];
        expected += count * Math.min(1, (until - from) / span);
        if (!this.gainsNothing(expected)) return false;
      }
    }
    return true;
  }

  private propose(): number {
    const { rates } = this.path;
    let length = this.selector.propose(rates);
    // The last few molecules need leaps that seldom fire.
    for (let reaction = 0; reaction < rates.length; reaction++) {
      if (rates[reaction] === 0 || !this.firings.isScarce(reaction, FEW_FIRINGS)) continue;
      const limit = this.firings.limitOf(reaction);
      length = Math.min(length, (this.kernel.epsilon * limit) / rates[reaction]);
    }
    for (let index = 0; index < this.delayed.length; index++)
      length = Math.min(length, this.arrivalCap(index));
    return length;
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
      shorten(group, until);
      if ((group.count -= count) === 0) queue.next++;
    }
    if (2 * queue.next > groups.length) {
      groups.splice(0, queue.next);
      queue.next = 0;
    }
    return finished;
  }
}

export const dLeap = steppedBy<"d-leap">(DLeap);
