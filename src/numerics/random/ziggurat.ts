// The table of the ziggurat method for exponential draws (Marsaglia and Tsang 2000).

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
