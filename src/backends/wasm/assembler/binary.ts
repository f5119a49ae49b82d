// The binary format of a WebAssembly module (WebAssembly Core Specification 2.0, chapter 5), as far as
// a kernel needs it: one memory, one imported function, and functions of 32-bit integers.

export const TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;

/** Unsigned LEB128. */
export function unsignedBytes(value: number): number[] {
  return value < 128 ? [value] : [128 | (value & 127), ...unsignedBytes(value >>> 7)];
}

/** Signed LEB128. */
export function signedBytes(value: number): number[] {
  const isLast = value >= -64 && value < 64;
  return isLast ? [value & 127] : [128 | (value & 127), ...signedBytes(value >> 7)];
}

export interface FunctionBody {
  /** The type of each local, after those of the parameters. */
  locals: number[];
  bytes: number[];
}

/** The entry takes two integers and returns one. The other functions take and return nothing. */
export interface ModuleParts {
  entry: FunctionBody;
  subroutines: FunctionBody[];
  /** What the memory holds from address 0 on. */
  data: Uint8Array;
  memoryBytes: number;
}

/** The import is function 0, and the entry is function 1. */
export const FIRST_SUBROUTINE = 2;

const PAGE_BYTES = 2 ** 16;
const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { type: 1, import: 2, function: 3, memory: 5, export: 7, code: 10, data: 11 };

const sized = (bytes: number[]): number[] => unsignedBytes(bytes.length).concat(bytes);
const listOf = (items: number[][]): number[] => unsignedBytes(items.length).concat(...items);
const nameOf = (name: string): number[] => sized(Array.from(name, (each) => each.charCodeAt(0)));

function signature(parameters: number[], results: number[]): number[] {
  return [0x60, ...sized(parameters), ...sized(results)];
}

function encodeBody({ locals, bytes }: FunctionBody): number[] {
  const runs: { count: number; type: number }[] = [];
  for (const type of locals) {
    if (runs.at(-1)?.type === type) runs[runs.length - 1].count++;
    else runs.push({ count: 1, type });
  }
  const declared = listOf(runs.map(({ count, type }) => [...unsignedBytes(count), type]));
  return sized(declared.concat(bytes, 0x0b));
}

/** The module imports `host.operate(index, x, y)`, and exports `memory` and the entry, `advance`. */
export function encodeModule({ entry, subroutines, data, memoryBytes }: ModuleParts): Uint8Array {
  const { i32, f64 } = TYPES;
  const pages = unsignedBytes(Math.ceil(memoryBytes / PAGE_BYTES));
  const contents: Record<keyof typeof SECTIONS, number[][]> = {
    type: [signature([i32, f64, f64], [f64]), signature([i32, i32], [i32]), signature([], [])],
    import: [[...nameOf("host"), ...nameOf("operate"), 0, 0]],
    function: [[1], ...subroutines.map(() => [2])],
    memory: [[1, ...pages, ...pages]],
    export: [
      [...nameOf("memory"), 2, 0],
      [...nameOf("advance"), 0, 1],
    ],
    code: [entry, ...subroutines].map(encodeBody),
    data: [[0, 0x41, 0, 0x0b].concat(sized([...data]))],
  };
  const sections = Object.entries(SECTIONS).map(([name, id]) =>
    [id].concat(sized(listOf(contents[name as keyof typeof SECTIONS]))),
  );
  return Uint8Array.from(MAGIC_AND_VERSION.concat(...sections));
}
