// Martingale control variates. Backenköhler, Bortolussi and Wolf (arXiv:1905.00854) build such controls
// from moment equations; here their weights depend on the state. It is the direct loop with accounts:
// 1. For each reaction, sum its firings less the integral of its propensity a_r. That has mean 0.
// 2. At the edge of each panel, weigh these sums and add them to the controls (src/backends/host/controls.ts).
//
// A rate that varies is thinned, and its integral is not known. A wait then counts at the rate with
// which it began, and a candidate adds the change since then over the total rate of candidates.
// Together these have the mean of the integral, and next to no noise of their own.
import { PathControls } from "../../../backends/host/controls.js";
import { Direct } from "../../../backends/javascript/exact/direct-loop.js";
import { RateSums } from "../../../backends/javascript/exact/rate-sums.js";
import type { JavaScriptMethod, TimeWindow } from "../../../backends/javascript/method.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import { Trait } from "../../../compiler/compiled-model.js";
import type { MartingaleKernel } from "./definition.js";

/** A step integrates only the rates that it changes, so a large network costs no more for each firing. */
class CompensatedChoice extends RateSums {
  readonly controls: PathControls;
  /** By reaction, the rate that is not yet integrated, and since when. A rate that varies stands here as 0. */
  private readonly held: Float64Array;
  private readonly since: Float64Array;
  /** The rates that vary, as they were when the wait began. */
  private readonly atStart: Float64Array;
  /** The time since the panel began. */
  private elapsed = 0;
  private chosen = 0;
  private stepsBefore = 0;

  constructor(path: Path, replicate: Replicate) {
    super(path, replicate);
    const { job, program } = replicate;
    this.controls = new PathControls(job.kernel as MartingaleKernel, program, path.values);
    this.held = new Float64Array(path.rates.length);
    this.since = new Float64Array(path.rates.length);
    this.atStart = new Float64Array(program.varying.length);
  }

  start(): void {
    this.controls.reset();
    this.elapsed = 0;
    this.since.fill(0);
  }

  override refresh(): void {
    for (let reaction = 0; reaction < this.held.length; reaction++) this.integrate(reaction);
    super.refresh();
  }

  override update(): void {
    const { touched } = this.path;
    if (this.replicate.clock.steps > this.stepsBefore) {
      this.controls.martingales[this.chosen]++;
      this.controls.firings[this.chosen]++;
    }
    for (let at = 0; at < touched.length; at++) this.integrate(touched[at]);
    super.update();
  }

  wait(duration: number): void {
    const { varying } = this.replicate.program;
    this.elapsed += duration;
    for (let at = 0; at < varying.length; at++) {
      this.atStart[at] = this.path.varyingRate(varying[at]);
      this.controls.martingales[varying[at]] -= this.atStart[at] * duration;
    }
  }

  override choose(): number {
    const { program, clock } = this.replicate;
    const { varying } = program;
    for (let at = 0; at < varying.length; at++) {
      const change = this.path.varyingRate(varying[at]) - this.atStart[at];
      this.controls.martingales[varying[at]] -= change / this.total;
    }
    this.stepsBefore = clock.steps;
    return (this.chosen = super.choose());
  }

  passEdges(): void {
    const { controls } = this;
    while (controls.isAtEdge(this.replicate.clock)) {
      for (let reaction = 0; reaction < this.held.length; reaction++) this.integrate(reaction);
      this.since.fill((this.elapsed = 0));
      controls.passEdge();
    }
  }

  private integrate(reaction: number): void {
    const { held, since, elapsed } = this;
    this.controls.martingales[reaction] -= held[reaction] * (elapsed - since[reaction]);
    since[reaction] = elapsed;
    const varies = this.replicate.program.traits[reaction] & Trait.varies;
    held[reaction] = varies ? 0 : this.path.rates[reaction];
  }
}

/** The driver has settled the path before either call, so a panel begins after the events at its edge. */
class Compensated extends Direct<CompensatedChoice> {
  override advance(timeWindow: TimeWindow): void {
    this.selector.passEdges();
    const until = Math.min(timeWindow.until, this.selector.controls.nextEdge);
    super.advance(until === timeWindow.until ? timeWindow : { ...timeWindow, until });
  }

  observe(out: Float64Array): void {
    this.selector.passEdges();
    this.paths[0].observe(out);
  }
}

export const martingale: JavaScriptMethod<"martingale"> = {
  create: (replicate) => new Compensated(replicate, CompensatedChoice),
};
