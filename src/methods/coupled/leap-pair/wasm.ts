// A fine tau path coupled to a coarse one (Anderson and Higham 2012, algorithm 2) in WebAssembly.
import type { WasmMethod } from "../../../backends/wasm/method.js";
import { gridRound, leapRates, leapTogether } from "../../../backends/wasm/steps/leaps.js";

export const leapPair: WasmMethod<"leap-pair"> = ({ grid, refinement }) => ({
  grid: { ...grid, subdivision: grid.subdivision * refinement },
  paired: true,
  round(kernel, [fine, coarse]) {
    const frozen = coarse.propensities.map(() => kernel.cells.kept("real"));
    /** The fine leaps since the coarse leap began. */
    const phase = kernel.cells.kept("integer");
    gridRound(kernel, fine, (length, isGoing) => {
      const begins = isGoing.and(phase.load().equals(0));
      kernel.code.when(begins.any(), () =>
        leapRates(kernel, coarse, length.multiply(refinement), begins).forEach((rate, at) =>
          frozen[at].update((old) => old.or(begins, rate)),
        ),
      );
      const rates = [leapRates(kernel, fine, length, isGoing), frozen.map((cell) => cell.load())];
      leapTogether(kernel, [fine, coarse], rates, length);
      fine.endLeap(isGoing);
      const next = phase.load().add(1);
      const ends = next.equals(refinement);
      phase.store(next.unless(ends));
      coarse.endLeap(ends);
    });
  },
});
