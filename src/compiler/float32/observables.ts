// The observables as 32-bit formulas of a recorded state, each with a bound on its error. Whatever no
// path affects, the time included, is a constant that the host evaluates in f64 for each output.
import { isConstant } from "../../model/analysis/dependencies.js";
import { type Column, columnEvaluator } from "../../model/columns.js";
import {
  type Expression,
  nodesOf,
  slot,
  type Slot,
  substituting,
  type Time,
} from "../../model/expression.js";
import { parameterSetWidth, placeInSet } from "../../model/network.js";
import { signedBounds } from "../precision/bounds.js";
import { ZERO } from "../precision/build.js";
import { gatherer } from "../precision/gather.js";
import { Precision, type Watched } from "../precision/precision.js";
import { scheduledAtOutputs } from "../timetable/timetable.js";
import { ConstantTable } from "./constants.js";
import type { CodeContext } from "./instructions.js";
import type { Float32Model } from "./model.js";
import { VARIABLE_RANGE } from "./variables.js";

export interface Float32Observables extends CodeContext {
  /** They read channel c as species c if it is a count, and as variable c if it is real. */
  formulas: Watched[];
  /** The constants have a row for each output if they differ by output, and the same for the parameter sets. */
  rows: { outputs: number; sets: number; readsSets: boolean };
}

export interface ObservablesRequest {
  channels: Slot[];
  /** By channel. */
  isReal: boolean[];
  times: readonly number[];
  parameterSets: Float64Array;
}

/** The parameters, scheduled variables and time that the observables read. */
function knownLeavesOf({ network }: Float32Model): (Slot | Time)[] {
  return nodesOf(network.source.observables.map(({ value }) => value)).filter(
    (node): node is Slot | Time =>
      node.kind !== "apply" && node.kind !== "number" && !network.isRandom(node),
  );
}

export function rowsOf(model: Float32Model, outputs: number): Float32Observables["rows"] {
  const leaves = knownLeavesOf(model);
  const readsSets = leaves.some(({ kind }) => kind !== "time");
  return {
    readsSets,
    outputs: leaves.some(({ kind }) => kind !== "parameter") ? outputs : 1,
    sets: readsSets ? model.timetable.firstStops.length : 1,
  };
}

export function float32Observables(
  model: Float32Model,
  { channels, isReal, times, parameterSets }: ObservablesRequest,
): Float32Observables {
  const { source } = model.network;
  const leaves = knownLeavesOf(model);
  const rows = rowsOf(model, times.length);
  const scheduled = Array.from({ length: rows.sets }, (_, set) =>
    scheduledAtOutputs(model.timetable, set, rows.outputs),
  );
  const columnOf = (leaf: Slot | Time): Column =>
    new Float64Array(rows.sets * rows.outputs).map((_, row) => {
      const [set, output] = [Math.floor(row / rows.outputs), row % rows.outputs];
      if (leaf.kind === "time") return times[output];
      if (leaf.kind === "variable") return scheduled[set][output][leaf.index];
      return parameterSets[set * parameterSetWidth(source) + placeInSet(source, leaf)];
    });
  const evaluate = columnEvaluator((leaf) => columnOf(leaves[(leaf as Slot).index]));

  const inputs = channels.map((_, at) => slot(isReal[at] ? "variable" : "species", at));
  const renamed = substituting((node) => {
    if (node.kind === "apply" || node.kind === "number") return undefined;
    const known = leaves.indexOf(node);
    if (known >= 0) return slot("parameter", known);
    const { kind, index } = node as Slot;
    return inputs[channels.findIndex((each) => each.kind === kind && each.index === index)];
  });
  const gathered = gatherer((node) => !isConstant(node));
  const bounds = signedBounds(-VARIABLE_RANGE, VARIABLE_RANGE);
  const precision = new Precision(
    evaluate,
    channels.map(() => ({ bounds })),
  );
  const withError = (value: Expression): Watched => ({
    value,
    error: value.kind === "variable" ? ZERO : precision.fullErrorOf(value),
  });
  return {
    formulas: source.observables.map(({ value }) => withError(gathered(renamed(value)))),
    rows,
    precision,
    constants: new ConstantTable(evaluate),
    heaviestSum: 1,
  };
}
