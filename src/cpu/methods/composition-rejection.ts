import { overflowingRates } from "../../methods/failures.js";
import { PowerGroups } from "../exact/power-groups.js";
import { RunningTotal } from "../exact/running-total.js";
import type { Method, Selector } from "../method.js";
import type { Path, Unit } from "../path.js";
import { Direct } from "./direct.js";

/** Slepoy, Thompson and Plimpton (2008). Every rate is close to its cap, so few draws fail. */
class CompositionRejection extends RunningTotal implements Selector {
  private readonly groups: PowerGroups;

  constructor(
    path: Path,
    private readonly unit: Unit,
  ) {
    super(path, unit.clock);
    this.groups = new PowerGroups(path.rates.length);
  }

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
    if (groups.total === Infinity) throw overflowingRates(this.unit.clock.time);
    for (;;) {
      const reaction = groups.pick(this.unit.random.uniform() * groups.total);
      if (reaction >= 0 && groups.height < this.path.rates[reaction]) return reaction;
    }
  }
}

export const compositionRejection: Method = {
  refuses: [],
  create: (unit) => new Direct(unit, CompositionRejection),
};
