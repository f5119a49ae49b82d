// The layout of `ParameterSet` in shaders/path/parameter-set.wgsl.
import { beyondRange } from "../../../compiler/float32/refusals.js";
import { fitsVariable } from "../../../compiler/float32/variables.js";
import { parameterSetWidth } from "../../../model/network.js";
import { wordOfReal } from "../../../compiler/float32/constants.js";
import type { GpuProgram } from "../printer/gpu-program.js";

function lengthsOf({ job, network, constants }: GpuProgram): number[] {
  const lengths = [
    job.network.species.length,
    network.signals.variableCount,
    constants.words.length,
  ];
  return lengths.map((length) => Math.max(1, length));
}

export function wordsPerSet(program: GpuProgram): number {
  return lengthsOf(program).reduce((sum, length) => sum + length, 1);
}

function writeSet(program: GpuProgram, index: number, words: Uint32Array): void {
  const { network, parameterSets } = program.job;
  const speciesStart = index * parameterSetWidth(network) + network.parameters.length;
  const [speciesWords, variableWords] = lengthsOf(program);
  words[0] = program.timetable.firstStops[index];
  network.species.forEach(({ name }, at) => {
    const count = parameterSets[speciesStart + at];
    if (count > program.countLimit) throw beyondRange(`The count ${count} of "${name}"`);
    words[1 + at] = count;
  });
  network.variables.forEach(({ name }, at) => {
    const value = parameterSets[speciesStart + network.species.length + at];
    if (program.network.model.schedule.isScheduled[at]) return;
    if (!fitsVariable(value)) throw beyondRange(`The value ${value} of "${name}"`);
    words[1 + speciesWords + at] = wordOfReal(value);
  });
  program.constants.words.forEach((wordOf, at) => {
    words[1 + speciesWords + variableWords + at] = wordOf(index);
  });
}

/** The parameter sets from `first` to `last`, both included. */
export function parameterWords(program: GpuProgram, first: number, last: number): Uint32Array {
  const width = wordsPerSet(program);
  const words = new Uint32Array(width * (last - first + 1));
  for (let set = first; set <= last; set++) {
    writeSet(program, set, words.subarray((set - first) * width));
  }
  return words;
}
