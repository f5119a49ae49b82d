import { paths, parseModel } from "../../src/node/index.js";

export const backends = ["cpu", "wasm", "gpu"] as const;

/** By observable, each path's value at the last output time. */
export async function finalValues(text: string, options): Promise<number[][]> {
  const columns: number[][] = options.observe.map(() => []);
  for await (const path of paths(parseModel(text), { points: 2, ...options }))
    path.observables.forEach(({ values }, at) => columns[at].push(values.at(-1)));
  return columns;
}

export function negativeBinomialLaw(mean: number, size: number) {
  return (count: number) => {
    let chance = (size / (size + mean)) ** size;
    for (let at = 0; at < count; at++) chance *= ((at + size) * mean) / ((at + 1) * (mean + size));
    return count < 0 ? 0 : chance;
  };
}

/** In the long run P is negative binomial, with size a and mean a (1 - p) / p. */
export const bursty = `burst: -> n P; a; n := geometric(p); decay: P -> ; P; a = 2; p = 0.2; P = 0`;

/** Just after a division P is Poisson(1), in the long run. */
export const dividing = `-> P; 1; P = 0; next = 1
  share = 0.5
  divide: at (time >= next): P = binomial(P, share), next = next + 1`;

/** The queue M/G/∞: the finished firings are Poisson, with mean 5 ∫ G. */
export const delayed = `make: -> P; 5; make.delay = gamma(2, scale); scale = 0.5; P = 0`;

/** For `delayed`, where G(t) = 1 - (1 + t / scale) exp(-t / scale). */
export function finishedBy(time: number, scale = 0.5): number {
  return 5 * (time - 2 * scale + (2 * scale + time) * Math.exp(-time / scale));
}
