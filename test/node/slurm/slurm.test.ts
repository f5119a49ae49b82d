// What reaches Slurm's commands, which are mocks here. test/cluster has the real ones.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { sbatchSettings } from "../../../src/node/slurm/commands.js";
import { eventually, numbersOf, useCommand } from "../../support/command.js";

const command = useCommand();
const study = "simulate birth-death.ant --until 1 --paths 4096 --seed 1 --backend cpu --threads 1";
const onSlurm = (options: string) => `${study} --cluster slurm ${options}`;

function mockSlurm(variables = {}) {
  const folder = mkdtempSync(command.path("slurm-"));
  const mock = resolve("test/support/mock-slurm.js");
  for (const name of ["sbatch", "squeue", "scancel", "scontrol"]) {
    const script = `#!/bin/sh\nexec "${process.execPath}" "${mock}" "${folder}" ${name} "$@"\n`;
    writeFileSync(join(folder, name), script, { mode: 0o755 });
  }
  writeFileSync(join(folder, "calls"), "");
  const calls = (name: string) =>
    readFileSync(join(folder, "calls"), "utf8")
      .split("\n")
      .filter((line) => line.startsWith(name));
  return {
    env: { PATH: folder + delimiter + process.env.PATH, ...variables },
    calls,
    queue: () =>
      readdirSync(folder)
        .filter((name) => name.includes("."))
        .sort(),
    kill: (task: string) => rmSync(join(folder, task)),
    /** Three looks at the queue are enough to find a task missing twice, and to submit it again. */
    async afterSomeLooks() {
      const before = calls("squeue").length;
      await eventually(() => calls("squeue").length > before + 3);
    },
  };
}

test.each([
  [["--clusters=a,b"], { clusters: "a,b" }],
  [["--cluster", "a", "--cluster-constraint=x"], { clusters: "a" }],
  [["-Ma", "-M", "b", "--mem=1G"], { clusters: "b" }],
  [["--array=0-99%4", "--account=a%b"], { throttle: 4 }],
  [["-a", "%2", "--wait-all-nodes=1"], { throttle: 2 }],
  [["--array=0-99"], {}],
])("sbatch's %j mean %j", (words, meaning) => {
  expect(sbatchSettings(words, {})).toEqual({ words, ...meaning });
});

test.each(["--wait", "-W", "--test-only", "--wrap=ls", "--array=%x"])("%s is refused", (word) => {
  expect(() => sbatchSettings([word], {})).toThrow(/cannot be used|whole number/);
});

describe.skipIf(process.platform === "win32")("with mocks", () => {
  const hiding = {
    SQUEUE_PARTITION: "p",
    SQUEUE_STATES: "R",
    SCANCEL_STATE: "R",
    SBATCH_WAIT: "1",
  };

  test.each([
    ["far", "--jobs 2 --sbatch=-M --sbatch=near,far", {}],
    ["far", "--jobs 2", { SBATCH_CLUSTERS: "far" }],
    ["home", "--jobs 2", hiding],
  ])("jobs on %s are submitted once, and cancelled: %s %j", async (cluster, options, variables) => {
    const slurm = mockSlurm(variables);
    const { child, ended } = command.start(onSlurm(options), slurm.env);
    await slurm.afterSomeLooks();
    expect(slurm.calls("sbatch")).toHaveLength(1);
    expect(slurm.queue()).toEqual([`${cluster}.0`, `${cluster}.1`]);
    child.kill("SIGINT");
    await ended;
    expect(slurm.queue()).toEqual([]);
  });

  test("a throttle holds when a task dies, and a cluster's name is no task", async () => {
    const slurm = mockSlurm();
    const options = "--jobs 2 --sbatch=--array=0-9%1 --sbatch=--clusters=hpc1";
    const { child, ended } = command.start(onSlurm(options), slurm.env);
    await eventually(() => slurm.queue().length === 2);
    slurm.kill("hpc1.1");
    await slurm.afterSomeLooks();
    expect(slurm.calls("sbatch")).toHaveLength(1);
    slurm.kill("hpc1.0");
    await eventually(() => slurm.queue().length === 2);
    child.kill("SIGINT");
    await ended;
    for (const call of slurm.calls("sbatch")) expect(call).toMatch(/--array=[-01]+%1 --job-name/);
  });

  test("--jobs beyond MaxArraySize gives the same result, also after sbatch refused it", async () => {
    const line = onSlurm("--jobs 5000 --checkpoint kept");
    const small = { MOCK_ARRAY_SIZE: "2", MOCK_RUNS: "1" };
    const refused = await command.run(line, mockSlurm({ ...small, MOCK_HIDES_CONFIG: "1" }).env);
    expect(refused.stderr).toMatch(/Invalid job array specification/);

    const result = await command.json(line, mockSlurm(small).env);
    expect(result.warnings).toMatchObject([{ code: "fewer-jobs" }]);
    expect(numbersOf({ ...result, warnings: [] })).toEqual(numbersOf(await command.json(study)));
  });
});
