// The time of a replicate, and its count of steps.
import { SAME_MOMENT } from "../../model/analysis/switches/switching-timer.js";

/** A replicate's time, in two words, so that waits too short to change one double still add up. */
export class Clock {
  time = 0;
  /** The events and leaps that the replicate has taken. */
  steps = 0;
  /** The iterations that took no step, such as a thinned candidate or a stop for an event. */
  idleIterations = 0;
  private lag = 0;

  /** The time left until `moment`. */
  until(moment: number): number {
    return moment - this.time - this.lag;
  }

  tick(wait: number): void {
    const addend = wait + this.lag;
    const sum = this.time + addend;
    this.lag = addend - (sum - this.time);
    this.time = sum;
  }

  land(moment: number): void {
    this.time = moment;
    this.lag = 0;
  }

  /** Whether `moment` has come, or is set apart from now by rounding alone. */
  hasReached(moment: number): boolean {
    return moment - this.time <= SAME_MOMENT * this.time;
  }
}
