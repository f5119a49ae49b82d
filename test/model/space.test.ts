import { expect, test } from "vitest";
import { expectWithinError } from "../support/statistics.js";
import { finalScore, last, paper, run } from "../methods/exact/support.js";

const binding = "A + B => C; 0.25*A*B; A = 6; B = 5; C = 0";
const line = {
  grid: "4",
  voxelSize: 0.25,
  diffusion: { A: 0.125, B: 0.0625 },
  place: { A: "1", B: "4" },
  times: [1],
  observe: ["C"],
};

test.each([
  { text: binding, options: line },
  {
    text: paper("gillespie2013-rdme-line"),
    options: { times: [1], observe: ["C1 + C2 + C3 + C4"] },
  },
])("the line's master equation gives 1.33030, case %#", async ({ text, options }) => {
  const { mean, sd } = await last(text, { ...options, method: "fsp", errorBound: 1e-7 });
  expect(mean).toBeCloseTo(1.3303, 5);
  expect(sd ** 2).toBeCloseTo(0.84215, 5);
});

test.each([
  ...[
    "direct",
    "first-reaction",
    "first-family",
    "sorting-direct",
    "composition-rejection",
    "rejection",
    "next-subvolume",
  ].map((method) => ({ method, backend: "cpu" })),
  { method: "direct", backend: "gpu" },
])("$method samples it on the $backend", (runner) =>
  expectWithinError(4000, (draw) => finalScore(binding, { ...line, ...runner, ...draw }, 1.3303)),
);

test.each([
  "2 A => ; 0.3*A*(A - 1); => A; 2; A = 4",
  "function pairs(x) x*(x - 1) end; 2 A => ; 0.3*pairs(A); => A; 2; A = 4",
  "2 A => ; rate; rate := 0.3*A*(A - 1); => A; 2; A = 4",
])("each voxel of %s is the model in its own volume", async (text) => {
  const options = { method: "fsp", times: [1], observe: ["A"] };
  const alone = await last("2 A => ; 0.6*A*(A - 1); => A; 1; A = 2", options);
  expect((await last(text, { ...options, grid: 2 })).mean).toBeCloseTo(2 * alone.mean, 7);
});

test("a point source spreads by 2 D t along each axis of a box", async () => {
  const options = { grid: "9x9x2", voxelSize: 0.5, diffusion: { A: 0.02 }, place: { A: "5x5x1" } };
  const { observables } = await run("species A = 1", {
    ...options,
    method: "ode",
    perVoxel: true,
    times: [1],
  });
  const moment = (axis: number) =>
    observables
      .slice(1)
      .reduce(
        (sum, { name, mean }) => sum + mean[0] * (0.5 * (Number(name.split("_")[axis]) - 5)) ** 2,
        0,
      );
  expect(observables).toHaveLength(163);
  expect(moment(1)).toBeCloseTo(0.04, 5);
  expect(moment(2)).toBeCloseTo(0.04, 5);
});

test("counts are spread evenly, and can be set in all or by voxel", async () => {
  const start = async (options) => {
    const { observables } = await run("A => ; A; A = 7", {
      grid: 3,
      times: [0, 1],
      paths: 1,
      ...options,
    });
    return observables.map(({ name, mean }) => `${name}=${mean[0]}`).join(" ");
  };
  expect(await start({})).toBe("A=7");
  expect(await start({ perVoxel: true })).toBe("A=7 A_1=2 A_2=3 A_3=2");
  expect(await start({ perVoxel: true, place: { A: "centre" }, set: { A: 9, A_3: 1 } })).toBe(
    "A=10 A_1=0 A_2=9 A_3=1",
  );
});

test.each([
  [binding, { diffusion: { A: 1 } }, /--diffusion needs a --grid/],
  [binding, { grid: "2x0" }, /--grid must be/],
  [binding, { grid: 2, diffusion: { Z: 1 } }, /"Z", which is no species/],
  [binding, { grid: "2x2", place: { A: "3x1" } }, /from 1x1 to 2x2/],
  [binding, { grid: "2x2x2", reactionRadius: 1 }, /--voxel-size 3.14/],
  [binding, { grid: "999x999x999" }, /fewer voxels/],
  [binding, { grid: 2, set: { A: 0.3 } }, /--molecules-per-unit/],
  [`${binding}; A_1 = 2`, { grid: 2 }, /name "A_1"/],
  [`${binding}; at (time > 1): A = 2`, { grid: 2 }, /which voxel/],
])("refuses case %#", async (text, options, message) => {
  await expect(run(text, { until: 1, ...options })).rejects.toThrow(message);
});
