// The tables of the ziggurat method for exponential and normal draws (Marsaglia and Tsang 2000).

const LAYERS = 256;

/** Where the tail begins if 256 layers of equal area are to cover exp(-x) exactly. */
const TAIL_START = 7.69711747013105;

function edges(): Float64Array {
  const area = (TAIL_START + 1) * Math.exp(-TAIL_START);
  const widths = new Float64Array(LAYERS + 1);
  widths[0] = TAIL_START + 1;
  widths[1] = TAIL_START;
  for (let layer = 2; layer < LAYERS; layer++) {
    const below = widths[layer - 1];
    widths[layer] = -Math.log(Math.exp(-below) + area / below);
  }
  return widths;
}

/** The width of each layer under exp(-x), from the base (with its tail) up, and a last 0. */
export const ZIGGURAT_EDGES = edges();

/** The start of the tail, and the area of a layer, if 128 layers are to cover exp(-x²/2) from 0 on. */
const [NORMAL_TAIL_START, NORMAL_AREA] = [3.442619855899, 9.91256303526217e-3];

function normalEdges(): Float64Array {
  const heightAt = (x: number): number => Math.exp(-0.5 * x * x);
  const widths = new Float64Array(129);
  widths[0] = NORMAL_AREA / heightAt(NORMAL_TAIL_START);
  widths[1] = NORMAL_TAIL_START;
  for (let layer = 2; layer < 128; layer++) {
    const below = widths[layer - 1];
    widths[layer] = Math.sqrt(-2 * Math.log(heightAt(below) + NORMAL_AREA / below));
  }
  return widths;
}

/** The same for exp(-x²/2). */
export const NORMAL_EDGES = normalEdges();
