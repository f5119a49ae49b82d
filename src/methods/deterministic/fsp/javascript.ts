// The finite state projection (Munsky and Khammash 2006). The solver is in src/master-equation.
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { SolverStepper } from "../../../backends/javascript/solver-stepper.js";
import { Projection } from "../../../master-equation/projection.js";

export const fsp: JavaScriptMethod<"fsp"> = {
  create(replicate, kernel) {
    const { times, network, extras } = replicate.job;
    const settings = { ...kernel, ...network, ...extras, horizon: times[times.length - 1] };
    return new SolverStepper(replicate, (process) => new Projection(process, settings));
  },
};
