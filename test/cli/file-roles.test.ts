// No run overwrites one of its own files, and none loses its seed.
import { spawnSync } from "node:child_process";
import { closeSync, existsSync, linkSync, mkdirSync, openSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { loadModel, OptionError, simulate } from "../../src/node/index.js";
import { useCommand } from "../support/command.js";

const command = useCommand();
const model = "-> X; k; X = 0; k = 2";
const files = {
  "m.ant": model,
  "m.json": model,
  "m.csv": model,
  "m.svg": model,
  "x.csv": "time,X\n1,2\n",
  "rows.csv": "k\n1\n2\n",
  "part.json": "{}",
};
const infer = "infer m.ant --prior k=uniform(0,5)";
const simulation = "simulate m.ant --until 1 --paths 8 --backend cpu";

beforeAll(() => {
  for (const [name, text] of Object.entries(files)) command.write(name, text);
  mkdirSync(command.path("deep/inner"), { recursive: true });
  linkSync(command.path("x.csv"), command.path("hard.csv"));
  const links = {
    "soft.csv": "x.csv",
    "model.npy": "m.ant",
    "dangling.csv": "new.csv",
    here: ".",
    inner: "deep/inner",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, command.path(name));
});

test.each([
  [`${infer} --data x.csv --out x.csv`, "--out", "--data"],
  [`${infer} --data rows.csv --data x.csv@X=3 --out ./deep/../x.csv`, "--out", "--data"],
  [`${infer} --data x.csv --out soft.csv`, "--out", "--data"],
  [`${infer} --data soft.csv --out hard.csv`, "--out", "--data"],
  [`${infer} --data x.csv --out inner/../../x.csv`, "--out", "--data"],
  ["sweep m.ant --until 1 --rows rows.csv --out rows.csv", "--out", "--rows"],
  ["estimate m.ant --until 1 --observe X --reduced m.json --out m.json", "--out", "--reduced"],
  ["check m.json --out m.json", "--out", "the model"],
  ["simulate m.svg --until 1 --plot m.svg", "--plot", "the model"],
  [`${simulation} --save-paths model.npy`, "--save-paths", "the model"],
  [`${simulation} --save-paths new.csv --out here/new.csv`, "--out", "--save-paths"],
  [`${simulation} --save-paths new.csv --out dangling.csv`, "--out", "--save-paths"],
  [`${simulation} --checkpoint new.csv/ --out new.csv`, "--out", "--checkpoint"],
  ["merge part.json --out part.json", "--out", "the part"],
])("is refused: %s", async (line, written, other) => {
  const { status, stderr } = await command.run(line);
  expect(stderr).toMatch(new RegExp(`^error: ${written} ".*" is the same file as ${other} "`));
  expect(status).toBe(2);
  for (const [name, text] of Object.entries(files)) expect(command.read(name)).toBe(text);
  expect(existsSync(command.path("new.csv"))).toBe(false);
});

test.runIf(process.platform === "linux")("standard output is a file of the run too", () => {
  const file = openSync(command.path("table.csv"), "w");
  const words = [
    join(command.dist, "cli.js"),
    ...`${simulation} --save-paths table.csv`.split(" "),
  ];
  const { stderr } = spawnSync(process.execPath, words, {
    cwd: command.path("."),
    stdio: ["ignore", file, "pipe"],
  });
  closeSync(file);
  expect(String(stderr)).toMatch(/same file as standard output/);
});

test("the library refuses too", async () => {
  const loaded = await loadModel(command.path("m.csv"));
  const [savePaths, fresh] = ["m.csv", "new.csv"].map(command.path);
  for (const options of [{ savePaths }, { savePaths: fresh, checkpoint: fresh }]) {
    await expect(simulate(loaded, { until: 1, ...options })).rejects.toThrow(OptionError);
  }
  expect(command.read("m.csv")).toBe(model);
  expect(existsSync(fresh)).toBe(false);
});

test("a file may be read twice, and an earlier result replaced", async () => {
  command.write("deep/x.csv", "earlier");
  const { status } = await command.run(`${infer} --data x.csv --data x.csv --out deep/x.csv`);
  expect(status).toBe(0);
  expect(command.read("deep/x.csv")).toMatch(/^k,weight/);
});

test("with --out, standard error has the seed that repeats the run", async () => {
  const { stdout, stderr } = await command.run(`${simulation} --out first.csv`);
  const [, seed] = /^\S+: 8 paths, .*, seed (\d+)\n$/.exec(stderr);
  expect(stdout).toBe("");
  await command.run(`${simulation} --seed ${seed} --out again.csv`);
  expect(command.read("again.csv")).toBe(command.read("first.csv"));
});
