import type { KernelNamed } from "../../kernels.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

/** The rate equations. Every reaction is part of the path's flow, so nothing is left to fire. */
export const ode: JavaScriptMethod<KernelNamed<"ode">> = {
  regime: "flow",
  refuses: ["delays"],
  create: (replicate, tolerances) => ({
    paths: [new Path(replicate, { exact: false, tolerances })],
    advance: ({ until }) => replicate.clock.land(until),
  }),
};
