import type { Reals } from "../../../src/backends/wasm/assembler/vectors.js";
import { CELLS, RESERVED } from "../../../src/backends/wasm/layout.js";
import { KernelCode } from "../../../src/backends/wasm/printer/kernel-code.js";
import { takeInstance } from "../../../src/backends/wasm/runtime/instance.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";

let modules = 0;

/**
 * Compiles a function of two f64. What it gives applies that to each case in turn, four lanes at a time,
 * with a seeded generator in each lane.
 */
export function laneFunction(write: (inputs: Reals[], kernel: KernelCode) => Reals) {
  const kernel = new KernelCode(undefined);
  const [first, second, result] = [0, 1, 2].map(() => kernel.cells.temporary("wide"));
  const round = () =>
    kernel.cells.forVectors(() =>
      result.store(write([first.load(), second.load()], kernel).widen()),
    );
  const module = kernel.finish(round, () => undefined);
  const { advance, integers, doubles } = takeInstance({ ...module, digest: `test ${modules++}` });
  integers[RESERVED.end] = module.start + module.stride;
  const placeOf = ({ word }, lane: number) => module.start / 8 + word / 2 + lane;

  return (cases: number[][], seed = 1): number[] => {
    for (let lane = 0; lane < 4; lane++) {
      new RandomStream().reset(seed, 0, lane).state.forEach((word, at) => {
        integers[module.start / 4 + CELLS.generator + 4 * at + lane] = word;
      });
    }
    const results = [];
    for (let start = 0; start < cases.length; start += 4) {
      const lanes = cases.slice(start, start + 4);
      lanes.forEach(([x = 0, y = 0], lane) => {
        [doubles[placeOf(first, lane)], doubles[placeOf(second, lane)]] = [x, y];
      });
      advance(15, 1);
      lanes.forEach((_, lane) => results.push(doubles[placeOf(result, lane)]));
    }
    return results;
  };
}
