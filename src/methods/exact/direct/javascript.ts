import { autoMethod } from "../../auto.js";
import type { KernelNamed } from "../../kernels.js";
import type {
  JavaScriptMethod,
  Selector,
  SelectorClass,
  Stepper,
  Stretch,
} from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { RateSums } from "../../../backends/javascript/exact/rate-sums.js";
import { canUnroll, UnrolledDirect } from "./unrolled.js";
import { ModifiedNextReaction } from "../modified-next-reaction/javascript.js";
import { Rejection } from "../rejection/javascript.js";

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
    private readonly replicate: Replicate,
    selectorClass: SelectorClass,
    private readonly discardsWaits = false,
  ) {
    this.paths = [new Path(replicate, { exact: true })];
    this.selector = new selectorClass(this.paths[0], replicate);
  }

  start(replicateIndex: number): void {
    this.selector.start?.(replicateIndex);
    this.hazard = this.replicate.random.exponential();
  }

  refresh(): void {
    this.selector.refresh();
  }

  advance({ until, turns }: Stretch): void {
    const { clock, random } = this.replicate;
    const { selector } = this;
    const path = this.paths[0];
    for (let turn = 0; turn < turns && !path.interrupted; turn++) {
      const wait = this.hazard / selector.total;
      const left = clock.until(until);
      if (wait > left) {
        const isDiscarded = this.discardsWaits && until === path.scheduler.nextCut;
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

export const direct: JavaScriptMethod<KernelNamed<"direct">> = {
  refuses: [],
  create(replicate, { delayAlgorithm = "rejection", isAuto }) {
    const method = isAuto ? autoMethod(replicate.job.network, "cpu").method : "direct";
    if (method === "rejection") return new Rejection(replicate);
    if (canUnroll(replicate.program)) return new UnrolledDirect(replicate);
    if (replicate.program.delayed.length === 0) return new Direct(replicate, RateSums);
    if (delayAlgorithm === "next-reaction") return new ModifiedNextReaction(replicate);
    return new Direct(replicate, RateSums, delayAlgorithm === "rejection");
  },
};
