// Makes shaders/readback/observe.wgsl for a job whose observables are no multiples of counts.
import arithmetic from "../../../../shaders/numerics/arithmetic.wgsl";
import observe from "../../../../shaders/readback/observe.wgsl";
import {
  type Float32Observables,
  float32Observables,
  rowsOf,
} from "../../../compiler/float32/observables.js";
import { VARIABLE_RANGE } from "../../../compiler/float32/variables.js";
import { COUNT } from "../../../compiler/precision/bounds.js";
import { slotsRead } from "../../../model/analysis/dependencies.js";
import { oncePer } from "../../../model/cache.js";
import { type Expression, nodesOf, type Slot } from "../../../model/expression.js";
import { WORKGROUP_SIZE } from "../device/device.js";
import { FunctionWriter } from "../printer/formulas/function-writer.js";
import { asReal, asRealOr } from "../printer/formulas/values.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { fillShader } from "../printer/text/shader-text.js";

/** The error of a value that is undefined, or beyond the range that the formulas were compiled for. */
export const UNKNOWN_ERROR = 2 ** 110;

/** Beyond these the shader would be slow to compile, or its dispatch too long, so the host does its work. */
const MOST_WORDS = 128;
const MOST_INSTRUCTIONS = 1000;
const MOST_CONSTANT_WORDS = 2 ** 20;

export interface Observer {
  code: string;
  constants: Uint32Array;
  /** The words from the constants of one output to those of the next, and from one parameter set's. */
  strides: { output: number; set: number };
}

/** The sums of a block take one row of constants, so all its replicates must share a parameter set. */
function hasOneSetInBlock({ job: { replicatesPerSet, points } }: GpuProgram): boolean {
  return replicatesPerSet === undefined || points?.size === replicatesPerSet;
}

/** The host gives a variable that events set only to constants its f64 value, which f32 may not hold. */
function isRecordedExactly(program: GpuProgram, { kind, index }: Slot): boolean {
  const values = kind === "variable" && program.precision.facts.variables[index].values;
  return !values || (hasOneSetInBlock(program) && values.every((v) => Math.fround(v) === v));
}

/** A covariance is a small difference of the moments of a product or a sum, so those need more digits than a mean. */
function givesCovariances({ job: { network }, recipe }: GpuProgram): boolean {
  const shown = network.observables.flatMap(({ value }) =>
    value.kind === "species" ? value.index : [],
  );
  const isShown = (node: Expression): boolean =>
    node.kind === "species" && shown.includes(node.index);
  const isSum = (node: Expression): boolean =>
    node.kind === "apply" && node.operator === "add" && node.operands.every(isShown);
  return network.observables.some(
    ({ value, factors }) => factors ?? (recipe.hasRealCounts && isSum(value)),
  );
}

function isWithinReach(program: GpuProgram, channels: Slot[]): boolean {
  const { job, recipe, sampleWords } = program;
  const { observables } = job.network;
  const rows = rowsOf(program, job.times.length);
  return (
    !recipe.readout &&
    !givesCovariances(program) &&
    channels.length > 0 &&
    channels.every((channel) => isRecordedExactly(program, channel)) &&
    (hasOneSetInBlock(program) || !rows.readsSets) &&
    sampleWords + observables.length <= MOST_WORDS &&
    rows.sets * rows.outputs <= MOST_CONSTANT_WORDS &&
    nodesOf(observables.map(({ value }) => value)).length <= MOST_INSTRUCTIONS
  );
}

function observeCode(observables: Float32Observables): string | undefined {
  const writer = new FunctionWriter(observables);
  const results = observables.formulas.map(({ value, error }) => {
    const [result, bound] = [writer.value(value), asRealOr(writer.value(error), UNKNOWN_ERROR)];
    return result.type === "wide"
      ? `observedWide(${result.code}, ${bound})`
      : `observed(${asReal(result)}, ${bound})`;
  });
  return writer.length > MOST_INSTRUCTIONS
    ? undefined
    : writer.finishArray("observe", "vec2f", results);
}

function build(program: GpuProgram): Observer | undefined {
  const { job, readout, recipe, sampleWords } = program;
  if (readout.kind !== "state" || !isWithinReach(program, readout.channels)) return undefined;
  const { channels } = readout;
  const isReal = channels.map(({ kind }) => kind === "variable" || !!recipe.hasRealCounts);
  const observables = float32Observables(program, { ...job, channels, isReal });
  const generated = observeCode(observables);
  const { formulas, rows, heaviestSum } = observables;
  const { words } = observables.constants;
  const width = Math.max(1, words.length);
  const length = width * rows.sets * rows.outputs;
  if (!generated || width > MOST_WORDS || length > MOST_CONSTANT_WORDS) return undefined;
  const settings = {
    workgroupSize: WORKGROUP_SIZE,
    paired: !!recipe.paired,
    sampleWords,
    channelCount: channels.length,
    observableCount: formulas.length,
    constantCount: width,
    unknownError: UNKNOWN_ERROR,
    realBits: VARIABLE_RANGE,
    countLimit: Math.floor((2 ** COUNT.most - 1) / heaviestSum),
    channels: isReal.map((isSo, channel) => ({ channel, isReal: Number(isSo) })),
    reads: formulas.flatMap(({ value }, observable) =>
      [...slotsRead([value], "species"), ...slotsRead([value], "variable")].map((channel) => ({
        observable,
        channel,
      })),
    ),
  };
  return {
    code: [arithmetic, fillShader(observe, settings), generated].join("\n"),
    constants: new Uint32Array(length).map(
      (_, at) => words[at % width]?.(Math.floor(at / width)) ?? 0,
    ),
    strides: {
      output: rows.outputs > 1 ? width : 0,
      set: rows.sets > 1 ? width * rows.outputs : 0,
    },
  };
}

/** Nothing if the device does not evaluate this job's observables. */
export const observerOf = oncePer(build);
