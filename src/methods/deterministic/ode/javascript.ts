// The deterministic rate equations, dx/dt = Σ ν_j a_j(x).
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";

/** Every reaction belongs to the path's ODE part, so nothing is left to fire. */
export const ode: JavaScriptMethod<"ode"> = {
  regime: "flow",
  create: (replicate, tolerances) => ({
    paths: [new Path(replicate, { exact: false, tolerances })],
    advance: ({ until }) => replicate.clock.land(until),
  }),
};
