// Finds conservation laws: sums with small whole weights that given vectors of changes all leave unchanged.

/** A share of a vector's largest entry, below which an entry is taken for rounding error. */
const NEGLIGIBLE = 1e-7;

const HEAVIEST_WEIGHT = 64;

/** The combinations of weights that are tried for one group of coordinates. */
const MOST_TRIALS = 4096;

export function dot(left: readonly number[], right: readonly number[]): number {
  return left.reduce((sum, value, at) => sum + value * right[at], 0);
}

/** The reduced row echelon form, by the column of each row's pivot. */
export function rowEchelonForm(vectors: readonly number[][], size: number): Map<number, number[]> {
  let rest = vectors.flatMap((vector) => {
    const largest = Math.max(...vector.map(Math.abs));
    return largest > 0 && largest < Infinity ? [vector.map((value) => value / largest)] : [];
  });
  const rows = new Map<number, number[]>();
  for (let column = 0; column < size && rest.length > 0; column++) {
    const best = rest.reduce((a, b) => (Math.abs(b[column]) > Math.abs(a[column]) ? b : a));
    if (Math.abs(best[column]) <= NEGLIGIBLE) continue;
    const pivot = best.map((value) => value / best[column]);
    const cleared = (row: number[]): number[] =>
      row.map((value, at) => value - row[column] * pivot[at]);
    rest = rest.filter((row) => row !== best).map(cleared);
    for (const [at, row] of rows) rows.set(at, cleared(row));
    rows.set(column, pivot);
  }
  return rows;
}

/** Joins the items that are linked, directly or through others. */
export function connectedGroups<Item>(
  items: readonly Item[],
  areLinked: (left: Item, right: Item) => boolean,
): Item[][] {
  const left = new Set(items);
  const groups: Item[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const member of group) {
      for (const other of left)
        if (areLinked(member, other) && left.delete(other)) group.push(other);
    }
    groups.push(group);
  }
  return groups;
}

/** Lists of `length` whole factors from 0 up: all ones, and then as many others as MOST_TRIALS allows. */
function factorLists(length: number): number[][] {
  const base = Math.min(HEAVIEST_WEIGHT + 1, Math.floor(MOST_TRIALS ** (1 / length) + 1e-9));
  const places = [...Array(length).keys()];
  const others =
    base < 2
      ? places.map((one) => places.map((place) => Number(place === one)))
      : Array.from({ length: base ** length }, (_, code) =>
          places.map((place) => Math.floor(code / base ** place) % base),
        );
  return [places.map(() => 1), ...others];
}

/** Each sum is a list of weights from 0 up, of which two or more are positive. */
export function conservedSums(changes: readonly number[][], size: number): number[][] {
  const rows = rowEchelonForm(changes, size);
  const columns = [...Array(size).keys()];
  const nullSpace = columns
    .filter((free) => !rows.has(free))
    .map((free) => columns.map((at) => (at === free ? 1 : -(rows.get(at)?.[free] ?? 0))));
  const overlap = (left: number[], right: number[]): boolean =>
    left.some((weight, at) => Math.min(Math.abs(weight), Math.abs(right[at])) > NEGLIGIBLE);
  const isWeight = (value: number): boolean =>
    value > -0.5 &&
    value < HEAVIEST_WEIGHT + 0.5 &&
    Math.abs(value - Math.round(value)) < NEGLIGIBLE;
  return connectedGroups(nullSpace, overlap).flatMap((basis) => {
    const byColumn = columns.map((at) => basis.map((vector) => vector[at]));
    return factorLists(basis.length)
      .filter((factors) => byColumn.every((entries) => isWeight(dot(factors, entries))))
      .map((factors) => byColumn.map((entries) => Math.abs(Math.round(dot(factors, entries)))))
      .filter((weights) => weights.filter(Boolean).length > 1);
  });
}
