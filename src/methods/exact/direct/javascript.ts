// The direct method: Gillespie, J. Phys. Chem. 81, 2340 (1977).
// 1. Sum the propensities a_j (`path.rates`) to a_0 (`total`).
// 2. Wait an exponential time with rate a_0.
// 3. Fire reaction j with probability a_j / a_0, and update the propensities that read its species.
// The loop is in direct-loop.ts. For a small network it is written out instead, in loop.ts.
import { autoMethod } from "../../auto.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Direct } from "../../../backends/javascript/exact/direct-loop.js";
import { RateSums } from "../../../backends/javascript/exact/rate-sums.js";
import { unrolledLoopOf } from "./loop.js";
import { UnrolledDirect } from "./unrolled.js";
import { ModifiedNextReaction } from "../modified-next-reaction/javascript.js";
import { Rejection } from "../rejection/javascript.js";

export const direct: JavaScriptMethod<"direct"> = {
  create(replicate, { delayAlgorithm = "rejection", isAuto }) {
    const method = isAuto ? autoMethod(replicate.job.network, "cpu").method : "direct";
    if (method === "rejection") return new Rejection(replicate);
    const algorithm = replicate.program.delayed.length > 0 ? delayAlgorithm : "direct";
    if (algorithm === "next-reaction") return new ModifiedNextReaction(replicate);
    const unrolled = replicate.program.once(unrolledLoopOf);
    if (unrolled) return new UnrolledDirect(replicate, unrolled, algorithm === "rejection");
    return new Direct(replicate, RateSums, algorithm === "rejection" ? "at-cuts" : "never");
  },
};
