// Turns the integers that lanes record into the values of the observables, in f64.
import { assignedTo } from "../../../compiler/float32/events.js";
import { cached } from "../../../model/cache.js";
import { type Batch, setIndexOf } from "../../contract.js";
import { type Column, columnEvaluator, entryOf } from "../../../model/columns.js";
import { type Expression, type Slot, slot } from "../../../model/expression.js";
import { parameterSetWidth, placeInSet } from "../../../model/network.js";
import { realOfWord } from "../../../compiler/float32/constants.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import type { Window } from "../runtime/lanes.js";
import { F64_ROUNDING } from "../../../compiler/precision/terms.js";
import { scheduledAtOutputs } from "../../../compiler/timetable/timetable.js";
import { lostDigits } from "../../../compiler/float32/refusals.js";

export class Observations {
  /** For each parameter set's first stop, the scheduled variables at each output. */
  private readonly scheduled = new Map<number, Float64Array[]>();

  private readonly count: number;

  /** Given `lanes`, in rising order, it takes the samples of only those replicates of the batch. */
  constructor(
    private readonly program: GpuProgram,
    private readonly batch: Batch,
    private readonly lanes?: readonly number[],
  ) {
    this.count = lanes?.length ?? batch.count;
  }

  /** For each entry of the window, what its recorded integer is multiplied by. */
  scales(scales: readonly Expression[], { start, end }: Window): Float64Array {
    const entries = new Float64Array((end - start) * scales.length);
    for (let output = start; output < end; output++) {
      const evaluate = this.evaluatorAt(output, () => undefined);
      const values = scales.map((scale) => entryOf(evaluate(scale), 0));
      entries.set(values, (output - start) * scales.length);
    }
    return entries;
  }

  /** The window's entries for one replicate, then those of the next. */
  values(words: Int32Array, window: Window): Float64Array {
    const { readout, recipe, job, sampleWords } = this.program;
    if (recipe.readout) {
      return recipe.readout.values(new Float32Array(words.buffer, words.byteOffset, words.length));
    }
    if (readout.kind === "whole") {
      const scales = this.scales(readout.scales, window);
      return new Float64Array(words).map((word, at) => word * scales[at % scales.length]);
    }
    const { observables } = job.network;
    const { count } = this;
    const outputs = window.end - window.start;
    const values = new Float64Array(count * outputs * observables.length);
    for (let output = 0; output < outputs; output++) {
      for (const path of recipe.paired ? [0, 1] : [0]) {
        const recorded = words.subarray((output + path / 2) * sampleWords);
        const evaluate = this.evaluatorAt(window.start + output, (slot) =>
          this.channel(slot, recorded, outputs * sampleWords),
        );
        observables.forEach(({ value }, at) => {
          const column = evaluate(value);
          for (let lane = 0; lane < count; lane++) {
            const entry = (lane * outputs + output) * observables.length + at;
            values[entry] =
              path === 0 ? entryOf(column, lane) : values[entry] - entryOf(column, lane);
          }
        });
      }
    }
    return values;
  }

  private channel({ kind, index }: Slot, words: Int32Array, stride: number): Column | undefined {
    const { channels } = this.program.readout;
    const at = channels.findIndex((channel) => channel.kind === kind && channel.index === index);
    if (at < 0) return undefined;
    const column = new Float64Array(this.count);
    for (let lane = 0; lane < column.length; lane++) column[lane] = words[lane * stride + at];
    if (kind === "variable") return this.unrounded(index, column.map(realOfWord));
    return this.program.recipe.hasRealCounts ? column.map(realOfWord) : column;
  }

  /** A variable that events set only to constants gets back its f64 value: 0.4 is not above 0.4. */
  private unrounded(variable: number, column: Float64Array): Float64Array {
    const { network } = this.batch.job;
    const { isKept, name } = network.variables[variable];
    if (isKept || this.program.network.errorVariables.has(variable)) return column;
    const choices = [
      this.initial(slot("variable", variable)),
      ...assignedTo(variable, network.events).map(this.evaluatorAt(0, () => undefined)),
    ];
    return column.map((rounded, lane) => {
      let value: number | undefined;
      for (const choice of choices) {
        const candidate = entryOf(choice, lane);
        if (Math.fround(candidate) !== rounded) continue;
        if (Math.abs(candidate - (value ?? candidate)) > F64_ROUNDING * Math.abs(candidate))
          throw lostDigits([`"${name}"`]);
        value = candidate;
      }
      return value ?? rounded;
    });
  }

  private evaluatorAt(
    output: number,
    recorded: (slot: Slot) => Column | undefined,
  ): (formula: Expression) => Column {
    const { job } = this.batch;
    return columnEvaluator((leaf) => {
      if (leaf.kind === "time") return job.times[output];
      if (leaf.kind === "parameter") return this.initial(leaf);
      return recorded(leaf) ?? this.bySet((set) => this.scheduledIn(set)[output][leaf.index]);
    });
  }

  private initial(of: Slot): Column {
    const { network, parameterSets } = this.batch.job;
    const [width, place] = [parameterSetWidth(network), placeInSet(network, of)];
    return this.bySet((set) => parameterSets[set * width + place]);
  }

  private bySet(valueIn: (set: number) => number): Column {
    const { job, first, count } = this.batch;
    const firstSet = setIndexOf(job, first);
    if (firstSet === setIndexOf(job, first + count - 1)) return valueIn(firstSet);
    return new Float64Array(this.count).map((_, at) =>
      valueIn(setIndexOf(job, first + (this.lanes?.[at] ?? at))),
    );
  }

  private scheduledIn(set: number): Float64Array[] {
    const { timetable, job } = this.program;
    const key = timetable.firstStops[set];
    return cached(this.scheduled, key, () => scheduledAtOutputs(timetable, set, job.times.length));
  }
}
