// The tables from which the host fills a lane's cells: constants by parameter set, and signals by stop.
import { wordOfReal } from "../../../compiler/float32/constants.js";
import { beyondRange } from "../../../compiler/float32/refusals.js";
import type { Stop } from "../../../compiler/timetable/stops.js";
import { flushed } from "../../../compiler/timetable/timetable.js";
import type { CellTable, PathLayout } from "../layout.js";
import type { StopColumns } from "../runtime/wasm-job.js";
import type { KernelCode } from "./kernel-code.js";

/** The word of a cell, and what it holds in each row. */
type TableColumn = [cell: number, wordAt: (row: number) => number];

/** 256 MB. Every thread has a copy. */
const MOST_WORDS = 2 ** 26;

function tableOf(columns: TableColumn[], length: number): CellTable {
  if (columns.length * length > MOST_WORDS) throw beyondRange("The table of rates");
  const rows = new Int32Array(columns.length * length);
  columns.forEach(([, wordAt], at) => {
    for (let row = 0; row < length; row++) rows[row * columns.length + at] = wordAt(row);
  });
  return { cells: Int32Array.from(columns, ([cell]) => cell), rows };
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

export function constantTable({ model, constantCells, wideWords }: KernelCode): CellTable {
  const { words, wideValues } = model.constants;
  const halfOf = (first: number, half: number) => (set: number) => {
    double[0] = (wideValues.get(first) as (set: number) => number)(set);
    return halves[half];
  };
  const columns = Array.from(constantCells, ([word, cell]): TableColumn => {
    if (wideWords.has(word)) return [cell.word, halfOf(word, 0)];
    return [cell.word, wideWords.has(word - 1) ? halfOf(word - 1, 1) : words[word]];
  });
  return tableOf(columns, model.timetable.firstStops.length);
}

export function signalTable({ model, polynomials }: KernelCode, paths: PathLayout[]): CellTable {
  const { stops } = model.timetable;
  const columns: TableColumn[] = [];
  const add = (cell: number, valueAt: (stop: Stop) => number): number =>
    columns.push([cell, (row) => wordOfReal(flushed(valueAt(stops[row])))]);
  const variables = paths.flatMap((path) => path.variables);
  let smoothCount = 0;
  model.network.signals.signals.forEach(({ variable, isSmooth }, at) => {
    const fit = isSmooth ? smoothCount++ : NaN;
    // Where no time passes there is no fit, and the kernel does not run.
    const parts: ((stop: Stop) => number)[] = [({ signals }) => signals[at]];
    if (isSmooth)
      parts.push(
        ({ fits }) => fits?.[fit].low ?? 0,
        ({ fits }) => fits?.[fit].high ?? 0,
      );
    for (const { index, word } of variables)
      if (index - variable in parts) add(word, parts[index - variable]);
    polynomials.get(variable)?.forEach(({ word }, power) => {
      add(word, ({ fits }) => fits?.[fit].coefficients.at(-1 - power) ?? 0);
    });
  });
  return tableOf(columns, stops.length);
}

/** A kernel with a trace runs past a stop at which nothing happens but an output, and time goes on. */
function limitsOf(stops: readonly Stop[], hasTrace: boolean): Float64Array {
  const limits = Float64Array.from(stops, ({ time }) => time);
  for (let at = stops.length - 2; hasTrace && at > 0; at--) {
    const { leaps, signals } = stops[at];
    const isPlain = signals.every((value, signal) => value === stops[at - 1].signals[signal]);
    if (isPlain && leaps > 0 && stops[at + 1].leaps > 0) limits[at] = limits[at + 1];
  }
  return limits;
}

export function stopColumns({ model, trace }: KernelCode): StopColumns {
  const { stops, firstStops } = model.timetable;
  const { source, signals, events } = model.network;
  const ruled = source.variables.flatMap(({ rate }, index) => (rate ? index : []));
  const read = events.length > 0 ? signals.signals : [];
  const values = new Float64Array(stops.length * (ruled.length + read.length));
  let filled = 0;
  for (const stop of stops) {
    if (stop.leaps >= 2 ** 31) throw beyondRange(`A run of ${stop.leaps} leaps`);
    for (const index of ruled) values[filled++] = stop.variables[index];
    for (let at = 0; at < read.length; at++) values[filled++] = stop.signals[at];
  }
  return {
    times: Float64Array.from(stops, ({ time }) => time),
    limits: limitsOf(stops, !!trace),
    leaps: Float64Array.from(stops, ({ leaps }) => leaps),
    edges: Uint8Array.from(stops, ({ isEdge }) => Number(isEdge === true)),
    outputs: Int32Array.from(stops, ({ output }) => output ?? -1),
    events: Int32Array.from(stops, ({ event }) => event ?? -1),
    variables: [...ruled, ...read.map(({ variable }) => variable)],
    values,
    firsts: firstStops,
  };
}
