import { autoMethod } from "../../methods/auto.js";
import type { KernelNamed } from "../../methods/kernels.js";
import type { Method, Selector, SelectorClass, Stepper, Stretch } from "../method.js";
import { Path, type Unit } from "../path.js";
import { RateSums } from "../rate-sums.js";
import { canUnroll, UnrolledDirect } from "./direct-unrolled.js";
import { ModifiedNextReaction } from "./modified-next-reaction.js";
import { Rejection } from "./rejection.js";

/**
 * Gillespie's (1977) direct method. At a completion of a delayed reaction, the rejection form
 * (Bratsun et al. 2005) discards its wait, and Cai's (2007) form keeps what is left of it.
 */
export class Direct implements Stepper {
  readonly paths: [Path];
  private readonly selector: Selector;
  /** The integral of the total rate that is left until the next firing. */
  private hazard = NaN;

  constructor(
    private readonly unit: Unit,
    selectorClass: SelectorClass,
    private readonly discardsWaits = false,
  ) {
    this.paths = [new Path(unit, { exact: true })];
    this.selector = new selectorClass(this.paths[0], unit);
  }

  start(unitIndex: number): void {
    this.selector.start?.(unitIndex);
    this.hazard = this.unit.random.exponential();
  }

  refresh(): void {
    this.selector.refresh();
  }

  advance({ until, turns }: Stretch): void {
    const { clock, random } = this.unit;
    const { selector } = this;
    const path = this.paths[0];
    for (let turn = 0; turn < turns && !path.interrupted; turn++) {
      const wait = this.hazard / selector.total;
      const left = clock.until(until);
      if (wait > left) {
        const isDiscarded = this.discardsWaits && until === path.agenda.nextCut;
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

export const direct: Method<KernelNamed<"direct">> = {
  refuses: [],
  create(unit, { delayAlgorithm = "rejection", isAuto }) {
    const method = isAuto ? autoMethod(unit.job.network, "cpu").method : "direct";
    if (method === "rejection") return new Rejection(unit);
    if (canUnroll(unit.program)) return new UnrolledDirect(unit);
    if (unit.program.delayed.length === 0) return new Direct(unit, RateSums);
    if (delayAlgorithm === "next-reaction") return new ModifiedNextReaction(unit);
    return new Direct(unit, RateSums, delayAlgorithm === "rejection");
  },
};
