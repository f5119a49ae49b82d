// These tests need the Slurm that with-slurm.sh starts: run them with `npm run test:cluster`.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { eventually, numbersOf, useCommand } from "../support/command.js";

const command = useCommand(`manyleap it's a "folder" $HOME %a `);
const SLURM = "--cluster slurm --jobs 3 --threads 1";

function queue(format: string, ...filters: string[]): string[] {
  const words = ["--noheader", "--array", `--format=${format}`, ...filters];
  return execFileSync("squeue", words, { encoding: "utf8" }).split("\n").filter(Boolean);
}

function jobCount(): number {
  const shown = execFileSync("scontrol", ["--oneliner", "show", "jobs"], { encoding: "utf8" });
  return new Set(shown.match(/ArrayJobId=\d+/g)).size;
}

/** Runs a command on Slurm, and kills the first of its tasks that is seen running. */
async function withOneTaskKilled(line: string) {
  const running = command.json(`${line} ${SLURM}`);
  const task = await eventually(() => queue("%i", "--states=RUNNING").at(0));
  execFileSync("scancel", ["--signal=KILL", "--batch", task]);
  await eventually(() => queue("%i", "--states=FAILED,CANCELLED").includes(task));
  return running;
}

test.each([
  [
    "a sweep",
    "sweep gene.ant --until 1 --points 3 --vary k1=10:40:6 --paths 1500 --quantiles 0.5 --backend cpu",
  ],
  [
    "a multilevel estimate",
    "estimate gene.ant --until 1 --observe D --tolerance 4 --estimator multilevel --backend gpu",
  ],
  [
    "an ABC-SMC fit",
    "infer chain.ant --data chain.csv --prior k2=uniform(0,0.2) --threshold 60,40 --samples 3000 --backend cpu",
  ],
])("%s equals the local result, with one task killed on the way", async (_, study) => {
  const [line, arrays] = [`${study} --seed 1`, jobCount()];
  const result = await withOneTaskKilled(line);
  expect(jobCount() - arrays).toBeGreaterThanOrEqual(2);
  expect(numbersOf(result)).toEqual(numbersOf(await command.json(line)));
  expect(readdirSync(command.path(".")).filter((name) => name.startsWith("manyleap-"))).toEqual([]);
});

test("after the submitter is killed, the same command finds its jobs again", async () => {
  const study = "simulate gene.ant --until 1 --points 3 --paths 12000 --backend cpu";
  const line = [
    ...`${study} ${SLURM} --sbatch=--partition=spare`.split(" "),
    "--sbatch",
    "--comment=a 'b' c",
  ];
  const arrays = jobCount();
  const { child, ended } = command.start(line);
  expect(await eventually(() => queue("%P %k").at(0))).toBe("spare a 'b' c");
  child.kill("SIGKILL");
  await ended;
  const result = await command.json(line);
  expect(jobCount() - arrays).toBe(1);
  expect(numbersOf(result)).toEqual(
    numbersOf(await command.json(`${study} --seed ${result.run.seed}`)),
  );
});

test("a login node without an adapter sends the pilots to the GPU's nodes too", async () => {
  const line =
    "estimate gene.ant --until 0.1 --observe P --tolerance 5 --estimator monte-carlo --backend gpu --seed 1";
  const hidden = { VK_ICD_FILENAMES: "/none", VK_DRIVER_FILES: "/none" };
  expect((await command.run(line, hidden)).stderr).toMatch(/No WebGPU adapter/);
  const result = await command.json(`${line} ${SLURM} --sbatch=--export=NONE`, hidden);
  const local = await command.json(line);
  expect(numbersOf(result)).toEqual(numbersOf(local));
  expect(result.run.device).toBe(local.run.device);
});

test("Ctrl-C cancels the jobs, and keeps their work", async () => {
  const line = `simulate gene.ant --until 1 --paths 1e9 --backend cpu --checkpoint kept ${SLURM}`;
  const { child, ended } = command.start(line);
  await eventually(() => queue("%i", "--states=RUNNING").length === 3);
  child.kill("SIGINT");
  expect((await ended).signal).toBe("SIGINT");
  await eventually(() => queue("%i").length === 0);
  expect(existsSync(command.path("kept/study.manyleap"))).toBe(true);
});

test("a fault of the model is reported as it is locally, and is not tried again", async () => {
  const [line, arrays] = ["simulate gene.ant --until 1 --set k1=-1 --backend cpu", jobCount()];
  expect(await command.run(`${line} ${SLURM}`)).toEqual(await command.run(line));
  expect(jobCount() - arrays).toBe(1);
});

test("a task that always dies is submitted four times, and its log is shown", async () => {
  const arrays = jobCount();
  const broken = "--cluster slurm --jobs 1 --sbatch=--export=ALL,NODE_OPTIONS=--no-such-flag";
  const { status, stderr } = await command.run(
    `simulate gene.ant --until 1 --backend cpu ${broken}`,
  );
  expect([status, jobCount() - arrays]).toEqual([1, 4]);
  expect(stderr).toMatch(/ended 4 times without finishing.*--no-such-flag/);
});

test("the cluster's limit on arrays, a throttle and a user's defaults change no number", async () => {
  const [line, arrays] = [
    "simulate gene.ant --until 0.5 --paths 3000 --backend cpu --seed 1",
    jobCount(),
  ];
  const defaults = { SQUEUE_PARTITION: "spare", SBATCH_WAIT: "1" };
  const running = command.json(
    `${line} --cluster slurm --jobs 2000 --threads 1 --sbatch=--array=%2`,
    defaults,
  );
  await eventually(() => queue("%i").length > 0);
  expect(execFileSync("scontrol", ["show", "jobs"], { encoding: "utf8" })).toMatch(
    /ArrayTaskThrottle=2/,
  );
  const result = await running;
  expect(jobCount() - arrays).toBe(1);
  expect(result.warnings).toMatchObject([{ message: expect.stringContaining("up to 5 tasks") }]);
  expect(numbersOf({ ...result, warnings: [] })).toEqual(numbersOf(await command.json(line)));
});

test("what sbatch refuses is passed on", async () => {
  const { stderr } = await command.run(
    `simulate gene.ant --until 2 ${SLURM} --sbatch=--partition=none`,
  );
  expect(stderr).toMatch(/sbatch failed.*invalid partition/i);
});
