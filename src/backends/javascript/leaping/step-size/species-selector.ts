// Tau selection by the change of each species: Cao, Gillespie and Petzold, J. Chem. Phys. 124,
// 044109 (2006). For species i, `drifts` and `spreads` hold μ_i and σ_i², the change scale is x_i /
// g_i, and `bounds` holds max(ε x_i / g_i, 1).
import { type ChangeTable, changeTable } from "../../../../compiler/compiled-model.js";
import { changeScalesOf } from "../../../../model/analysis/kinetics/rate-laws.js";
import { boundedChangesOf } from "../../../../model/effects.js";
import type { Formulas } from "../../compile/formulas.js";
import type { Path, Replicate } from "../../path/path.js";
import type { Program } from "../../compile/program.js";
import { type TauSelector, timeToMove } from "./selector.js";

interface ChangeScales {
  species: Int32Array;
  formulas: Formulas;
  changes: ChangeTable;
}

function scaleCompiler(atWorst: boolean): (program: Program) => ChangeScales {
  return (program) => {
    const { propensities, triggers } = program.dynamics;
    const events = program.network.events.map((event, at) => ({ ...event, trigger: triggers[at] }));
    const changeScales = changeScalesOf({
      laws: program.dynamics.laws,
      propensities,
      events,
      atWorst,
    });
    return {
      species: Int32Array.from(changeScales, ({ species }) => species),
      formulas: program.compile(changeScales.map(({ value }) => value)),
      changes: changeTable(program.network.reactions.map(boundedChangesOf)),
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
  private readonly drifts: Float64Array;
  private readonly spreads: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
    private readonly epsilon: number,
    orders: keyof typeof compilers = "atPresent",
  ) {
    const { length } = replicate.program.network.species;
    this.changeScales = replicate.program.once(compilers[orders]);
    this.values = new Float64Array(this.changeScales.species.length);
    this.bounds = new Float64Array(length).fill(Infinity);
    this.drifts = new Float64Array(length);
    this.spreads = new Float64Array(length);
  }

  propose(rates: Float64Array, centring = 0): number {
    const { species, formulas } = this.changeScales;
    const { values, bounds, drifts, spreads } = this;
    this.addUp(rates);
    formulas.all(this.path.values, this.replicate.clock.time, values);
    let length = Infinity;
    for (let at = 0; at < species.length; at++) {
      const each = species[at];
      bounds[each] = Math.max(this.epsilon * values[at], 1);
      length = Math.min(length, timeToMove(bounds[each], drifts[each], spreads[each], centring));
    }
    return length;
  }

  private addUp(rates: Float64Array): void {
    const { drifts, spreads } = this;
    const { starts, items, amounts } = this.changeScales.changes;
    for (let species = 0; species < drifts.length; species++)
      drifts[species] = spreads[species] = 0;
    for (let reaction = 0; reaction < rates.length; reaction++) {
      for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
        const flow = amounts[at] * rates[reaction];
        drifts[items[at]] += flow;
        spreads[items[at]] += amounts[at] * flow;
      }
    }
  }
}
