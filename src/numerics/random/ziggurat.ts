// The tables of the ziggurat method for exponential and normal draws (Marsaglia and Tsang 2000).

/** The width of each layer, from the base (with its tail) and the tail's start up, and a last 0. */
function edges(layers: number, lowest: number[], above: (width: number) => number): Float64Array {
  const widths = new Float64Array(layers + 1);
  widths.set(lowest);
  for (let layer = 2; layer < layers; layer++) widths[layer] = above(widths[layer - 1]);
  return widths;
}

/** Where the tail begins if 256 layers of equal area are to cover exp(-x) exactly. */
const TAIL_START = 7.69711747013105;
const AREA = (TAIL_START + 1) * Math.exp(-TAIL_START);

/** The edges of the layers under exp(-x). */
export const ZIGGURAT_EDGES = edges(
  256,
  [TAIL_START + 1, TAIL_START],
  (below) => -Math.log(Math.exp(-below) + AREA / below),
);

/** The start of the tail, and the area of a layer, if 128 layers are to cover exp(-x²/2) from 0 on. */
const [NORMAL_TAIL_START, NORMAL_AREA] = [3.442619855899, 9.91256303526217e-3];

const heightAt = (x: number): number => Math.exp(-0.5 * x * x);

/** The same for exp(-x²/2). */
export const NORMAL_EDGES = edges(
  128,
  [NORMAL_AREA / heightAt(NORMAL_TAIL_START), NORMAL_TAIL_START],
  (below) => Math.sqrt(-2 * Math.log(heightAt(below) + NORMAL_AREA / below)),
);
