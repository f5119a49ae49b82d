// The layout of `Row` in shaders/row.wgsl.
import { rowWidth } from "../model/network.js";
import { wordOfReal } from "./compile/constants.js";
import { fitsVariable } from "./compile/ranges.js";
import type { Program } from "./program.js";
import { beyondRange } from "./refusals.js";

function lengthsOf({ job, network, constants }: Program): number[] {
  const lengths = [
    job.network.species.length,
    network.signals.variableCount,
    constants.words.length,
  ];
  return lengths.map((length) => Math.max(1, length));
}

export function wordsPerRow(program: Program): number {
  return lengthsOf(program).reduce((sum, length) => sum + length, 1);
}

function writeRow(program: Program, index: number, words: Uint32Array): void {
  const { network, rows } = program.job;
  const speciesStart = index * rowWidth(network) + network.parameters.length;
  const [speciesWords, variableWords] = lengthsOf(program);
  words[0] = program.timetable.firstStops[index];
  network.species.forEach(({ name }, at) => {
    const count = rows[speciesStart + at];
    if (count > program.countLimit) throw beyondRange(`The count ${count} of "${name}"`);
    words[1 + at] = count;
  });
  network.variables.forEach(({ name }, at) => {
    const value = rows[speciesStart + network.species.length + at];
    if (program.network.dependences.isScheduled(at)) return;
    if (!fitsVariable(value)) throw beyondRange(`The value ${value} of "${name}"`);
    words[1 + speciesWords + at] = wordOfReal(value);
  });
  program.constants.words.forEach((wordOf, at) => {
    words[1 + speciesWords + variableWords + at] = wordOf(index);
  });
}

/** The rows from `first` to `last`, both included. */
export function rowWords(program: Program, first: number, last: number): Uint32Array {
  const width = wordsPerRow(program);
  const words = new Uint32Array(width * (last - first + 1));
  for (let row = first; row <= last; row++) {
    writeRow(program, row, words.subarray((row - first) * width));
  }
  return words;
}
