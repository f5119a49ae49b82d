import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { estimate, RefusalError, simulate } from "../../../src/node/index.js";
import { readStored } from "../../../src/node/stored/encoding.js";
import { workForm } from "../../../src/node/stored/work.js";
import { pooled } from "../../../src/numerics/statistics/moments.js";
import { backends, codesOf, decay, gene } from "../../studies/models.js";
import { eventually, numbersOf, sleep, useCommand } from "../../support/command.js";

const command = useCommand();

function roundsIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.startsWith("round-")).map((name) => join(folder, name));
}

/** Changes whenever more work has been saved. */
function stampOf(folder: string): string {
  return roundsIn(folder)
    .map((file) => statSync(file).mtimeMs)
    .join();
}

test("a run that is killed at many moments ends as one that was not", async () => {
  const line = "simulate gene.ant --until 1 --points 5 --paths 6000 --quantiles 0.5 --backend cpu";
  const stored = `${line} --threads 1 --checkpoint killed`;
  const folder = command.path("killed");
  let kills = 0;
  for (const moment of [0, 150, "save", 300, "save", 450, "save", 600, "save", "save"]) {
    const before = stampOf(folder);
    const { child, ended } = command.start(stored);
    if (moment === "save")
      await eventually(() => stampOf(folder) !== before || child.exitCode !== null);
    else await sleep(moment);
    child.kill("SIGKILL");
    if ((await ended).signal !== "SIGKILL") break;
    kills++;
  }
  expect(kills).toBeGreaterThanOrEqual(3);
  const resumed = await command.json(stored);
  const undisturbed = await command.json(`${line} --seed ${resumed.run.seed}`);
  expect(numbersOf(resumed)).toEqual(numbersOf(undisturbed));
});

test.each(backends)("an estimate on the %s goes on from every round", async (backend) => {
  const goal = {
    until: 0.3,
    tolerance: 0.3,
    observe: ["D"],
    estimator: "multilevel",
    levels: [2, 3],
  };
  const options = { ...goal, seed: 1, backend };
  const checkpoint = command.path(`rounds-${backend}`);
  const firstShares = [];
  for (const [stage, share] of [
    ["pilot", 0.5],
    ["round 1", 0.2],
    ["round 1", 0.7],
  ]) {
    const controller = new AbortController();
    const shares = [];
    const onProgress = (now) => {
      if (now.stage === stage && now.share > 0) shares.push(now.share);
      if (now.stage === stage && now.share > share) controller.abort();
    };
    const { signal } = controller;
    await expect(estimate(gene, { ...options, checkpoint, signal, onProgress })).rejects.toThrow(
      /abort/,
    );
    firstShares.push(shares[0]);
  }
  expect(firstShares[2]).toBeGreaterThan(firstShares[1]);
  const resumed = await estimate(gene, { ...options, checkpoint });
  expect(numbersOf(resumed)).toEqual(numbersOf(await estimate(gene, options)));
});

test("another model or other options are refused, and a torn file is done again", async () => {
  const checkpoint = command.path("torn");
  const options = { until: 1, checkpoint };
  await expect(simulate(decay, { ...options, paths: -1 })).rejects.toThrow(/--paths/);
  const first = await simulate(decay, options);
  await expect(simulate(gene, options)).rejects.toThrow(/another model/);
  await expect(simulate(decay, { ...options, paths: 5 })).rejects.toThrow(/another --paths/);
  await expect(simulate(decay, { ...options, seed: 2 ** 40 })).rejects.toThrow(/another --seed/);
  await expect(estimate(decay, { ...options, paths: 5 })).rejects.toThrow(RefusalError);

  const stamp = stampOf(checkpoint);
  expect(numbersOf(await simulate(decay, { ...options, threads: 3 }))).toEqual(numbersOf(first));
  expect(stampOf(checkpoint)).toBe(stamp);

  const [round] = roundsIn(checkpoint);
  truncateSync(round, statSync(round).size - 1);
  const mended = await simulate(decay, options);
  expect(codesOf(mended)).toEqual(["torn-checkpoint"]);
  expect(mended.observables).toEqual(first.observables);
});

test("a full disk is a clear error that leaves the checkpoint valid", async () => {
  const line = "simulate gene.ant --until 0.1 --seed 1 --checkpoint full";
  // The limit on a file's size lets the study's own file through, but not a round's.
  const words = [
    "-c",
    'ulimit -f 4; exec "$@"',
    "sh",
    process.execPath,
    join(command.dist, "cli.js"),
  ];
  const limited = () =>
    execFileSync("sh", [...words, ...line.split(" ")], { cwd: command.path("."), stdio: "pipe" });
  expect(limited).toThrow(/error: Cannot write "full.round-.*": file too large/);
  expect(readdirSync(command.path("full"))).toEqual(["study.manyleap"]);
  expect(await command.json(line)).toMatchObject({ warnings: [], run: { paths: 1000 } });
});

test("a later format is refused, not taken for a torn one", async () => {
  const checkpoint = command.path("later");
  await simulate(decay, { until: 1, paths: 2, checkpoint });
  command.write("later/study.manyleap", `manyleap format 999 sha256 ${"0".repeat(64)}\n`);
  await expect(simulate(decay, { until: 1, checkpoint })).rejects.toThrow(/later manyleap/);
});

// This folder was written by release 0.1.0, and is never to be made again.
test("a checkpoint in format 1 gives its seed and its work", async () => {
  const checkpoint = command.path("format-1");
  cpSync("test/large/format-1/checkpoint", checkpoint, { recursive: true });
  const made = JSON.parse(readFileSync("test/large/format-1/checkpointed.json", "utf8"));
  const [{ done, summary }] = (await readStored(roundsIn(checkpoint)[0], workForm)).completedRanges;
  expect(done).toEqual([[0, 100]]);
  expect(pooled(summary.moments).mean[0]).toBe(made.observables[0].mean[0]);
  const before = stampOf(checkpoint);
  const resumed = await simulate(decay, { times: [1], paths: 100, backend: "cpu", checkpoint });
  expect(resumed).toMatchObject({ observables: made.observables, run: { seed: made.run.seed } });
  expect(stampOf(checkpoint)).toBe(before);
});
