import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { paths, simulate } from "../../../src/node/index.js";
import { backends, decay } from "../../studies/models.js";
import { eventually, numbersOf, useCommand } from "../../support/command.js";

const command = useCommand();
const python = ["python3", "/usr/bin/python3"].find(
  (program) => spawnSync(program, ["-c", "import numpy"]).status === 0,
);

test.each(backends)("saved CSV on the %s holds the iterator's paths, in order", async (backend) => {
  const options = { until: 1, points: 2, paths: 600, observe: ["S", "-S"], seed: 1, backend };
  const saving = { savePaths: command.path(`${backend}.csv`), covariance: true };
  await simulate(decay, { ...options, ...saving });
  const lines = [`path,time,S,"'-S"`];
  for await (const { path, times, observables } of paths(decay, options)) {
    lines.push(
      ...times.map((time, at) =>
        [path, time, ...observables.map(({ values }) => values[at])].join(),
      ),
    );
  }
  expect(command.read(`${backend}.csv`)).toBe(`${lines.join("\n")}\n`);
});

test.skipIf(!python)("NumPy reads the paths of several rounds, and finds their means", async () => {
  const savePaths = command.path("paths.npy");
  const options = { until: 1, paths: 12_000, observe: ["S", "S^2"], seed: 1, backend: "cpu" };
  const { observables } = await simulate(decay, { ...options, savePaths });
  const script =
    "import numpy, sys; a = numpy.load(sys.argv[1]); print(*a.shape, *a[:, 50].mean(0))";
  const printed = execFileSync(python, ["-c", script, savePaths], { encoding: "utf8" });
  const means = observables.map(({ mean }) => expect.closeTo(mean[50], 8));
  expect(printed.split(" ").map(Number)).toEqual([12_000, 101, 2, ...means]);
  expect(observables).toEqual((await simulate(decay, options)).observables);
});

test("a run that fails or is interrupted leaves an earlier file as it was, and no draft", async () => {
  command.write("kept.csv", "earlier");
  const before = readdirSync(command.path("."));
  const line = "simulate gene.ant --until 1 --paths 1e7 --backend cpu --save-paths kept.csv";
  expect((await command.run(`${line} --max-steps 5`)).status).toBe(1);
  const { child, ended } = command.start(line);
  await eventually(() => readdirSync(command.path(".")).length > before.length);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stderr: "" });
  expect(readdirSync(command.path("."))).toEqual(before);
  expect(command.read("kept.csv")).toBe("earlier");
});

test("after a kill, a checkpointed run saves the same paths, and removes the dead draft", async () => {
  const drafts = () => readdirSync(command.path(".")).filter((name) => name.startsWith("."));
  const line = "simulate gene.ant --until 0.3 --paths 6000 --seed 1 --backend cpu --save-paths";
  const { child, ended } = command.start(`${line} resumed.npy --checkpoint saving`);
  await eventually(() => drafts().length > 0);
  child.kill("SIGKILL");
  await ended;
  await command.json(`${line} resumed.npy --checkpoint saving`);
  await command.json(`${line} straight.npy`);
  expect(drafts()).toEqual([]);
  expect(
    readFileSync(command.path("resumed.npy")).equals(readFileSync(command.path("straight.npy"))),
  ).toBe(true);
});

test("sweep takes its rows from a spreadsheet's CSV, in shards that merge", async () => {
  command.write("rows.csv", "\uFEFFk1;k4\r\n12,5;0,1\r\n-1;1\r\n\r\n");
  const line = "sweep gene.ant --times 0.1 --observe M --paths 50 --rows rows.csv --seed 1";
  const single = await command.json(line);
  expect(single.points[0].parameters).toEqual({ k1: 12.5, k4: 0.1 });
  await command.run(`${line} --shard 0/2 --out 0.json`);
  command.write("1.json", (await command.run(`${line} --shard 1/2`)).stdout);
  expect(numbersOf(await command.json("merge 1.json 0.json"))).toEqual(numbersOf(single));

  await command.run("merge 0.json 1.json --out sweep.csv");
  expect(command.read("sweep.csv")).toMatch(
    /^k1,k4,name,time,mean,sd,standardError,error\n12.5,0.1,M,0.1,.*,\n-1,1,,,,,,"Reaction .*\n$/,
  );
  expect(await command.run("merge 0.json gene.ant")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"gene.ant" is no shard/),
  });
  command.write("rows.csv", "k1\n1\ntwo\n");
  expect((await command.run(line)).stderr).toMatch(/rows.csv, row 3: "two" .*is no number/);
});

test("every statistic is in the table and in the CSV", async () => {
  const line =
    "simulate gene.ant --until 0.2 --points 3 --paths 50 --seed 1 --observe M --observe P " +
    "--quantiles 0.9 --histogram --covariance --time-average --stop-when M>3";
  expect((await command.run(line)).stdout).toMatch(
    /mean M +sd +90%[^]*M at time 0.2[^]*###[^]*average from time 0[^]*covariance[^]*first passage to M>3/,
  );
  await command.run(`${line} --out all.csv`);
  const kinds = command
    .read("all.csv")
    .trim()
    .split("\n")
    .map((row) => row.split(",")[0]);
  expect([...new Set(kinds)].join(" ")).toBe(
    "statistic moments quantile histogram timeAverage covariance reached firstPassage " +
      "firstPassageQuantile firstPassageHistogram",
  );
});
