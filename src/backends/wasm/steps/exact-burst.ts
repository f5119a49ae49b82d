// A round of exact steps: the loop that the direct method and its relatives share.
//
// The random numbers of a whole burst are drawn first, in a loop of their own. The steps then have no
// branch: a lane that has halted idles until the burst ends. Only a burst's waits are summed in f32.
import type { Scalar } from "../assembler/assembler.js";
import { Mask, type Reals, runningSums } from "../assembler/vectors.js";
import { wideUniform } from "../numerics/random.js";
import type { LaneCell } from "../printer/cells.js";
import type { KernelCode } from "../printer/kernel-code.js";

/** What a method may ask for within one step. */
export interface ExactStep {
  /** The step's place in the burst, for `LaneCell.at`. */
  index: Scalar;
  /** The lanes that have not halted in this burst, as of the start of the step. */
  isFiring: Mask;
  /** The time from the start of the burst to the start of the step. */
  before: Reals;
  /** A lane that is firing fails, and takes no more steps, unless its rates are sound. */
  demand(areSound: Mask | undefined): void;
  /** Waits for a candidate at this total rate, and gives the lanes in which one comes in time. */
  wait(total: Reals): Mask;
  /** After `wait`: how long that took. */
  duration(): Reals;
  /** The time since the burst began. Unless `duration` was asked for, it stops at a lane's last candidate. */
  elapsed(): Reals;
  /** For each rate, the lanes among `only` that choose it. With a `bound`, a lane may choose none. */
  choose(sums: SummedRates, only: Mask, bound?: Reals): Mask[];
  /** A further uniform number. */
  spareUniform(): Reals;
  /** These lanes take no more steps in this burst. */
  interrupt(mask: Mask): void;
}

/** Rates and their running sums. */
export interface SummedRates {
  rates: Reals[];
  sums: Reals[];
  total: Reals;
}

export function summed(rates: Reals[]): SummedRates {
  const sums = runningSums(rates);
  return { rates, sums, total: sums[sums.length - 1] };
}

export interface BurstMethod {
  steps: number;
  hasSpareUniform?: boolean;
  /** The lanes that take part, if not all those that are going. */
  isOn?: LaneCell<Mask>;
  /** For how long each lane may go on, and the rates among which it will first choose. */
  begin(): { span: Reals; rates: Reals[] };
  step(step: ExactStep): void;
  end(outcome: BurstOutcome): void;
}

/** A lane has reached the end of its span, has been interrupted, or has taken all the steps. */
export interface BurstOutcome {
  elapsed: Reals;
  hasReachedEnd: Mask;
  isInterrupted: Mask;
}

/** The end of a burst whose span was the time to the lane's limit. */
export function endAtLimit(kernel: KernelCode, outcome: BurstOutcome): void {
  kernel.passTime(outcome.elapsed);
  kernel.arrive(outcome.hasReachedEnd);
  kernel.halt(outcome.isInterrupted);
}

/** For each rate, the lanes in which the point lies in its part of the running sum. */
export function chosenBy(point: Reals, sums: readonly Reals[]): Mask[] {
  const isBelow = sums.map((sum) => point.isBelow(sum));
  return isBelow.map((mask, at) => (at === 0 ? mask : mask.unless(isBelow[at - 1])));
}

/** Adding a rate to a sum this many times as large would distort it in f32. */
const TINY_SHARE = 2 ** -16;

function hasTinyRate(rates: Reals[]): Mask {
  return runningSums(rates)
    .map((sum, at) => rates[at].isAbove(0).and(rates[at].isBelow(sum.multiply(TINY_SHARE))))
    .reduce((any, each) => any.or(each));
}

/** Where a point lies so near one of the sums that their rounding in f32 could put it on the wrong side. */
function isNearAny(point: Reals, sums: readonly Reals[]): Mask {
  const margin = point.multiply((2 * sums.length + 16) * 2 ** -24);
  const [low, high] = [point.subtract(margin), point.add(margin)];
  return sums
    .map((sum) => low.isBelow(sum).xor(high.isBelow(sum)))
    .reduce((any, each) => any.or(each));
}

class Burst {
  private readonly isFiring: LaneCell<Mask>;
  private readonly isInterrupted: LaneCell<Mask>;
  private readonly isUnsound: LaneCell<Mask>;
  private readonly span: LaneCell<Reals>;
  private readonly elapsed: LaneCell<Reals>;
  /**
   * The host puts small rates first. A path that still meets a tiny one after larger ones changes for
   * good to a slower choice, which is made again in f64 wherever f32 leaves a doubt.
   */
  private readonly isCareful: LaneCell<Mask>;
  private readonly dither: LaneCell<Reals>;
  /** The first cells of arrays, with a place for each step. */
  private readonly random: Record<"exponential" | "uniform" | "spare" | "draw", LaneCell<Reals>>;

  constructor(
    private readonly kernel: KernelCode,
    private readonly method: BurstMethod,
  ) {
    const { cells } = kernel;
    [this.isFiring, this.isInterrupted, this.isUnsound] = cells.array("mask", 3);
    [this.span, this.elapsed, this.dither] = cells.array("real", 3);
    this.isCareful = cells.kept("mask");
    const array = (): LaneCell<Reals> => cells.array("real", method.steps)[0];
    this.random = { exponential: array(), uniform: array(), spare: array(), draw: array() };
  }

  write(): void {
    const { code } = this.kernel;
    const isAnyCareful = code.integer(0);
    this.forVectors((isOn) => {
      const { span, rates } = this.method.begin();
      const isCareful = this.isCareful.load().or(hasTinyRate(rates).and(isOn));
      this.isCareful.store(isCareful);
      isAnyCareful.assign(isAnyCareful.or(isCareful.and(isOn).any()));
      this.span.store(span);
      this.elapsed.store(span.constant(0));
      this.isFiring.store(isOn.and(this.kernel.isGoing.load()));
      for (const cell of [this.isInterrupted, this.isUnsound]) cell.store(Mask.of(code, false));
    });
    const steps = (isCareful: boolean) => () => code.subroutine(() => this.writeSteps(isCareful));
    code.when(isAnyCareful, steps(true), steps(false));
    this.forVectors((isOn) => {
      this.kernel.fail(this.isUnsound.load(), "badPropensity");
      const isInterrupted = this.isInterrupted.load();
      const hasHalted = isOn.and(this.kernel.isGoing.load()).unless(this.isFiring.load());
      const hasReachedEnd = hasHalted.unless(isInterrupted);
      this.method.end({ elapsed: this.elapsed.load(), hasReachedEnd, isInterrupted });
    });
  }

  /** Skips a vector in which no lane takes part. */
  private forVectors(body: (isOn: Mask) => void): void {
    const { kernel, method } = this;
    kernel.cells.forVectors(() => {
      const isOn = (method.isOn ?? kernel.isGoing).load();
      if (method.isOn) kernel.code.when(isOn.any(), () => body(isOn));
      else body(isOn);
    });
  }

  private writeSteps(isCareful: boolean): void {
    const { kernel, method, random } = this;
    this.forVectors((isOn) => {
      const generator = kernel.generator();
      this.dither.store(generator.dither);
      kernel.cells.forIndices(method.steps, (index) => {
        random.exponential.at(index).store(generator.draw().asReals());
        const draw = generator.draw();
        random.uniform.at(index).store(generator.uniformOf(draw));
        if (isCareful) random.draw.at(index).store(draw.asReals());
        if (!method.hasSpareUniform) return;
        random.spare.at(index).store(generator.uniformOf(generator.draw()));
      });
      generator.save(method.isOn && isOn);
      // In a loop of their own, more logarithms are under way at once.
      kernel.cells.forIndices(method.steps, (index) =>
        random.exponential.at(index).update((draw) => generator.exponential(draw.bits())),
      );
    });
    kernel.cells.forIndices(method.steps, (index) =>
      this.forVectors(() => this.writeStep(index, isCareful)),
    );
  }

  private writeStep(index: Scalar, isCareful: boolean): void {
    const drawn = (name: keyof Burst["random"]): Reals => this.random[name].at(index).load();
    const isFiring = this.isFiring.load();
    const before = this.elapsed.load();
    let goesOn = isFiring;
    // The wait of a lane that fires; and that of any lane, which takes more code and is seldom asked for.
    let firingWait: Reals;
    let anyWait: () => Reals;
    let duration: Reals | undefined;
    const elapsed = (): Reals => before.add(duration ?? firingWait);
    this.method.step({
      index,
      isFiring,
      before,
      demand: (areSound) => {
        if (!areSound) return;
        this.isUnsound.update((isUnsound) => isUnsound.or(isFiring.unless(areSound)));
        goesOn = goesOn.and(areSound);
      },
      wait: (total) => {
        const [hazard, mayWait] = [drawn("exponential"), goesOn];
        const left = this.span.load().subtract(before);
        const wait = hazard.divide(total);
        goesOn = mayWait.and(hazard.isBelow(total.multiply(left)));
        firingWait = wait.where(goesOn);
        // A total of -0 gives a wait of minus infinity.
        anyWait = () => left.min(wait.abs()).where(mayWait);
        return goesOn;
      },
      duration: () => (duration ??= anyWait()),
      elapsed,
      choose: ({ rates, sums, total }, only, bound) => {
        const point = drawn("uniform")
          .multiply(bound ?? total)
          .onlyWhere(only);
        if (!isCareful) return chosenBy(point, sums);
        const inDoubt = isNearAny(point, sums).and(this.isCareful.load());
        const chosen = chosenBy(point, sums).map((mask) => mask.variable());
        this.kernel.code.when(inDoubt.any(), () => {
          const wide = summed(rates.map((rate) => rate.widen()));
          const uniform = wideUniform(drawn("draw").bits(), this.dither.load());
          chosenBy(uniform.multiply(bound ?? wide.total), wide.sums).forEach((mask, at) =>
            chosen[at].assign(chosen[at].replaced(inDoubt, mask)),
          );
        });
        return chosen;
      },
      spareUniform: () => drawn("spare"),
      interrupt: (mask) => {
        this.isInterrupted.update((isInterrupted) => isInterrupted.or(mask));
        goesOn = goesOn.unless(mask);
      },
    });
    this.isFiring.store(goesOn);
    this.elapsed.store(elapsed());
  }
}

export function exactBurst(kernel: KernelCode, method: BurstMethod): void {
  new Burst(kernel, method).write();
}
