// Files of whole paths, made a chunk at a time.
import { csvLine } from "./csv.js";
import { inBlocks } from "./layout.js";

export interface PathShape {
  paths: number;
  times: readonly number[];
  names: readonly string[];
}

/** Paths from `first` on: for each of them and each time, a value for each name. */
export interface PathChunk {
  first: number;
  count: number;
  values: Float64Array;
}

export interface PathFormat {
  head: string | Uint8Array;
  pieces(chunk: PathChunk): Iterable<string | Uint8Array>;
}

function* linesOf(
  { times, names }: PathShape,
  { first, count, values }: PathChunk,
): Generator<string> {
  const moments = times.map(String);
  for (let path = first, at = 0; path < first + count; path++) {
    for (const moment of moments) {
      let line = `${path},${moment}`;
      for (const end = at + names.length; at < end; at++) {
        line += Number.isFinite(values[at]) ? `,${values[at]}` : ",";
      }
      yield `${line}\n`;
    }
  }
}

function csv(shape: PathShape): PathFormat {
  return {
    head: csvLine(["path", "time", ...shape.names]),
    pieces: (chunk) => inBlocks(linesOf(shape, chunk)),
  };
}

/** NumPy's format 1.0: an array of doubles, by path, time and observable. */
function npy({ paths, times, names }: PathShape): PathFormat {
  const shape = [paths, times.length, names.length].join(", ");
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape}), }`;
  // With the ten bytes before it, the header fills a multiple of 64.
  const length = 64 * Math.ceil((fields.length + 11) / 64) - 10;
  const text = `\x93NUMPY\x01\0${String.fromCharCode(length, 0)}${fields.padEnd(length - 1)}\n`;
  return {
    head: Uint8Array.from(text, (character) => character.charCodeAt(0)),
    pieces: ({ values }) => [new Uint8Array(values.buffer, values.byteOffset, values.byteLength)],
  };
}

export function pathFormatOf(file: string, shape: PathShape): PathFormat {
  return /\.npy$/i.test(file) ? npy(shape) : csv(shape);
}
