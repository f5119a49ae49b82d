// The likelihood of data by the master equation. The solver is in src/master-equation.
import { setIndexOf } from "../../../backends/contract.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { SolverStepper } from "../../../backends/javascript/solver-stepper.js";
import { Likelihood } from "../../../master-equation/likelihood.js";
import { logWeight } from "../../population/measurements.js";

export const likelihood: JavaScriptMethod<"likelihood"> = {
  create: (replicate, kernel) =>
    new SolverStepper(replicate, (process, replicateIndex) => {
      const { times, network } = replicate.job;
      const sd = kernel.sds[setIndexOf(replicate.job, replicateIndex)];
      return new Likelihood(process, {
        ...kernel,
        times,
        observables: network.observables.length,
        dataSets: kernel.replicates ?? 1,
        logDensityOf: (dataSet, output, values) =>
          logWeight(kernel, dataSet * times.length + output, values, sd),
      });
    }),
};
