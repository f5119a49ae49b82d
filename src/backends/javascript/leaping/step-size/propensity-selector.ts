// Tau selection by the change of each propensity. For propensity j, `drift` and `spread` are the
// μ_j and σ_j² of Gillespie and Petzold (2003).
import { leastChangesOf } from "../../../../model/analysis/kinetics/rate-laws.js";
import { type Coupling, couplingsOf } from "../../../../model/analysis/kinetics/couplings.js";
import { sumOf } from "../../../../numerics/statistics/weights.js";
import type { Formulas } from "../../compile/formulas.js";
import type { Path, Replicate } from "../../path/path.js";
import type { Program } from "../../compile/program.js";
import { Laws } from "../laws.js";
import { type TauSelector, timeToMove } from "./selector.js";

/**
 * What bounds the change of a propensity:
 * - `drift`: a share of their total, for its mean alone (Gillespie 2001);
 * - `total`: the same for its sd too (Gillespie and Petzold 2003);
 * - `propensity`: a share of itself, or its rate constant (Cao, Gillespie and Petzold 2006);
 * - `derivative`: a share of itself, or its least derivative (Harris and Clancy 2006).
 */
export type PropensityRule = "drift" | "total" | "propensity" | "derivative";

const leastChanges = {
  propensity: (program: Program): Formulas =>
    program.compile(leastChangesOf(program.dynamics.laws, false)),
  derivative: (program: Program): Formulas =>
    program.compile(leastChangesOf(program.dynamics.laws, true)),
};

function couplingsIn(program: Program): Coupling[][] {
  return couplingsOf(Laws.of(program).derivatives, program.network.reactions);
}

/** Bounds the change of each propensity. The cost grows with the pairs of coupled reactions. */
export class PropensitySelector implements TauSelector {
  private readonly laws: Laws;
  private readonly couplings: Coupling[][];
  private readonly leastChanges?: Formulas;
  private readonly least: Float64Array;
  private readonly derivatives: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
    private readonly epsilon: number,
    private readonly rule: PropensityRule,
  ) {
    const { program } = replicate;
    this.laws = Laws.of(program);
    this.couplings = program.once(couplingsIn);
    if (rule === "propensity" || rule === "derivative") {
      this.leastChanges = program.once(leastChanges[rule]);
    }
    this.least = new Float64Array(path.rates.length);
    this.derivatives = new Float64Array(this.laws.derivatives.length);
  }

  propose(rates: Float64Array, centring = 0): number {
    const { path, least, epsilon } = this;
    const { time } = this.replicate.clock;
    this.laws.derivativesAt(path.values, time, this.derivatives);
    this.leastChanges?.all(path.values, time, least);
    const total = sumOf(path.rates);
    let length = Infinity;
    for (let reaction = 0; reaction < rates.length; reaction++) {
      const own = Math.max(epsilon * path.rates[reaction], least[reaction] || 0);
      const bound = this.leastChanges ? own : epsilon * total;
      if (bound > 0) length = Math.min(length, this.timeFor(reaction, bound, rates, centring));
    }
    return length;
  }

  private timeFor(reaction: number, bound: number, rates: Float64Array, centring: number): number {
    let [drift, spread] = [0, 0];
    for (const { mover, terms } of this.couplings[reaction]) {
      let change = 0;
      for (const { derivative, amount } of terms) change += amount * this.derivatives[derivative];
      drift += change * rates[mover];
      spread += change * change * rates[mover];
    }
    return timeToMove(bound, drift, this.rule === "drift" ? 0 : spread, centring);
  }
}
