// The direct method (Gillespie 1977) in WebAssembly. A wait that passes the limit is thrown away, which
// is exact because waits have no memory.
//
// Rates that vary with time are thinned (Lewis and Shedler 1979): candidates come at a rate that bounds
// the total over the panel, and fire with the true rates at their own time. A lane halts when it starts
// a delayed reaction, and the host makes the completion its next limit (Anderson 2007, algorithm 4).
import { type Mask, type Reals, sumOfReals } from "../../../backends/wasm/assembler/vectors.js";
import type { WasmMethod } from "../../../backends/wasm/method.js";
import type { LaneCell } from "../../../backends/wasm/printer/cells.js";
import type { KernelCode } from "../../../backends/wasm/printer/kernel-code.js";
import type { PathCode } from "../../../backends/wasm/printer/path-code.js";
import {
  endAtLimit,
  exactBurst,
  type ExactStep,
  summed,
} from "../../../backends/wasm/steps/exact-burst.js";
import { StepDraws } from "../../../backends/wasm/steps/firing-draws.js";
import { BurstTrace } from "../../../backends/wasm/steps/trace.js";
import { propensityBoundsOf } from "../../../compiler/float32/propensity-bounds.js";
import type { Expression } from "../../../model/expression.js";

/**
 * A lane idles for half a burst at each stop, and each burst costs about two steps more. So bursts are
 * short where events, delays or panels bring many stops.
 */
const [SHORT_BURST, LONG_BURST] = [16, 32];

/** A rate that should touch 0 may come out this share of its bound below it. */
const ROUNDING = 2 ** -18;

interface Firing {
  /** For each reaction, the lanes in which it fires. */
  chosen: Mask[];
  fires: Mask;
  /** For each reaction, what the step adds to the integral of its propensity, or an unbiased estimate of that. */
  integrals(): Reals[];
}

export interface BurstOptions {
  /** For a leap that falls back on exact steps: the lanes that take them, and how many. */
  fallback?: { isOn: LaneCell<Mask>; steps: number };
  /** For extra accounts. The path then stops at every stop of the timetable. */
  onStep?(firing: Firing): void;
}

function steadyStep(path: PathCode, step: ExactStep): Firing {
  const formulas = path.formulas();
  const { rates, areSound } = formulas.propensities();
  step.demand(areSound);
  const sums = summed(rates);
  const fires = step.wait(sums.total);
  path.watchRates(formulas, step.duration);
  const integrals = (): Reals[] => rates.map((rate) => rate.multiply(step.duration()));
  return { chosen: step.choose(sums, fires), fires, integrals };
}

/** `start` is the time at which the burst began. */
function thinnedStep(
  kernel: KernelCode,
  path: PathCode,
  step: ExactStep,
  { bounds, start }: { bounds: Expression[]; start: LaneCell<Reals> },
): Firing {
  // The bounds read no smooth signal's own value, so the time is first asked for after the wait.
  const formulas = path.formulas(() => start.load().add(step.elapsed()));
  const upper = formulas.rates(bounds);
  step.demand(upper.areSound);
  const bound = sumOfReals(upper.rates);
  const comesInTime = step.wait(bound);
  // A rate that has turned negative brings no candidate, so the rates are checked at the limit too.
  const duration = step.duration();
  const { rates, areSound } = formulas.propensities((at) => upper.rates[at].multiply(-ROUNDING));
  step.demand(areSound);
  const isCandidate = areSound ? comesInTime.and(areSound) : comesInTime;
  path.watchRates(formulas, () => duration);
  const chosen = step.choose(summed(rates), isCandidate, bound);
  const fires = chosen.reduce((any, each) => any.or(each));
  kernel.count("refused", isCandidate.unless(fires));
  // See src/methods/weighted/martingale/javascript.ts.
  const integrals = (): Reals[] => {
    const atStart = path.formulas(() => start.load().add(step.before));
    return path.propensities.map((propensity, at) => {
      if (!kernel.model.network.signals.isSmooth(propensity)) return rates[at].multiply(duration);
      const first = atStart.real(propensity, 0);
      const change = rates[at].subtract(first).divide(bound).where(isCandidate);
      return first.multiply(duration).add(change);
    });
  };
  return { chosen, fires, integrals };
}

/** A burst of the direct method. */
export function directBurst(
  kernel: KernelCode,
  path: PathCode,
  { fallback, onStep }: BurstOptions = {},
): void {
  const { network } = kernel.model;
  const thinning = path.propensities.some(network.signals.isSmooth) && {
    bounds: propensityBoundsOf(network),
    start: kernel.cells.temporary("real"),
  };
  const draws = new StepDraws(kernel, path);
  const stopsOften = thinning || onStep || draws.halts || network.events.length > 0;
  const steps = stopsOften ? SHORT_BURST : LONG_BURST;
  const trace = fallback || onStep ? undefined : BurstTrace.of(kernel, path, steps);
  exactBurst(kernel, {
    steps,
    hasSpareUniform: draws.hasSpareUniform,
    ...fallback,
    begin() {
      const now = (): Reals => kernel.timePassed().narrow();
      if (thinning) thinning.start.store(now());
      trace?.begin();
      const { rates } = path.formulas(now).propensities();
      return { span: kernel.timeLeft().narrow(), rates };
    },
    step(step) {
      const firing = thinning ? thinnedStep(kernel, path, step, thinning) : steadyStep(path, step);
      const { chosen, fires } = firing;
      onStep?.(firing);
      trace?.note(step);
      path.fire(chosen);
      draws.follow(step, chosen);
      kernel.count("steps", fires);
      if (fallback) kernel.count("exact", fires);
      const triggersChanged = path.triggersChanged();
      if (triggersChanged) step.interrupt(triggersChanged.and(fires));
    },
    end(outcome) {
      endAtLimit(kernel, outcome);
      trace?.end();
    },
  });
}

export const direct: WasmMethod<"direct"> = () => ({
  round: (kernel, [path]) => directBurst(kernel, path),
});
