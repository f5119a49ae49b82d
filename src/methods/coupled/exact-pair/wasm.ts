// An exact path coupled to a leaping path (Anderson and Higham 2012, algorithm 3) in WebAssembly, in a
// direct form: a reaction comes at the larger of its two rates, and the path with the smaller one sits
// out the excess. A leap ends between two bursts.
import type { Reals } from "../../../backends/wasm/assembler/vectors.js";
import type { WasmMethod, WasmRecipe } from "../../../backends/wasm/method.js";
import { exactBurst, summed } from "../../../backends/wasm/steps/exact-burst.js";
import { finishGridLeap, leapLengthOf } from "../../../backends/wasm/steps/leaps.js";
import { FrozenLeaps } from "../adaptive-levels/wasm.js";

/** A lane idles for half of this at the end of each leap. */
const STEPS_PER_BURST = 8;

/** The leaps are those of the grid, or else chosen by `control`. */
function besideExactPath(control?: number): WasmRecipe["round"] {
  return (kernel, [exact, leaping]) => {
    const leaps = new FrozenLeaps(kernel, leaping, control);
    const largerOf = (rates: Reals[], frozen: Reals[]): Reals[] =>
      rates.map((rate, at) => rate.max(frozen[at]));
    exactBurst(kernel, {
      steps: STEPS_PER_BURST,
      hasSpareUniform: true,
      begin() {
        leaps.begin(leapLengthOf(kernel));
        const { rates } = exact.formulas().propensities();
        return { span: leaps.left.load().narrow(), rates: largerOf(rates, leaps.rates()) };
      },
      step(step) {
        const formulas = exact.formulas();
        const { rates, areSound } = formulas.propensities();
        step.demand(areSound);
        const frozen = leaps.rates();
        const larger = summed(largerOf(rates, frozen));
        const fires = step.wait(larger.total);
        exact.watchRates(formulas, step.duration);
        const chosen = step.choose(larger, fires);
        const chance = step.spareUniform();
        const points = larger.rates.map((rate) => rate.multiply(chance));
        for (const [path, own] of [[exact, rates] as const, [leaping, frozen] as const]) {
          const sitsOut = own.map((rate, at) =>
            points[at].isBelow(larger.rates[at].subtract(rate)),
          );
          path.fire(chosen.map((mask, at) => mask.unless(sitsOut[at])));
        }
        kernel.count("steps", fires);
      },
      end({ elapsed, hasReachedEnd }) {
        kernel.passTime(elapsed.or(hasReachedEnd, leaps.left.load()));
        leaps.pass(elapsed, hasReachedEnd);
        if (control === undefined) return finishGridLeap(kernel, hasReachedEnd);
        kernel.count("steps", hasReachedEnd);
        kernel.arrive(hasReachedEnd.and(leaps.isLast.load()));
      },
    });
  };
}

export const exactPair: WasmMethod<"exact-pair"> = ({ grid }) => ({
  grid,
  paired: true,
  round: besideExactPath(),
});

export const adaptiveExactPair: WasmMethod<"adaptive-exact-pair"> = ({ control }) => ({
  paired: true,
  round: besideExactPath(control),
});
