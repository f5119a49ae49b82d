// The slow-scale stochastic simulation algorithm: Cao, Gillespie and Petzold, J. Chem. Phys. 122,
// 014116 (2005).
// 1. Divide the reactions into fast and slow, by --fast or by a pilot path.
// 2. Average each slow propensity over the stationary distribution of the virtual fast process.
// 3. Take a step of the direct method on the slow reactions, at those averages.
// 4. At an output, draw the fast species from the stationary distribution.
// 5. Refuse the model as soon as the fast reactions relax too slowly beside the slow ones.
import { piloted } from "../../../backends/javascript/exact/pilot.js";
import { steppedBy, type Stepper, type TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { groupsOf } from "../../../model/analysis/kinetics/reaction-groups.js";
import { RefusalError } from "../../../model/errors.js";
import { reactionsNamed } from "../../../model/network.js";
import { significant } from "../../../model/wording.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import type { KernelNamed } from "../../kernels.js";
import { drawIndex, FastContext, type FastPart, fastSubnetworksOf } from "./fast-part.js";
import { Isomers } from "./isomers.js";
import { Nested } from "./nested.js";
import { ReversiblePair } from "./pair.js";
import { PartialEquilibrium } from "./partial-equilibrium.js";

const PILOT_EVENTS = 50_000;

/** Every fast reaction must fire this many times as often in the pilot as any slow one. */
const LEAST_GAP = 10;

/** The first output must come at least this many relaxation times after the start. */
const SETTLING_TIMES = 5;

/** A slow event costs about this many iterations of the direct method. */
const ITERATIONS_PER_EVENT = 256;

/** The reactions above the widest gap between the firing counts of a pilot. */
function fastByFirings(firings: Float64Array): number[] {
  const order = [...firings.keys()].sort((a, b) => firings[b] - firings[a]);
  const fired = order.filter((at) => firings[at] > 0);
  const gaps = fired.slice(1).map((at, rank) => firings[fired[rank]] / firings[at]);
  const widest = gaps.reduce((most, gap) => Math.max(most, gap), 0);
  if (widest >= LEAST_GAP) return fired.slice(0, gaps.indexOf(widest) + 1);
  if (fired.length < order.length && firings[fired[fired.length - 1]] >= LEAST_GAP) return fired;
  throw new RefusalError(
    `A pilot found no reactions that fire ${LEAST_GAP} times as often as the rest. ` +
      `Name the fast ones with --fast, or use an exact method.`,
  );
}

function partOf(context: FastContext, isPartial: boolean): FastPart {
  const { fast } = context.subnetwork;
  const groups = groupsOf(Array.from(fast, (at) => context.replicate.job.network.reactions[at]));
  if (groups.length > 1 && isPartial) {
    throw new RefusalError(
      `--partial-equilibrium takes separate reversible pairs, and ${context.names} are ` +
        `coupled. Leave it out.`,
    );
  }
  if (groups.length > 1) return new Nested(context);
  const [forward, backward] = [groups[0].forward, groups[0].backward].map((side) =>
    side.map((at) => fast[at]),
  );
  if (backward.length === 0) throw context.unsettled();
  const group = { ...groups[0], forward, backward };
  const Pair = isPartial ? PartialEquilibrium : ReversiblePair;
  return Isomers.of(context, group) ?? new Pair(context, group);
}

interface Division {
  slow: Int32Array;
  parts: { context: FastContext; part: FastPart; relaxation: number }[];
}

class SlowScale implements Stepper {
  readonly paths: [Path];
  private readonly divisionFor: (replicateIndex: number) => Division;
  private division!: Division;
  /** Of the slow reactions. */
  private rates: number[] = [];

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: KernelNamed<"slow-scale">,
  ) {
    this.paths = [new Path(replicate, { exact: false })];
    const named =
      kernel.fast && this.divide(reactionsNamed(replicate.job.network, kernel.fast, "--fast"));
    this.divisionFor = named
      ? () => named
      : piloted(replicate, PILOT_EVENTS, (firings) => this.divide(fastByFirings(firings)));
  }

  start(replicateIndex: number): void {
    this.division = this.divisionFor(replicateIndex);
    this.rates = [];
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock, random } = this.replicate;
    const { slow, parts } = this.division;
    for (let iteration = 0; iteration < iterations; iteration += ITERATIONS_PER_EVENT) {
      // The counts at time 0 are reported as they are, so the first average comes after that.
      if (this.rates.length === 0) this.average();
      const wait = random.exponential() / sumOf(this.rates);
      if (wait > clock.until(until)) {
        for (const { part } of parts) part.place();
        return clock.land(until);
      }
      clock.tick(wait);
      const reaction = slow[drawIndex(this.replicate, this.rates)];
      const home = parts.find(({ context }) => context.subnetwork.readers.includes(reaction));
      if (home && !home.part.place(reaction)) continue;
      this.paths[0].react(reaction, 1);
      clock.steps++;
      this.average(reaction);
    }
  }

  private divide(fast: number[]): Division {
    const { replicate } = this;
    const { network } = replicate.job;
    const isFast = new Set(fast);
    const parts = fastSubnetworksOf(network, isFast).map((subnetwork) => {
      const context = new FastContext(replicate, this.paths[0], subnetwork);
      return { context, part: partOf(context, this.kernel.partialEquilibrium), relaxation: 0 };
    });
    const slow = Int32Array.from(network.reactions.keys()).filter((at) => !isFast.has(at));
    return { slow, parts };
  }

  /** After a firing, only the parts and the laws that it has touched. */
  private average(fired?: number): void {
    const { slow, parts } = this.division;
    const path = this.paths[0];
    const touched = fired === undefined ? slow : this.replicate.program.dependents.of(fired);
    path.updateSome(touched);
    for (const each of parts) {
      const { neighbours, readers } = each.context.subnetwork;
      const isDisturbed =
        fired === undefined ||
        neighbours.includes(fired) ||
        touched.some((at) => readers.includes(at));
      if (isDisturbed) each.relaxation = each.part.average();
    }
    this.rates = Array.from(slow, (at) => path.rates[at]);
    for (const { context, relaxation } of parts) this.checkSeparation(context, relaxation);
  }

  private checkSeparation(context: FastContext, relaxation: number): void {
    const { job, clock } = this.replicate;
    const [{ rates }] = this.paths;
    const slowRate = context.subnetwork.neighbours.reduce((sum, at) => sum + rates[at], 0);
    const firstOutput = job.times.find((time) => time > 0) ?? Infinity;
    const isEarly = clock.time === 0 && firstOutput < SETTLING_TIMES * relaxation;
    if (!isEarly && relaxation * slowRate <= this.kernel.separation) return;
    const [time, wait, now] = [relaxation, 1 / slowRate, clock.time].map((each) =>
      significant(each),
    );
    const rival = isEarly
      ? `the first output is at time ${firstOutput}. Ask for later outputs`
      : `at time ${now} a slow one disturbs them every ${wait}. Change --fast, raise --separation`;
    throw new RefusalError(
      `The scales are not separate: the fast reactions ${context.names} take ${time} to ` +
        `settle, and ${rival}, or use an exact method.`,
    );
  }
}

export const slowScale = steppedBy<"slow-scale">(SlowScale);
