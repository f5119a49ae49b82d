// The right-hand side and the Jacobian of a path's ODE part.
import type { ChangeTable } from "../../../compiler/compiled-model.js";
import { cached } from "../../../model/cache.js";
import { badDerivative } from "../../../model/failures.js";
import { packLists } from "../../../model/analysis/dependencies.js";
import { differentiator, isZero } from "../../../model/analysis/derivative.js";
import { type Expression, nodesOf } from "../../../model/expression.js";
import { termSizer } from "../../../model/analysis/term-size.js";
import type { OdeSystem, SparseMatrix } from "../../../numerics/ode/system.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";

interface OdeTable {
  /** Where each component of the system lies in a path's values, and the reverse. */
  places: Int32Array;
  components: Map<number, number>;
  /** For each flux, the components that it changes. */
  changes: ChangeTable;
}

function odeTableOf({ dynamics: { fluxes }, layout }: Program): OdeTable {
  const components = new Map<number, number>();
  const lists = fluxes.map(({ changes }) =>
    changes.map(({ target }) =>
      cached(components, layout.placeOfSlot(target), () => components.size),
    ),
  );
  const amounts = Float64Array.from(
    fluxes.flatMap(({ changes }) => changes.map(({ amount }) => amount)),
  );
  return {
    places: Int32Array.from(components.keys()),
    components,
    changes: { ...packLists(lists), amounts },
  };
}

/** Entry i of the Jacobian is `amounts[i]` times the derivative numbered `sources[i]`. */
interface JacobianTable extends Omit<SparseMatrix, "entries"> {
  derivatives: Formulas;
  sources: number[];
  amounts: number[];
}

function jacobianTableOf(program: Program): JacobianTable {
  const { components, changes } = program.once(odeTableOf);
  const derivatives: Expression[] = [];
  const [rows, columns, sources, amounts]: number[][] = [[], [], [], []];
  const differentiators = new Map<number, (expression: Expression) => Expression>();
  program.dynamics.fluxes.forEach(({ rate }, flux) => {
    const seen = new Set<number>();
    for (const node of nodesOf([rate])) {
      if (!("index" in node)) continue;
      const column = components.get(program.layout.placeOfSlot(node));
      if (column === undefined || seen.has(column)) continue;
      seen.add(column);
      const derivative = cached(differentiators, column, () => differentiator(node))(rate);
      if (isZero(derivative)) continue;
      for (let at = changes.starts[flux]; at < changes.starts[flux + 1]; at++) {
        rows.push(changes.items[at]);
        columns.push(column);
        sources.push(derivatives.length);
        amounts.push(changes.amounts[at]);
      }
      derivatives.push(derivative);
    }
  });
  const places = { rows: Int32Array.from(rows), columns: Int32Array.from(columns) };
  return { ...places, derivatives: program.compile(derivatives), sources, amounts };
}

function fluxSizesOf(program: Program): Formulas {
  const sizeOf = termSizer();
  return program.compile(program.dynamics.fluxes.map(({ rate }) => sizeOf(rate)));
}

/** A path's differential equations. Every evaluation overwrites the values of the path's ODE part. */
export class OdePartSystem implements OdeSystem {
  readonly size: number;
  readonly places: Int32Array;
  /** The time that the solver calls 0, so that short steps after a late event keep their digits. */
  origin = 0;
  private readonly changes: ChangeTable;
  private readonly fluxes: Float64Array;

  constructor(
    private readonly program: Program,
    private readonly values: Float64Array,
    /** How far below 0 the solver's error may carry a component. */
    private readonly undershootOf: (component: number) => number,
  ) {
    ({ places: this.places, changes: this.changes } = program.once(odeTableOf));
    this.size = this.places.length;
    this.fluxes = new Float64Array(program.fluxes.count);
  }

  derivative(time: number, state: Float64Array, out: Float64Array): void {
    const { fluxes } = this;
    const { starts, items, amounts } = this.changes;
    this.load(state);
    this.program.fluxes.all(this.values, this.origin + time, fluxes);
    out.fill(0);
    for (let flux = 0; flux < fluxes.length; flux++) {
      if (Number.isNaN(fluxes[flux])) fluxes[flux] = this.fluxAtFloor(flux, time);
      for (let at = starts[flux]; at < starts[flux + 1]; at++)
        out[items[at]] += amounts[at] * fluxes[flux];
    }
  }

  termSizes(time: number, state: Float64Array): Float64Array {
    const { starts, items, amounts } = this.changes;
    const [ofFluxes, sizes] = [new Float64Array(this.fluxes.length), new Float64Array(this.size)];
    this.load(state);
    this.program.once(fluxSizesOf).all(this.values, this.origin + time, ofFluxes);
    ofFluxes.forEach((size, flux) => {
      if (!(size < Infinity)) return;
      for (let at = starts[flux]; at < starts[flux + 1]; at++) {
        sizes[items[at]] += Math.abs(amounts[at]) * size;
      }
    });
    return sizes;
  }

  jacobian(time: number, state: Float64Array): SparseMatrix {
    const { rows, columns, derivatives, sources, amounts } = this.program.once(jacobianTableOf);
    const computed = new Float64Array(derivatives.count);
    this.load(state);
    derivatives.all(this.values, this.origin + time, computed);
    // A derivative may be infinite where its law is not, as that of a square root is at 0.
    const entries = new Float64Array(sources.length);
    for (let at = 0; at < entries.length; at++) {
      const derivative = computed[sources[at]];
      if (Number.isFinite(derivative)) entries[at] = amounts[at] * derivative;
    }
    return { rows, columns, entries };
  }

  /** Throws if a flux of the last evaluation was not finite. */
  checkFluxes(time: number): void {
    const flux = this.fluxes.findIndex((rate) => !Number.isFinite(rate));
    if (flux >= 0)
      throw badDerivative(this.program.dynamics.fluxes[flux].name, this.fluxes[flux], time);
  }

  /** An amount that decays may dip just below 0, where a fractional power of it is undefined. */
  private fluxAtFloor(flux: number, time: number): number {
    return this.withoutNoise(() => this.program.fluxes.one(this.values, this.origin + time, flux));
  }

  /** Computes with 0 in place of the ODE part's values that only the solver's error made negative. */
  withoutNoise(compute: () => number): number {
    const { places, values } = this;
    const kept = Float64Array.from(places, (place) => values[place]);
    places.forEach((place, at) => {
      if (values[place] < 0 && values[place] > -this.undershootOf(at)) values[place] = 0;
    });
    const result = compute();
    this.load(kept);
    return result;
  }

  private load(state: Float64Array): void {
    const { places, values } = this;
    for (let at = 0; at < places.length; at++) values[places[at]] = state[at];
  }
}
