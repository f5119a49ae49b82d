// The JavaScript backend: each thread of a pool runs one replicate after another.
import type { Backend } from "../description.js";
import { type CpuOptions, ThreadPool, type ThreadWork } from "../threads/pool.js";
import { Driver } from "./driver.js";
import { acceptedMethod } from "./methods.js";

const work: ThreadWork = {
  name: "cpu",
  width: 1,
  prepare(job) {
    acceptedMethod(job);
    return job;
  },
  driverOf: (job) => new Driver(job),
};

export function createCpuBackend(options: CpuOptions): Backend {
  return new ThreadPool(work, options);
}
