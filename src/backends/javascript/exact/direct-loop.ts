// The loop of the direct method (Gillespie 1977), which its variants share. A `Selector` keeps the
// total propensity and picks the reaction. It may also keep extra accounts, such as a weight.
import type { JavaScriptMethod, Selector, Stepper, TimeWindow } from "../method.js";
import { Path, type Replicate } from "../path/path.js";

/**
 * Where a wait that a stop cuts short is drawn afresh, which is as exact as keeping its rest. At the
 * completions of delayed reactions Bratsun and others (2005) do so, and Cai (2007) does not.
 */
export type WaitsDiscarded = "never" | "at-cuts" | "always";

type SelectorClass<Own = Selector> = new (path: Path, replicate: Replicate) => Own;

export class Direct<Own extends Selector = Selector> implements Stepper {
  readonly paths: [Path];
  protected readonly selector: Own;
  /** The integral of the total propensity that is left until the next firing. */
  private hazard = NaN;

  constructor(
    private readonly replicate: Replicate,
    selectorClass: SelectorClass<Own>,
    private readonly discards: WaitsDiscarded = "never",
    allowance?: number,
  ) {
    this.paths = [new Path(replicate, { exact: true, allowance })];
    this.selector = new selectorClass(this.paths[0], replicate);
  }

  start(replicateIndex: number): void {
    this.selector.start?.(replicateIndex);
    this.hazard = this.replicate.random.exponential();
  }

  refresh(): void {
    this.selector.refresh();
  }

  advance({ until, iterations }: TimeWindow): void {
    const { clock, random } = this.replicate;
    const { selector } = this;
    const path = this.paths[0];
    for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
      const wait = this.hazard / selector.total;
      const left = clock.until(until);
      selector.wait?.(Math.min(wait, left), wait <= left);
      if (wait > left) {
        const isAtCut = this.discards === "at-cuts" && until === path.scheduler.nextCut;
        const isDiscarded = isAtCut || this.discards === "always";
        const rest = Math.max(this.hazard - selector.total * left, Number.MIN_VALUE);
        this.hazard = isDiscarded ? random.exponential() : rest;
        return clock.land(until);
      }
      clock.tick(wait);
      path.fire(selector.choose());
      selector.update();
      this.hazard = random.exponential();
    }
  }
}

/** The direct method with another choice of the reaction. */
export function directWith(selector: SelectorClass, discards?: WaitsDiscarded): JavaScriptMethod {
  return { create: (replicate) => new Direct(replicate, selector, discards) };
}
