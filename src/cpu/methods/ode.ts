import type { KernelNamed } from "../../methods/kernels.js";
import type { Method } from "../method.js";
import { Path } from "../path.js";

/** The rate equations. Every reaction is part of the path's flow, so nothing is left to fire. */
export const ode: Method<KernelNamed<"ode">> = {
  regime: "flow",
  refuses: ["delays"],
  create: (unit, tolerances) => ({
    paths: [new Path(unit, { exact: false, tolerances })],
    advance: ({ until }) => unit.clock.land(until),
  }),
};
