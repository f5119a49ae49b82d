// Lets a study on one backend use kernels that only another has, such as arrays beside WebAssembly's pairs.
import type { BackendName, Job } from "../backends/contract.js";
import type { Backend } from "../backends/description.js";
import { supportOf } from "../methods/kernels.js";
import { RefusalError } from "../model/errors.js";

/** The backend that runs a job: this one, or its delegate. */
export function runnerOf(
  { name, delegate }: Pick<Backend, "name" | "delegate">,
  { kernel }: Job,
): BackendName {
  return delegate && !(name in supportOf(kernel)) ? delegate : name;
}

export function delegating(own: Backend, other: Backend): Backend {
  const names = { name: own.name, delegate: other.name };
  const backendFor = (job: Job): Backend => {
    if (runnerOf(names, job) === other.name) return other;
    try {
      own.limits(job);
      return own;
    } catch (error) {
      // This turns on the job alone and on none of its paths, so it biases nothing.
      if (error instanceof RefusalError) return other;
      throw error;
    }
  };
  return {
    ...names,
    device: own.device,
    concurrency: own.concurrency,
    limits: (job) => backendFor(job).limits(job),
    run: (batch, control) => backendFor(batch.job).run(batch, control),
    roundingError: own.roundingError,
    close: () => [own, other].forEach((backend) => backend.close()),
  };
}
