// Each folder in format-1 with a call.json was written by release 0.1.0, and is never to be made
// again: a checkpoint of the call that was interrupted, the result of the call left alone, and its
// shards where that release could make them.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import * as manyleap from "../../../src/node/index.js";
import { Checkpoint } from "../../../src/node/checkpoints/checkpoint.js";
import { readStored } from "../../../src/node/stored/encoding.js";
import { workForm } from "../../../src/node/stored/work.js";
import { replicatesDone } from "../../../src/execution/batching/completed-ranges.js";
import { codesOf } from "../../studies/models.js";

const ROOT = "test/large/format-1";
const having = (file) => readdirSync(ROOT).filter((name) => existsSync(join(ROOT, name, file)));
const read = (name, file) => JSON.parse(readFileSync(join(ROOT, name, file), "utf8"));

const scratch = mkdtempSync(join(tmpdir(), "manyleap-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
afterEach(() => vi.restoreAllMocks());

function run(name, more) {
  const { command, model, options } = read(name, "call.json");
  const data = options.data && { data: options.data.map((file) => join(ROOT, name, file)) };
  return manyleap[command](manyleap.parseModel(model), { ...options, ...data, ...more });
}

function copyOf(name, folder = name) {
  const checkpoint = join(scratch, folder);
  cpSync(join(ROOT, name, "checkpoint"), checkpoint, { recursive: true });
  return checkpoint;
}

/** Every mean of a result, with its standard error. */
function meansOf(result) {
  if (result.estimates) return result.estimates.map((each) => [each.value, each.standardError]);
  if (result.posterior) return result.posterior.map((each) => [each.mean, each.standardError]);
  return (result.points ?? [result])
    .flatMap(({ observables }) => observables)
    .flatMap(({ mean, standardError }) => mean.map((value, at) => [value, standardError[at]]));
}

function expectAgreement(result, released) {
  const [found, wanted] = [result, released].map(meansOf);
  expect(found).toHaveLength(wanted.length);
  found.forEach(([value, error], at) => {
    const [other, otherError] = wanted[at];
    expect(Math.abs(value - other)).toBeLessThanOrEqual(4 * Math.hypot(error, otherError));
  });
}

/** Their stored paths have faults that have since been mended. */
const FAULTY = ["simulate-doses", "simulate-stopped", "sensitivity-dose"];
/** The release stopped too soon. Further paths now put that right. */
const MENDED = { "estimate-mutants": (1e-4 * (Math.exp(9) - Math.exp(3))) / 2 };

test.each(having("checkpoint"))("the checkpoint of %s goes on with all its work", async (name) => {
  const checkpoint = copyOf(name);
  const stored = readdirSync(checkpoint)
    .filter((file) => file.startsWith("round-"))
    .map((file) => join(checkpoint, file));
  const replicates = async () => {
    const works = await Promise.all(stored.map((file) => readStored(file, workForm)));
    return works
      .flatMap(({ completedRanges }) => completedRanges)
      .reduce((sum, each) => sum + replicatesDone(each), 0);
  };
  const before = await replicates();
  const reading = vi.spyOn(Checkpoint.prototype, "workIn");

  const result = await run(name, { checkpoint });
  expect(reading.mock.calls.flat()).toEqual(expect.arrayContaining(stored));
  expect(before).toBeGreaterThan(0);
  expect(await replicates()).toBeGreaterThanOrEqual(before);
  expect(codesOf(result)).toContain("mixed-origins");
  const released = read(name, "result.json");
  expect(result.estimator ?? result.sampler).toBe(released.estimator ?? released.sampler);
  expect(codesOf(result).includes("mended-fault")).toBe(FAULTY.includes(name));
  if (name in MENDED) {
    expectAgreement(result, { estimates: [{ value: MENDED[name], standardError: 0 }] });
  } else if (!FAULTY.includes(name)) expectAgreement(result, released);
});

test.each(having("shard-0.json"))("the shards of %s merge to the released means", async (name) => {
  const merged = await manyleap.merge([1, 0].map((at) => join(ROOT, name, `shard-${at}.json`)));
  const valuesOf = (result) => meansOf(result).map(([value]) => value);
  expect(valuesOf(merged)).toEqual(valuesOf(read(name, "result.json")));
  expect(codesOf(merged).includes("mended-fault")).toBe(FAULTY.includes(name));
});

test.each(["simulate", "sweep", "estimate-paths", "sensitivity"])(
  "a released shard of %s merges with one that is made today",
  async (name) => {
    const today = await run(name, { shard: "0/2" });
    const merged = await manyleap.merge([today, join(ROOT, name, "shard-1.json")]);
    expect(codesOf(merged)).toEqual(["mixed-origins"]);
    expectAgreement(merged, read(name, "result.json"));
  },
);

test("a released checkpoint that holds no work yet takes today's plans", async () => {
  const checkpoint = copyOf("sensitivity-dose", "empty");
  for (const file of readdirSync(checkpoint).filter((file) => file.startsWith("round-"))) {
    rmSync(join(checkpoint, file));
  }
  const resumed = await run("sensitivity-dose", { checkpoint });
  expect(resumed.estimates).toEqual((await run("sensitivity-dose")).estimates);
});
