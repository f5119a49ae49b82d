// Finds the times at which the ODE part of a path changes a condition.
import {
  firstMoment,
  gapOf,
  isSameSide,
  sideOf,
} from "../../../model/analysis/switches/switching-timer.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";

/** Each step is looked at this many times, since a gap may cross and come back. */
const SAMPLES = 8;

function gapsOf(program: Program): Formulas {
  return program.compile(program.dynamics.crossings.map(gapOf));
}

/** Locates, on a step's dense output, where a condition on the ODE part changes. */
export class Crossings {
  private readonly formulas: Formulas;
  private readonly gaps: Float64Array;
  /** The sides at the start of the last search. */
  private readonly sides: Float64Array;

  /** `moveTo` writes the ODE's values at a time into `values`. */
  constructor(
    private readonly program: Program,
    private readonly values: Float64Array,
    private readonly moveTo: (time: number) => void,
  ) {
    this.formulas = program.once(gapsOf);
    this.gaps = new Float64Array(this.formulas.count);
    this.sides = new Float64Array(this.formulas.count);
  }

  /** The first time after `from` at which any side has changed; Infinity if none has by `to`. */
  find(from: number, to: number): number {
    const { crossings } = this.program.dynamics;
    this.measure(from);
    crossings.forEach((node, at) => (this.sides[at] = sideOf(node, this.gaps[at])));
    const hasChanged = (time: number): boolean => {
      this.measure(time);
      return crossings.some((node, at) => !isSameSide(sideOf(node, this.gaps[at]), this.sides[at]));
    };
    for (let sample = 1, before = from; sample <= SAMPLES; sample++) {
      const time = sample === SAMPLES ? to : from + ((to - from) * sample) / SAMPLES;
      if (hasChanged(time)) return firstMoment(before, time, hasChanged);
      before = time;
    }
    return Infinity;
  }

  /** Marks the equalities that the solution has passed through by `time`; none if that is left out. */
  setMarkers(time?: number): void {
    const { dynamics, layout } = this.program;
    if (time !== undefined) this.formulas.all(this.values, time, this.gaps);
    dynamics.crossings.forEach((node, at) => {
      const marker = dynamics.markers.get(node);
      const hasPassed = time !== undefined && this.gaps[at] * this.sides[at] < 0;
      if (marker) this.values[layout.placeOfSlot(marker)] = Number(hasPassed);
    });
  }

  private measure(time: number): void {
    this.moveTo(time);
    this.formulas.all(this.values, time, this.gaps);
  }
}
