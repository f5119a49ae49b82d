// Tau selection by the change of each species: Cao, Gillespie and Petzold, J. Chem. Phys. 124,
// 044109 (2006). For species i, `drift` and `spread` are μ_i and σ_i², the change scale is x_i /
// g_i, and `bounds` holds max(ε x_i / g_i, 1).
import { changeScalesOf } from "../../../../model/analysis/kinetics/rate-laws.js";
import { boundedChangesOf } from "../../../../model/effects.js";
import type { Formulas } from "../../../../compiler/float64/formulas.js";
import type { Path, Replicate } from "../../path/path.js";
import type { Program } from "../../../../compiler/float64/program.js";
import { type FlowTable, flowTable } from "../flow-table.js";
import { paceOf, type TauSelector } from "./selector.js";

interface ChangeScales {
  formulas: Formulas;
  /** A row for each formula. */
  flows: FlowTable;
}

function scaleCompiler(atWorst: boolean): (program: Program) => ChangeScales {
  return (program) => {
    const { laws, propensities, triggers } = program.dynamics;
    const reactions = laws.map((law, at) => ({ law, propensity: propensities[at] }));
    const events = program.network.events.map((event, at) => ({ ...event, trigger: triggers[at] }));
    const changeScales = changeScalesOf({ reactions, events }, atWorst);
    return {
      formulas: program.compile(changeScales.map(({ value }) => value)),
      flows: flowTable(
        program.network.reactions.map(boundedChangesOf),
        changeScales.map(({ species }) => species),
      ),
    };
  };
}

const compilers = { atPresent: scaleCompiler(false), atWorst: scaleCompiler(true) };

/** Bounds the change of each species that a rate reads (Cao, Gillespie and Petzold 2006). */
export class SpeciesSelector implements TauSelector {
  /** How far each species may move in a leap, as of the last proposal; Infinity if no rate reads it. */
  readonly bounds: Float64Array;
  private readonly changeScales: ChangeScales;
  private readonly values: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
    private readonly epsilon: number,
    orders: keyof typeof compilers = "atPresent",
  ) {
    const { length } = replicate.program.network.species;
    this.changeScales = replicate.program.once(compilers[orders]);
    this.values = new Float64Array(this.changeScales.formulas.count);
    this.bounds = new Float64Array(length).fill(Infinity);
  }

  propose(rates: Float64Array, centring = 0): number {
    const { species, starts, items, amounts } = this.changeScales.flows;
    const { values, bounds, epsilon } = this;
    this.changeScales.formulas.all(this.path.values, this.replicate.clock.time, values);
    let fastest = 0;
    for (let row = 0, at = 0; row < species.length; row++) {
      let drift = 0;
      let spread = 0;
      for (const end = starts[row + 1]; at < end; at++) {
        const flow = amounts[at] * rates[items[at]];
        drift += flow;
        spread += amounts[at] * flow;
      }
      const bound = epsilon * values[row] > 1 ? epsilon * values[row] : 1;
      bounds[species[row]] = bound;
      const pace = paceOf(bound, drift, spread, centring);
      if (pace > fastest) fastest = pace;
    }
    return 1 / fastest;
  }
}
