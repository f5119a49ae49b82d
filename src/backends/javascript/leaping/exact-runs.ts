// The runs of exact steps that a leaping method takes where a leap would gain nothing. They are
// taken by the direct method's own stepper, on the same path, and so at its speed.
import { direct } from "../../../methods/exact/direct/javascript.js";
import type { Stepper, TimeWindow } from "../method.js";
import type { Path, Replicate } from "../path/path.js";

export class ExactRuns {
  /** The leaps must move this path too. */
  readonly path: Path;
  /** The steps that the present run has yet to take. */
  left = 0;
  private readonly stepper: Stepper;
  private readonly timeWindow: TimeWindow = { until: NaN, cut: NaN, iterations: 0 };
  /** The steps on the clock when the stepper last knew the path's rates. */
  private knownAt = 0;

  constructor(private readonly replicate: Replicate) {
    this.stepper = direct.create(replicate, { name: "direct" });
    [this.path] = this.stepper.paths;
  }

  start(replicateIndex: number): void {
    this.left = 0;
    this.stepper.start?.(replicateIndex);
  }

  refresh(): void {
    this.knownAt = this.replicate.clock.steps;
    this.stepper.refresh?.();
  }

  /**
   * Starts a run. If a leap has moved the counts, or rates have taken the place of their bounds, it
   * interrupts the path, so that the driver works them out again first.
   */
  begin(steps: number): void {
    const { clock, program } = this.replicate;
    this.left = steps;
    if (clock.steps !== this.knownAt || program.varying.length > 0) this.path.interrupted = true;
  }

  /** Goes on with the run, up to `until` at the most. The caller must then return to the driver. */
  advance({ cut, iterations }: TimeWindow, until: number): void {
    const { clock, tallies } = this.replicate;
    const { timeWindow } = this;
    const before = clock.steps;
    timeWindow.until = until;
    timeWindow.cut = cut;
    timeWindow.iterations = Math.min(iterations, this.left) | 0;
    this.stepper.advance(timeWindow);
    this.knownAt = clock.steps;
    this.left -= clock.steps - before;
    tallies.exact += clock.steps - before;
  }
}
