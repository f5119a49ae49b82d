// Steps through the leaps of a fixed grid, from one output or breakpoint (a cut) to the next.
import { type LeapGrid, type LeapRun, leapRuns } from "../../../methods/leaping/grid.js";

export class LeapCursor {
  /** The length and the end of the present leap. */
  length = NaN;
  end = NaN;
  private cut = NaN;
  private runs: LeapRun[] = [];
  private run = 0;
  private runStart = NaN;
  private leap = 0;

  constructor(private readonly grid: LeapGrid) {}

  reset(): void {
    this.cut = NaN;
  }

  /** Lays out the leaps from `now`, a leap's end, unless they already lead to `cut`. */
  aim(now: number, cut: number): void {
    if (cut === this.cut) return;
    this.cut = cut;
    this.runs = now < cut ? leapRuns(now, cut, this.grid) : [{ end: cut, leaps: 1 }];
    this.enter(0, now);
  }

  /** Moves on to the next leap; false if the cut has been reached. */
  next(): boolean {
    const { end, leaps } = this.runs[this.run];
    if (this.leap < leaps) this.place(this.leap + 1);
    else if (this.run + 1 < this.runs.length) this.enter(this.run + 1, end);
    else this.reset();
    return !Number.isNaN(this.cut);
  }

  private enter(run: number, start: number): void {
    this.run = run;
    this.runStart = start;
    this.length = (this.runs[run].end - start) / this.runs[run].leaps;
    this.place(1);
  }

  private place(leap: number): void {
    const { end, leaps } = this.runs[this.run];
    this.leap = leap;
    this.end = leap === leaps ? end : this.runStart + leap * this.length;
  }
}
