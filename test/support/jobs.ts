import { readFileSync } from "node:fs";
import { createCpuBackend } from "../../src/backends/javascript/backend.js";
import { parseModel } from "../../src/formats/parse-model.js";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { findAdapter } from "../../src/backends/webgpu/device/adapters.js";
import { createWasmBackend } from "../../src/backends/wasm/backend.js";
import { createGpuBackend } from "../../src/backends/webgpu/backend.js";
import { type BackendName, entryCount, type Job } from "../../src/backends/contract.js";
import type { Kernel } from "../../src/methods/kernels.js";
import { openDawn } from "../../src/node/webgpu/dawn.js";
import { runTasks } from "../../src/execution/batching/runner.js";

export const gene = readFileSync("examples/gene.ant", "utf8");

export const direct: Kernel = { name: "direct" };

export const exactKernels: Kernel[] = [
  direct,
  { name: "next-reaction" },
  { name: "modified-next-reaction" },
  { name: "rejection" },
];

export const ode: Kernel = { name: "ode", relativeTolerance: 1e-9, absoluteTolerance: 1e-13 };

export const gridOf = (step: number) => ({ step, subdivision: 1 });

export const tau = (step: number): Kernel => ({ name: "tau", grid: gridOf(step) });

export const backends: BackendName[] = ["cpu", "gpu", "wasm"];

/** Those that compute in 32 bits. */
export const vectorBackends: BackendName[] = ["gpu", "wasm"];

/** Those that have a method, an estimator or a sampler. */
export const backendsOf = ({ support }) => backends.filter((backend) => backend in support);

/** A kernel on a backend, to spread into a request. */
export interface Runner {
  title: string;
  kernel: Kernel;
  backend: BackendName;
}

export function on(backend: BackendName, ...kernels: Kernel[]): Runner[] {
  return kernels.map((kernel) => ({
    title: `${kernel.name} on the ${backend.toUpperCase()}`,
    kernel,
    backend,
  }));
}

export const exactRunners = [
  ...on("cpu", ...exactKernels),
  ...on("gpu", direct),
  ...on("wasm", direct),
];

export async function openAdapter() {
  const found = await findAdapter(await openDawn());
  if (!found) throw new Error("The tests' set-up should have provided a WebGPU adapter.");
  return found;
}

let gpu;

export async function backendNamed(name: BackendName) {
  if (name === "cpu") return createCpuBackend({ threads: 1 });
  if (name === "wasm") return createWasmBackend({ threads: 1 });
  return (gpu ??= openAdapter().then(createGpuBackend));
}

export interface Request extends Partial<Job> {
  times: number[];
  observe?: string[];
  paths?: number;
  backend?: BackendName;
  title?: string;
}

export function jobOf(text: string, { observe, kernel = direct, ...rest }: Request): Job {
  const amounts = kernel.name === "ode" ? "real" : "whole";
  const { network, parameterSet } = prepareFromText(parseModel(text), { amounts, observe });
  const defaults = {
    parameterSets: parameterSet,
    seed: 1,
    stream: 0,
    maxSteps: 1e7,
    record: "samples",
  } as const;
  return { network, kernel, ...defaults, ...rest };
}

export async function runJob(job: Job, count: number, backend: BackendName = "cpu") {
  const [summary] = await runTasks(await backendNamed(backend), [{ job, count }], {});
  return summary;
}

/** For each cell (by time, then by observable), the values of all units. */
export async function sample(text: string, request: Request): Promise<number[][]> {
  const job = jobOf(text, request);
  const { samples } = await runJob(job, request.paths ?? 1, request.backend);
  const cells = Array.from({ length: entryCount(job) }, (): number[] => []);
  for (const { values } of samples) {
    values.forEach((value, at) => cells[at % cells.length].push(value));
  }
  return cells;
}

/** The cells of one path. */
export async function trace(text: string, request: Request): Promise<number[]> {
  return (await sample(text, request)).flat();
}
