import { execFileSync } from "node:child_process";
import { afterEach, expect, test } from "vitest";
import { createCpuBackend } from "../../../src/backends/javascript/backend.js";
import type { SpawnWorker } from "../../../src/backends/threads/protocol.js";
import type { Job } from "../../../src/backends/contract.js";
import type { Kernel } from "../../../src/methods/kernels.js";
import { mergeSummaries } from "../../../src/backends/summary.js";
import { ModelError } from "../../../src/model/errors.js";
import { spawnThread } from "../../../src/node/threads/spawn.js";
import { exactKernels, gene, gridOf, jobOf, ode, runJob, tau } from "../../support/jobs.js";
import type { Backend } from "../../../src/backends/description.js";

const open: Backend[] = [];
afterEach(() => open.splice(0).forEach((backend) => backend.close()));

const run = (backend: Backend, job: Job, first: number, count: number, signal?: AbortSignal) =>
  backend.run({ job, first, count }, { signal });

const endless = () => jobOf("-> X; 1e6; X = 0", { times: [1e6], maxSteps: 1e13 });

/** A backend whose two workers have started. Once `doom.left` is set, so many runs kill theirs. */
async function threaded(doom = { left: 0 }): Promise<Backend> {
  const started = new AbortController();
  let ready = 0;
  const spawn: SpawnWorker = ({ onReply, onCrash }) => {
    const handle = spawnThread({
      onCrash,
      onReply(reply) {
        onReply(reply);
        if (reply.type === "ready" && ++ready === 2) started.abort();
      },
    });
    const post: typeof handle.post = (request) => {
      if (request.type !== "run" || doom.left === 0) return handle.post(request);
      doom.left--;
      handle.terminate();
    };
    return { ...handle, post };
  };
  const backend = createCpuBackend({ threads: 2, spawn });
  open.push(backend);
  const signal = AbortSignal.any([started.signal, AbortSignal.timeout(60_000)]);
  await expect(run(backend, endless(), 0, 2, signal)).rejects.toThrow(/aborted$/);
  // The cancelled ranges have to come back before the workers are free.
  await run(backend, jobOf(gene, { times: [0] }), 0, 2);
  return backend;
}

const kernels: Kernel[] = [
  ...exactKernels,
  tau(0.1),
  { name: "leap-pair", grid: gridOf(0.1), refinement: 2 },
  { name: "exact-pair", grid: gridOf(0.1) },
];

test("the numbers are the same for any threads and batches", async () => {
  const backend = await threaded();
  const timed = "-> X; 20*(1 + sin(time)); X -> ; X; X = 0\nat (time > 0.15): X = X + 9";
  for (const kernel of kernels) {
    for (const model of [gene, timed]) {
      const job = jobOf(model, { kernel, times: [0.1, 0.2], record: "kurtosis" });
      const parts = [run(backend, job, 37, 63), run(backend, job, 0, 1), run(backend, job, 1, 36)];
      expect(mergeSummaries(await Promise.all(parts))).toEqual(await runJob(job, 100));
    }
  }
});

test("a worker's error is that of the first unit to fail, with its class", async () => {
  const job = jobOf("-> X; 2.5 - X; X = 0", { times: [1] });
  const expected = await runJob(job, 1000).catch((error) => error);
  const failure = run(await threaded(), job, 0, 1000);
  await expect(failure).rejects.toThrow(ModelError);
  await expect(failure).rejects.toThrow(expected.message);
});

test("the range of a dead worker is run again", async () => {
  const doom = { left: 0 };
  const backend = await threaded(doom);
  const job = jobOf(gene, { times: [0.2], record: "moments" });
  doom.left = 2;
  expect(await run(backend, job, 0, 200)).toEqual(await runJob(job, 200));
  expect(doom.left).toBe(0);
});

test("where no worker can start, the calling thread does the work", async () => {
  let tries = 0;
  const spawn = () => {
    tries++;
    throw new Error("no threads here");
  };
  const backend = createCpuBackend({ threads: 2, spawn });
  const job = jobOf(gene, { times: [1], record: "moments" });
  for (let batch = 0; batch < 1000 && tries === 0; batch++) await run(backend, job, 0, 100);
  expect(tries).toBe(2);
  expect(await run(backend, job, 0, 10)).toEqual(await runJob(job, 10));
});

test("a small job starts no worker", async () => {
  let tries = 0;
  const backend = createCpuBackend({
    threads: 4,
    spawn: (listener) => (tries++, spawnThread(listener)),
  });
  open.push(backend);
  await run(backend, jobOf(gene, { times: [0.01] }), 0, 10);
  expect(tries).toBe(0);
});

test.each([
  ["firings", endless()],
  ["leaps", { ...endless(), kernel: tau(1e-6) }],
  [
    "empty leaps",
    jobOf("X -> ; X; X = 0", { times: [1e6], kernel: { name: "exact-pair", grid: gridOf(1e-6) } }),
  ],
  [
    "solver steps",
    jobOf("x' = y; y' = -x; x = 0; y = 1", { times: [1e9], kernel: ode, maxSteps: 1e13 }),
  ],
])("an abort stops a path of endless %s", async (_, job) => {
  const backend = createCpuBackend({ threads: 1 });
  await expect(run(backend, job, 0, 1, AbortSignal.timeout(30))).rejects.toThrow(/timeout/);
  const { tallies } = await run(backend, jobOf("X -> ; X; X = 5", { times: [99] }), 0, 1);
  expect(tallies.steps).toBe(5);
});

test("a process whose workers are idle ends by itself", () => {
  const options = { encoding: "utf8", timeout: 60_000 } as const;
  const output = execFileSync(
    process.execPath,
    ["scripts/run.js", "test/backends/javascript/unclosed.ts"],
    options,
  );
  expect(output.trim()).toBe("a worker has replied");
});
