import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { sleep, useCommand } from "../support/command.js";

const command = useCommand();
const small = "simulate gene.ant --until 0.1 --points 3 --paths 20 --seed 1";

test("simulate prints a table, or JSON, and nothing else", async () => {
  const { status, stdout, stderr } = await command.run(small);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^time +mean G +sd/);
  expect(stdout).toMatch(/20 paths.*seed 1\n$/);
  expect(await command.json(`${small} --observe D --observe P>5 --set k1=50`)).toMatchObject({
    formatVersion: 1,
    command: "simulate",
    times: [0, 0.05, 0.1],
    observables: [{ name: "D" }, { name: "P>5" }],
    run: { seed: 1, paths: 20, options: { set: { k1: 50 } } },
  });
});

test("--out writes tidy CSV, in which a name is never a spreadsheet's formula", async () => {
  await command.run(`${small} --observe=-G --out table.csv`);
  const [head, first] = command.read("table.csv").split("\n");
  expect([head, first]).toEqual(["name,time,mean,sd,standardError", `"'-G",0,-1,0,0`]);
});

test("estimate, check, methods and doctor answer", async () => {
  const estimated = await command.run("estimate gene.ant --until 0.1 --observe M --paths 1e2");
  expect(estimated.stdout).toMatch(/monte-carlo: unbiased/);
  expect((await command.run("check gene.ant")).stdout).toMatch(/dimerise +2 P -> D/);
  expect((await command.run("methods")).stdout).toMatch(/direct +cpu, gpu/);
  expect((await command.json("doctor")).adapter).not.toBeNull();
});

test("help has examples", async () => {
  const { status, stdout } = await command.run("estimate --help");
  expect(status).toBe(0);
  expect(stdout).toMatch(/--tolerance <E>[^]*Examples:\n {2}manyleap estimate/);
});

test.each([
  ["simulate missing.ant --until 1", 2, /Cannot read "missing.ant": no such file/],
  ["simulate broken.ant --until 1", 2, /broken.ant:1:\d+[^]*\^/],
  ["simulate gene.ant --untl 1", 2, /--until/],
  ["simulate gene.ant --until soon", 2, /--until must be a number above 0, not "soon"/],
  ["simulate gene.ant --until 1 --out nowhere/x.json", 2, /Cannot write/],
  ["simulate gene.ant --until 1 --paths 5 --max-steps 9 --out failed.json", 1, /--max-steps/],
])("%s ends with status %i and no stack", async (line, expected, message) => {
  command.write("broken.ant", "A -> B; k*(A\n");
  const { status, stdout, stderr } = await command.run(line);
  expect([status, stdout]).toEqual([expected, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
  expect(existsSync(command.path("failed.json"))).toBe(false);
});

test.each(["cpu", "gpu", "wasm"])(
  "Ctrl-C ends a run on the %s, and leaves no file",
  async (backend) => {
    const before = readdirSync(command.path("."));
    const line = `simulate gene.ant --until 1 --paths 1e9 --backend ${backend} --out late.json`;
    const { child, ended } = command.start(line);
    await sleep(1000);
    child.kill("SIGINT");
    expect((await ended).signal).toBe("SIGINT");
    expect(readdirSync(command.path("."))).toEqual(before);
  },
);

test("a script ends by itself after using workers and a device", async () => {
  const script = `
    import { loadModel, simulate } from "${pathToFileURL(command.dist)}/node.js";
    const model = await loadModel("gene.ant");
    for (const backend of ["cpu", "gpu", "wasm"]) {
      const { run } = await simulate(model, { until: 1, paths: 20_000, threads: 2, backend });
      console.log(run.engine);
    }`;
  const { ended } = command.startNode(["--input-type=module", "--eval", script]);
  expect(await ended).toMatchObject({ status: 0, stdout: "javascript\nwebgpu\nwasm\n" });
});
