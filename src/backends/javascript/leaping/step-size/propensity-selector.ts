// Tau selection by the change of each propensity. For propensity j, `drift` and `spread` are the
// μ_j and σ_j² of Gillespie and Petzold (2003).
import { type IndexLists, packLists } from "../../../../model/analysis/dependencies.js";
import { leastChangesOf } from "../../../../model/analysis/kinetics/rate-laws.js";
import { couplingsOf } from "../../../../model/analysis/kinetics/couplings.js";
import type { Formulas } from "../../../../compiler/float64/formulas.js";
import type { Path, Replicate } from "../../path/path.js";
import type { Program } from "../../../../compiler/float64/program.js";
import { Laws } from "../laws.js";
import { paceOf, type TauSelector } from "./selector.js";

/**
 * What bounds the change of a propensity:
 * - `drift`: a share of their total, for its mean alone (Gillespie 2001);
 * - `total`: the same for its sd too (Gillespie and Petzold 2003);
 * - `propensity`: a share of itself, or its rate constant (Cao, Gillespie and Petzold 2006);
 * - `derivative`: a share of itself, or its least derivative (Harris and Clancy 2006).
 */
export type PropensityRule = "drift" | "total" | "propensity" | "derivative";

function leastChangesBy(derivative: boolean): (program: Program) => Formulas {
  return (program) => program.compile(leastChangesOf(program.dynamics.laws, derivative));
}

const leastChanges = { propensity: leastChangesBy(false), derivative: leastChangesBy(true) };

/** For each reaction its movers, and for each of those in turn the derivatives and their amounts. */
interface Couplings {
  movers: IndexLists;
  terms: IndexLists;
  amounts: Float64Array;
}

function couplingsIn(program: Program): Couplings {
  const couplings = couplingsOf(Laws.of(program).derivatives, program.network.reactions);
  const terms = couplings.flat().map((coupling) => coupling.terms);
  return {
    movers: packLists(couplings.map((own) => own.map(({ mover }) => mover))),
    terms: packLists(terms.map((own) => own.map(({ derivative }) => derivative))),
    amounts: Float64Array.from(terms.flat(), ({ amount }) => amount),
  };
}

/** Bounds the change of each propensity. The cost grows with the pairs of coupled reactions. */
export class PropensitySelector implements TauSelector {
  private readonly laws: Laws;
  private readonly couplings: Couplings;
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
    const { path, least, epsilon, derivatives, leastChanges } = this;
    const { movers, terms, amounts } = this.couplings;
    const { time } = this.replicate.clock;
    this.laws.derivativesAt(path.values, time, derivatives);
    leastChanges?.all(path.values, time, least);
    const noise = this.rule === "drift" ? 0 : 1;
    let total = 0;
    for (let reaction = 0; reaction < rates.length; reaction++) total += path.rates[reaction];
    let fastest = 0;
    for (let reaction = 0, pair = 0, term = 0; reaction < rates.length; reaction++) {
      let drift = 0;
      let spread = 0;
      for (const last = movers.starts[reaction + 1]; pair < last; pair++) {
        let change = 0;
        for (const end = terms.starts[pair + 1]; term < end; term++)
          change += amounts[term] * derivatives[terms.items[term]];
        const flow = change * rates[movers.items[pair]];
        drift += flow;
        spread += change * flow;
      }
      const share = epsilon * (leastChanges ? path.rates[reaction] : total);
      const bound = least[reaction] > share ? least[reaction] : share;
      const pace = bound > 0 ? paceOf(bound, drift, noise * spread, centring) : 0;
      if (pace > fastest) fastest = pace;
    }
    return 1 / fastest;
  }
}
