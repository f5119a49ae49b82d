// Martingale control variates in WebAssembly. The steps are those of javascript.ts. The kernel sums each
// reaction's martingale, and at the edge of a panel the lane's thread weighs the sums in f64.
import type { WasmMethod } from "../../../backends/wasm/method.js";
import { directBurst } from "../../exact/direct/wasm.js";

export const martingale: WasmMethod<"martingale"> = () => ({
  round(kernel, [path]) {
    const { order, reactions } = kernel.model.network;
    const sums = reactions.map(() => kernel.cells.kept("real"));
    const firings = reactions.map(() => kernel.cells.kept("integer"));
    kernel.martingales = order
      .map((_, source) => order.indexOf(source))
      .flatMap((at) => [sums[at].word, firings[at].word]);
    directBurst(kernel, path, {
      onStep({ chosen, integrals }) {
        integrals().forEach((integral, at) => {
          const fired = integral.constant(1).where(chosen[at]);
          sums[at].update((sum) => sum.add(fired.subtract(integral)));
          firings[at].update((count) => count.addWhere(chosen[at]));
        });
      },
    });
  },
});
