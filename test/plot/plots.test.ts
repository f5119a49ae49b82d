import { existsSync } from "node:fs";
import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { sparklineBlock } from "../../src/cli/sparklines.js";
import { logAxis, tickText } from "../../src/plot/axes.js";
import { binsFor, sharesIn } from "../../src/plot/bins.js";
import { toHtml, toSvg } from "../../src/plot/files.js";
import { useCommand } from "../support/command.js";

const command = useCommand();

/** Fails unless the file is well-formed XML. */
function read(name) {
  const [texts, tags] = [[], []];
  const parser = new SaxesParser();
  parser.on("text", (text) => texts.push(text));
  parser.on("opentag", (tag) => tags.push(tag));
  parser.write(command.read(name)).close();
  expect(command.read(name)).not.toMatch(/NaN|undefined|Infinity/);
  return { texts, tags };
}

async function plotted(line) {
  const result = await command.json(`${line} --seed 1 --backend cpu`);
  command.write("p.svg", toSvg(result));
  return { result, ...read("p.svg") };
}

const FIT = "infer chain.ant --data chain.csv --sampler abc-rejection --threshold 40 --samples 50";

test.each([
  ["simulate chain.ant --until 20 --quantiles 0.1,0.9", ["A", "B", "10–90%", "time"]],
  ["simulate chain.ant --until 20 --histogram", ["density", "B at time 20"]],
  ["simulate chain.ant --times 5 --paths 1 --observe k1 --histogram", ["k1 at time 5"]],
  ["simulate chain.ant --until 20 --method ode", ["A", "B"]],
  ["simulate birth-death.ant --until 9 --method fsp --histogram", ["S at time 9"]],
  ["simulate chain.ant --until 9 --stop-when B>50 --histogram", ["First passage to B>50"]],
  ["simulate chain.ant --until 9 --observe 0/0", ["0/0"]],
  [
    "estimate gene.ant --until 0.5 --observe D --tolerance 30 --estimator multilevel --levels 1,3",
    ["Variance of each level of D", "exact"],
  ],
  ["probability birth-death.ant --until 20 --reach S>=55 --tolerance 30%", ["probability"]],
  ["sensitivity chain.ant --until 5 --observe B --parameter all --paths 100", ["k1", "k3"]],
  ["sensitivity chain.ant --times 2,5 --observe B --parameter k2 --paths 100", ["k2", "time"]],
  [`${FIT} --prior k1=uniform(0,2) --prior k2=uniform(0,0.2)`, ["k1", "k2", "density"]],
  ["sweep chain.ant --until 5 --paths 20 --vary k2=0.01:10:4:log", ["A at time 5", "0.1"]],
  ["sweep chain.ant --until 5 --paths 20 --vary k1=1,2 --vary k2=1,2", ["Mean of A at time 5"]],
  ["sweep chain.ant --until 5 --paths 9 --vary k1=1,2 --vary k2=1,2 --vary k3=1,2", ["k3"]],
  [
    "sweep chain.ant --until 5 --paths 9 --vary k1=-1,1,2",
    ["1 of 3 points failed, and are left out."],
  ],
])("%s", async (line, words) => {
  expect((await plotted(line)).texts).toEqual(expect.arrayContaining(words));
});

test("the line of a mean passes through the result's numbers", async () => {
  const { result, tags } = await plotted("simulate chain.ant --until 20 --points 5 --observe B");
  const line = tags.findIndex(({ attributes }) => attributes["aria-label"] === "line");
  const heights = [...tags[line + 1].attributes.d.matchAll(/,([\d.]+)/g)].map(([, y]) => Number(y));
  const shares = (values) => values.map((value) => (value - values[0]) / (values[4] - values[0]));
  const expected = shares(result.observables[0].mean).map((share) => expect.closeTo(share, 3));
  expect(shares(heights)).toEqual(expected);
  expect(heights[4]).toBeLessThan(heights[0]);
});

test("merge draws what the whole run draws", async () => {
  const line = "simulate chain.ant --until 5 --seed 1 --backend cpu";
  for (const index of [0, 1]) await command.run(`${line} --shard ${index}/2 --out ${index}.json`);
  await command.json("merge 0.json 1.json --plot merged.svg");
  await command.json(`${line} --plot whole.svg`);
  expect(command.read("merged.svg")).toBe(command.read("whole.svg"));
});

test("names stay text in a picture and in a page", async () => {
  const name = "<script>&\"'</script>";
  const result = await command.json("simulate chain.ant --until 1 --paths 9 --histogram");
  result.observables[0].name = name;
  result.observables[1].name = "bell\u0007";
  result.warnings.push({ code: "any", message: name });
  command.write("named.svg", toSvg(result));
  expect(read("named.svg").texts).toEqual(expect.arrayContaining([name, "bell\uFFFD"]));
  expect(toHtml(result)).not.toMatch(/<\/?script/);
});

test("a page holds the picture and the run's record, and refers to nothing", async () => {
  await command.json("simulate chain.ant --until 1 --seed 7 --plot page.HTML");
  expect(command.read("page.HTML")).toMatch(/^<!doctype html>[^]*<svg[^]*seed 7/);
  expect(command.read("page.HTML")).not.toMatch(/src=|href=/);
});

test.each([
  ["--plot p.png", /\.svg or \.html/],
  ["--plot missing/p.svg", /Cannot write/],
  ["--plot p2.svg --seed 1 --shard 0/2", /Give --plot to merge/],
])("%s is refused before the run", async (flags, message) => {
  const { status, stderr, stdout } = await command.run(`simulate chain.ant --until 1 ${flags}`);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(existsSync(command.path(flags.split(" ")[1]))).toBe(false);
});

describe("parts", () => {
  test("bins of whole numbers hold equally many of them", () => {
    const values = Array.from({ length: 90 }, (_, at) => at);
    const shares = sharesIn(binsFor(values, 40), {
      values,
      counts: values.map(() => 1),
      relativeError: 0,
    });
    expect(shares).toEqual(new Array(30).fill(expect.closeTo(1 / 30, 12)));
  });

  test("a count with a relative error is shared among the bins that it may lie in", () => {
    const frequencies = { values: [100], counts: [4], relativeError: 0.02 };
    expect(sharesIn({ start: 89, width: 10, count: 2 }, frequencies)).toEqual([0.25, 0.75]);
  });

  test("ticks are round, and read as in print", () => {
    expect(logAxis(null, [0, null, 3e-5, 0.2]).ticks).toEqual([1e-4, 1e-3, 0.01, 0.1]);
    expect([0.30000000000000004, -2e-7, 1e6, 100_001].map((value) => tickText(value))).toEqual([
      "0.3",
      "−2×10⁻⁷",
      "10⁶",
      "100001",
    ]);
  });

  test("a sparkline follows the mean, and is printed on a terminal only", async () => {
    const course = { name: "X", mean: [0, 1, null, 4, 7], sd: [0, 0, 0, 0, 2], standardError: [] };
    expect(sparklineBlock([course])[0]).toMatch(/^X {2}▁▂ ▅█ +0 +7 +7 +2$/m);
    expect((await command.run("simulate chain.ant --until 1")).stdout).not.toContain("█");
  });
});
