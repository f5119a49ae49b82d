// Composition-rejection (Slepoy, Thompson and Plimpton 2008). It is the direct method with another
// choice of the reaction, whose cost does not grow with the network:
// 1. Keep the reactions in groups by the size of their propensities. Each group has a cap.
// 2. Pick a reaction in proportion to its cap, and accept it with probability propensity / cap.
import { directWith } from "../../../backends/javascript/exact/direct-loop.js";
import { PowerGroups } from "../../../backends/javascript/exact/power-groups.js";
import { RunningTotal } from "../../../backends/javascript/exact/running-total.js";
import type { Selector } from "../../../backends/javascript/method.js";
import { overflowingRates } from "../../../model/failures.js";

/** Every rate is close to its cap, so few draws fail. */
class CompositionRejection extends RunningTotal implements Selector {
  private readonly groups = new PowerGroups(this.path.rates.length);

  override refresh(): void {
    super.refresh();
    this.groups.clear();
    this.path.rates.forEach((rate, reaction) => this.groups.place(reaction, rate));
  }

  override update(): void {
    super.update();
    const { rates, touched } = this.path;
    for (let at = 0; at < touched.length; at++) this.groups.place(touched[at], rates[touched[at]]);
  }

  choose(): number {
    const { groups } = this;
    if (groups.total === Infinity) throw overflowingRates(this.replicate.clock.time);
    for (;;) {
      const reaction = groups.pick(this.replicate.random.uniform() * groups.total);
      if (reaction >= 0 && groups.height < this.path.rates[reaction]) return reaction;
    }
  }
}

export const compositionRejection = directWith(CompositionRejection);
