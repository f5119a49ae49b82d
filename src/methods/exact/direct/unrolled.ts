// The stepper of the unrolled direct method. The generated loop (loop.ts) does all that is frequent,
// and returns here for the rest: a delay, a burst that reads counts, a changed trigger, or a candidate that has to be thinned.
import { Trait } from "../../../compiler/compiled-model.js";
import { isSameMoment } from "../../../model/analysis/switches/switching-timer.js";
import { overflowingRates } from "../../../model/failures.js";
import type { FiringDrawer } from "../../../backends/host/firing-draws.js";
import type { Stepper, TimeWindow } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import type { UnrolledLoop } from "./loop.js";
import { type LoopState, Outcome, Port } from "./loop-port.js";

/** A new window of bounds costs about as much as this many returns from the loop. */
const DOUBTS_PER_WINDOW = 8;

export class UnrolledDirect implements Stepper {
  readonly paths: [Path];
  readonly recordsInPassing: boolean;
  private readonly state: LoopState;
  /** The values that the remembered functions were computed with. */
  private readonly inputs: Float64Array;
  /** Whether the path is as the driver last settled it. */
  private isSettled = false;

  /** `discardsWaits` draws a wait afresh at each completion, as in direct-loop.ts. */
  constructor(
    private readonly replicate: Replicate,
    private readonly unrolled: UnrolledLoop,
    private readonly discardsWaits: boolean,
  ) {
    const { stepsOdePart, remembered } = unrolled;
    const options = { stepsOdePart, completesDelays: true, allowance: DOUBTS_PER_WINDOW };
    const path = new Path(replicate, { exact: true, ...options });
    this.paths = [path];
    this.recordsInPassing = unrolled.recordsInPassing;
    this.inputs = new Float64Array(remembered.inputs.length);
    const { observables } = replicate.program;
    const { times, entries } = replicate.outputs;
    const observed = new Float64Array(observables.count);
    this.state = {
      values: path.values,
      random: replicate.random,
      port: new Float64Array(Port.size),
      exitTraits: 0,
      outputs: replicate.outputs,
      wasTrue: path.scheduler.events?.wasTrue ?? new Uint8Array(0),
      table: new Float64Array(remembered.words),
      box: path.scheduler.enclosure?.box ?? new Float64Array(0),
      record(output) {
        observables.all(path.values, times[output], observed);
        entries.set(observed, output * observed.length);
      },
      drawBurst: (reaction) =>
        (path.scheduler.drawer as FiringDrawer).amountsOf(
          reaction,
          replicate.clock.time + this.state.port[Port.elapsed],
        ),
    };
    this.state.port[Port.stamp] = 1;
  }

  start(): void {
    this.drawHazard();
  }

  refresh(): void {
    const { state, inputs } = this;
    const { enclosure } = this.paths[0].scheduler;
    const places = this.unrolled.remembered.inputs;
    for (let at = 0; at < places.length; at++) {
      if (!Object.is(inputs[at], state.values[places[at]])) state.port[Port.stamp]++;
      inputs[at] = state.values[places[at]];
    }
    state.port[Port.step] = enclosure?.isActive ? enclosure.step : 0;
    state.exitTraits =
      Trait.delayed | Trait.bursts | Trait.unsettles | (enclosure?.isActive ? 0 : Trait.steers);
    this.isSettled = true;
  }

  advance({ until, iterations }: TimeWindow): void {
    const { port } = this.state;
    const path = this.paths[0];
    const { delays, odePart, enclosure } = path.scheduler;
    for (let left = iterations; left > 0 && !path.interrupted; left--) {
      const due = delays ? delays.next : Infinity;
      const stop = due < until && !isSameMoment(until, due) ? due : until;
      odePart?.moveToNow();
      left -= this.run(stop, left);
      if (port[Port.outcome] === Outcome.missedStep) {
        // The step is taken as it was drawn, with the same bounds. Only then may the window end.
        enclosure?.solveStep(port[Port.missed]);
        this.run(stop, 1);
        port[Port.missed] = 0;
        path.interrupted = true;
      }
      if (port[Port.outcome] !== Outcome.landed) this.follow(port[Port.outcome]);
      else if (stop === until) return;
      else {
        path.completeDelays();
        if (this.discardsWaits) this.drawHazard();
      }
      this.isSettled = false;
    }
  }

  /** Runs the loop towards `stop`, and moves the clock. Gives the number of steps. */
  private run(stop: number, iterations: number): number {
    const { clock } = this.replicate;
    const { port } = this.state;
    port[Port.start] = clock.time;
    port[Port.span] = Math.max(0, clock.until(stop));
    port[Port.elapsed] = 0;
    const steps = this.unrolled.loop(this.state, iterations);
    clock.steps += steps;
    if (steps > 0) this.isSettled = false;
    if (port[Port.outcome] === Outcome.landed) clock.land(stop);
    else clock.tick(port[Port.elapsed]);
    return steps;
  }

  private follow(outcome: number): void {
    const path = this.paths[0];
    if (outcome === Outcome.iterationsUp) return;
    if (outcome === Outcome.leavingBox || outcome === Outcome.missedStep) {
      path.interrupted = true;
      return;
    }
    if (outcome === Outcome.doubtful) path.tryDoubtful();
    else if (outcome === Outcome.fired) path.noteFiring(this.state.port[Port.reaction]);
    else if (outcome === Outcome.triggered) path.interrupted = true;
    else {
      path.checkCounts();
      // Settling names a bad rate, and renews a bound that the counts have outgrown.
      if (this.isSettled) throw overflowingRates(this.replicate.clock.time);
      path.interrupted = true;
    }
    this.drawHazard();
  }

  private drawHazard(): void {
    this.state.port[Port.hazard] = this.replicate.random.exponential();
  }
}
