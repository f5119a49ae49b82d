// Instances of kernels. Each thread keeps its latest modules, so a study of many rounds compiles once.
import { DeviceError } from "../../../model/failures.js";
import { operators } from "../../../model/operators.js";
import { Recent } from "../../threads/protocol.js";
import { RESERVED } from "../layout.js";
import type { WasmProgram } from "./wasm-job.js";

/** A kernel's entry, and three views of its memory. */
export interface KernelInstance {
  advance(lanes: number, rounds: number): number;
  integers: Int32Array;
  reals: Float32Array;
  doubles: Float64Array;
}

const functions: ((values: number[]) => number)[] = Object.values(operators);
const operands = [0, 0];

/** The functions that a kernel has no code for, by their place among the operators. */
function operate(index: number, left: number, right: number): number {
  operands[0] = left;
  operands[1] = right;
  return functions[index](operands);
}

const modules = new Recent<string, { module: WebAssembly.Module; idle: KernelInstance[] }>();

function entryOf({ digest, bytes }: WasmProgram): ReturnType<typeof modules.get> {
  return modules.get(digest, () => ({
    module: new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>),
    idle: [],
  }));
}

function instantiate(module: WebAssembly.Module, { start, stride }: WasmProgram): KernelInstance {
  const { exports } = new WebAssembly.Instance(module, { host: { operate } });
  const { buffer } = exports.memory as WebAssembly.Memory;
  const integers = new Int32Array(buffer);
  [integers[RESERVED.start], integers[RESERVED.stride]] = [start, stride];
  const advance = exports.advance as KernelInstance["advance"];
  return { advance, integers, reals: new Float32Array(buffer), doubles: new Float64Array(buffer) };
}

/** Its blocks may hold anything. */
export function takeInstance(program: WasmProgram): KernelInstance {
  const { module, idle } = entryOf(program);
  try {
    return idle.pop() ?? instantiate(module, program);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new DeviceError(
      "WebAssembly could not reserve its memory. Raise the limit on virtual memory (ulimit -v), " +
        "or use fewer --threads or --backend cpu.",
    );
  }
}

export function returnInstance(program: WasmProgram, instance: KernelInstance): void {
  entryOf(program).idle.push(instance);
}
