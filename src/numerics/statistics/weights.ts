// Samples that carry weights.

/** Turns logs into weights in place, of which the largest is 1, and gives the log of their mean. */
export function weighByLogs(logs: Float64Array): number {
  const top = logs.reduce((most, each) => Math.max(most, each), -Infinity);
  let sum = 0;
  for (let at = 0; at < logs.length; at++)
    sum += logs[at] = top > -Infinity ? Math.exp(logs[at] - top) : 0;
  return top + Math.log(sum / logs.length);
}

export function sumOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function meanOf(values: ArrayLike<number>): number {
  return sumOf(values) / values.length;
}

/** The sum of the deviations from `centre`, each raised to `power`. */
export function powerSum(values: readonly number[], centre: number, power: number): number {
  return sumOf(values.map((value) => (value - centre) ** power));
}

/** Kish's number of equal samples that they are worth. */
export function effectiveSize(weights: ArrayLike<number>): number {
  return sumOf(weights) ** 2 / sumOf(Array.from(weights, (weight) => weight * weight));
}

/** Systematic resampling (Kitagawa 1996): `count` indices, from one uniform. No weight of 0 is taken. */
export function resampled(weights: ArrayLike<number>, count: number, uniform: number): number[] {
  const spacing = sumOf(weights) / count;
  let [index, reached] = [0, weights[0]];
  return Array.from({ length: count }, (_, at) => {
    while (reached <= (at + uniform) * spacing && index + 1 < weights.length)
      reached += weights[++index];
    let chosen = index;
    while (chosen > 0 && weights[chosen] === 0) chosen--;
    return chosen;
  });
}

/** The least value up to which the weights, some of which may be negative, reach each share. */
export function weightedQuantiles(
  values: number[],
  weights: ArrayLike<number>,
  shares: readonly number[],
): number[] {
  const order = values.map((_, at) => at).sort((a, b) => values[a] - values[b]);
  const total = sumOf(weights);
  const byShare = shares.map((_, at) => at).sort((a, b) => shares[a] - shares[b]);
  const quantiles = shares.map(() => NaN);
  let [next, reached] = [0, 0];
  for (const at of byShare) {
    const isTied = (): boolean => values[order[next]] === values[order[next - 1]];
    while (next < order.length && (next === 0 || reached < shares[at] * total || isTied())) {
      reached += weights[order[next++]];
    }
    quantiles[at] = values[order[next - 1]];
  }
  return quantiles;
}
