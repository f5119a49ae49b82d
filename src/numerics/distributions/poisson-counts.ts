// The Poisson counts of one leap, all at once. A mean is split as in `poisson`, but the tables are
// alias tables, and no double is passed or returned for a single count, which would allocate.
import { AliasTables } from "./alias-tables.js";
import { poisson, poissonBySearch, poissonTable } from "./poisson.js";
import type { RandomStream } from "../random/stream.js";

/** Tables 0 to 255 are for that many sixteenths, and table 256 + n is for n sixteens. */
const tables = new AliasTables({ tables: 256 + 64, columns: 256 * 128 + 64 * 1024 }, (table) =>
  poissonTable(table < 256 ? table / 16 : 16 * (table - 256)),
);

/** Exact draws, with means of `length` times the rates. A mean of 0 takes nothing from the stream. */
export function poissonCounts(
  random: RandomStream,
  rates: Float64Array,
  length: number,
  out: Float64Array,
): void {
  const { heads, columns } = tables;
  for (let at = 0; at < out.length; at++) {
    const sixteenths = rates[at] * length * 16;
    if (!(sixteenths > 0 && sixteenths < 16384)) {
      out[at] = sixteenths === 0 ? 0 : poisson(random, sixteenths / 16);
      continue;
    }
    const steps = sixteenths | 0;
    let count = 0;
    let word: number;
    // The sixteens, if there are any, and then the sixteenths.
    for (let table = steps > 255 ? 256 + (steps >> 8) : steps; ; table = steps & 255) {
      word = random.signedWord();
      const own = word & (heads[4 * table + 1] || tables.make(table));
      const place = heads[4 * table] + own;
      const column = columns[place];
      const above = (word >>> 19) - (column >>> 19);
      const keepsOwn = above === 0 ? tables.settleTie(place, random) : above >> 31;
      count += heads[4 * table + 2] + (own ^ ((own ^ column) & 1023 & ~keepsOwn));
      if (table < 256) break;
    }
    // That table has at most 128 columns, so these twelve bits are free. They start the uniform of the rest.
    const cell = (word >>> 7) & 4095;
    if (cell < (sixteenths - steps) * 256) count += restOf(random, cell, sixteenths - steps);
    out[at] = count;
  }
}

function restOf(random: RandomStream, cell: number, sixteenths: number): number {
  return poissonBySearch(1 - (cell + random.uniform()) / 4096, sixteenths / 16);
}
