// How well Markov chains have mixed (Gelman and others 2013, chapter 11).
import { meanOf, powerSum } from "./weights.js";

export interface Mixing {
  rHat: number;
  effectiveSize: number;
}

function autocovariance(centred: readonly number[], lag: number): number {
  let sum = 0;
  for (let at = lag; at < centred.length; at++) sum += centred[at] * centred[at - lag];
  return sum / centred.length;
}

/** Of chains of one length, each split in two. The sum of correlations is cut as Geyer (1992) does. */
export function mixingOf(chains: readonly number[][]): Mixing {
  const length = chains[0].length >> 1;
  const halves = chains.flatMap((chain) => [chain.slice(0, length), chain.slice(-length)]);
  const means = halves.map(meanOf);
  const centred = halves.map((half, at) => half.map((value) => value - means[at]));
  const covarianceAt = (lag: number): number =>
    meanOf(centred.map((half) => autocovariance(half, lag)));
  const within = (covarianceAt(0) * length) / (length - 1);
  const between = powerSum(means, meanOf(means), 2) / (halves.length - 1);
  const variance = covarianceAt(0) + between;
  const correlationAt = (lag: number): number =>
    lag === 0 ? 1 : 1 - (within - covarianceAt(lag)) / variance;

  let [time, last] = [-1, Infinity];
  for (let lag = 0; lag + 1 < length; lag += 2) {
    last = Math.min(last, correlationAt(lag) + correlationAt(lag + 1));
    if (!(last > 0)) break;
    time += 2 * last;
  }
  const size = variance > 0 ? (halves.length * length) / Math.max(time, 1) : NaN;
  return { rHat: Math.sqrt(variance / within), effectiveSize: size };
}
