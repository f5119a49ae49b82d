// Explicit tau-leaping with a fixed step (Gillespie 2001) in WebAssembly.
import type { WasmMethod } from "../../../backends/wasm/method.js";
import { drawFirings, gridRound, leapRates } from "../../../backends/wasm/steps/leaps.js";

export const tau: WasmMethod<"tau"> = ({ grid }) => ({
  grid,
  round: (kernel, [path]) =>
    gridRound(kernel, path, (length, isGoing) => {
      path.fireAll(drawFirings(kernel, leapRates(kernel, path, length, isGoing), length));
      path.endLeap(isGoing);
    }),
});
