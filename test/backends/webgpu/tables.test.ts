// A network whose rates would spill a card's registers runs as a tournament, or else from tables.
// For the tables, the adapter poses as a card.
import { describe, expect, test } from "vitest";
import type { Job } from "../../../src/backends/contract.js";
import { replicatesOf } from "../../../src/backends/summary.js";
import { createGpuBackend } from "../../../src/backends/webgpu/backend.js";
import { programOf } from "../../../src/backends/webgpu/printer/program.js";
import { runTasks } from "../../../src/execution/batching/runner.js";
import { coupled } from "../../../src/model/transforms/combine.js";
import { direct, gridOf, jobOf, openAdapter, runJob } from "../../support/jobs.js";
import { expectWithinError, meanScore, sameLawScore } from "../../support/statistics.js";

const card = openAdapter().then((found) => createGpuBackend({ ...found, kind: "hardware" }));

async function onCard(job: Job, count: number) {
  expect(programOf(job, "hardware").tables).toBeDefined();
  const [summary] = await runTasks(await card, [{ job, count }], {});
  return summary;
}

function entriesOf(job: Job, summary): number[][] {
  const rows = replicatesOf(job, summary);
  return Array.from(rows[0], (_, entry) => rows.map((row) => row[entry]));
}

/** Molecules pass round a ring, by laws of three forms in turn. */
function ring(length: number, rest = ""): string {
  const lines = Array.from({ length }, (_, at) => {
    const [from, to, other] = [0, 1, 5].map((step) => `S${(at + step) % length}`);
    const laws = [`k*${from}`, `${at}*${from}/(${at} + ${from})`, `k*${from}*9/(4 + ${other}^2)`];
    return `${from} -> ${to}; ${laws[at % 3]}; ${from} = ${at < 6 ? 15 : 0}`;
  });
  return [...lines, "k = 1.5", rest].join("\n");
}

const observe = ["S0", "S2 + 2*S4", "S7"];
const events = "at S1 > 19: S1 = 3, k = 3; at time >= 0.6: S7 = S7 + 9, S0 = 2*S0";
const pulse = "-> S2; piecewise(30, time > 0.4, 0)";

test.each([
  ["direct", ring(102), { kernel: direct }],
  ["direct with events", ring(102, `${events}; ${pulse}`), { observe: [...observe, "k*(S1 > 8)"] }],
  [
    "exact-pair",
    ring(102, `${pulse}; at time >= 0.6: S0 = 2*S0`),
    { kernel: { name: "exact-pair", grid: gridOf(0.25) } },
  ],
  [
    "adaptive-exact-pair",
    ring(102),
    { kernel: { name: "adaptive-exact-pair", control: 0.5 }, times: [0.15] },
  ],
])("%s has the CPU's law", (_, model, request) =>
  expectWithinError(600, async ({ paths, seed }) => {
    const job = jobOf(model, { times: [0.5, 1], observe, seed, ...request });
    const [ours, theirs] = [await onCard(job, paths), await runJob(job, paths)];
    const onCpu = entriesOf(job, theirs);
    return entriesOf(job, ours).map((values, entry) => sameLawScore(values, onCpu[entry]));
  }),
);

test.each(["", `${events}; ${pulse}`])("a tournament has the CPU's law, with %j", (rest) =>
  expectWithinError(2000, async ({ paths, seed }) => {
    const job = jobOf(ring(60, rest), { times: [0.5, 1], observe, seed });
    expect(programOf(job, "hardware").shader.code).toContain("fn drawOf");
    const onCpu = entriesOf(job, await runJob(job, paths));
    const onGpu = entriesOf(job, await runJob(job, paths, "gpu"));
    return onGpu.map((values, entry) => sameLawScore(values, onCpu[entry]));
  }),
);

test("a coupled pair of models has the difference of their means", () =>
  expectWithinError(600, async ({ paths, seed }) => {
    const decays = Array.from({ length: 60 }, (_, at) => `X${at} -> ; k*X${at}; X${at} = 9`);
    const [first, second] = [1, 1.5].map((k) =>
      jobOf(`${decays.join("\n")}; k = ${k}`, { times: [1], observe: ["X0 + X29"], seed }),
    );
    const job = { ...first, ...coupled(first, second) };
    const [values] = entriesOf(job, await onCard(job, paths));
    return [meanScore(values, 18 * (Math.exp(-1) - Math.exp(-1.5)))];
  }));

describe.each([
  ["in tables", 102, onCard],
  ["in a tournament", 60, (job: Job, count: number) => runJob(job, count, "gpu")],
])("%s", (_, length, run) => {
  test("a rate that turns negative is blamed on its reaction", async () => {
    const job = jobOf(ring(length, "bad: -> B; 2.5 - B; B = 0"), { times: [50], observe });
    await expect(run(job, 64)).rejects.toThrow(/"bad".*-0\.5/);
  });

  test("a law that loses its digits is declined", async () => {
    const lossy = "lossy: -> B; 1e6*(sin(1 + S0/1e8) - sin(1)); B = 0";
    const job = jobOf(ring(length, lossy), { times: [1], observe });
    await expect(run(job, 256)).rejects.toThrow(/loses too many digits.*"lossy"/);
  });
});

test("the shader does not grow with the reactions, and a processor keeps them written out", () => {
  const programFor = (length: number, kind) =>
    programOf(jobOf(ring(length), { times: [1], observe }), kind);
  const [small, large] = [120, 900].map((length) => programFor(length, "hardware").shader.code);
  expect(large.length).toBeLessThan(1.01 * small.length);
  expect(programFor(120, "lavapipe").tables).toBeUndefined();
  expect(programFor(20, "hardware").tables).toBeUndefined();
});
