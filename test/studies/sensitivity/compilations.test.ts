// A sensitivity compiles the same networks, however many parameters it has.
import { afterEach, expect, test, vi } from "vitest";
import * as printer from "../../../src/compiler/float64/program.js";
import { Device } from "../../../src/backends/webgpu/device/device.js";
import { parseModel, sensitivity } from "../../../src/node/index.js";
import { expectWithinError, score } from "../../support/statistics.js";

/** Five species, each made at two rates and decaying at a third. */
const SPECIES = [0, 1, 2, 3, 4].map((at) => ({ at, a: 2 + at, b: 5 - at, g: 1 + at / 3 }));
const model = parseModel(
  SPECIES.map(
    ({ at, a, b, g }) => `-> X${at}; a${at} + 2*b${at}; X${at} -> ; g${at}*X${at}
      X${at} = 0; a${at} = ${a}; b${at} = ${b}; g${at} = ${g}`,
  ).join("\n"),
);

/** Of the mean total at time 1. */
function derivativeBy(parameter: string): number {
  const { a, b, g } = SPECIES[Number(parameter[1])];
  const kept = -Math.expm1(-g) / g;
  return { a: kept, b: 2 * kept, g: ((a + 2 * b) * (Math.exp(-g) - kept)) / g }[parameter[0]];
}

const options = {
  until: 1,
  observe: ["X0 + X1 + X2 + X3 + X4"],
  parameter: ["all"],
  threads: 1,
  seed: 1,
};

afterEach(() => vi.restoreAllMocks());

/** The programs that the JavaScript backend made: of the pair, and of the checks on the result. */
async function programsFor(more) {
  const programOf = vi.spyOn(printer, "programOf");
  await sensitivity(model, { ...options, backend: "cpu", paths: 512, ...more });
  const programs = [...new Set(programOf.mock.results.map(({ value }) => value))];
  programOf.mockRestore();
  const isPair = ({ network }) => network.observables.length === 1;
  return { pairs: programs.filter(isPair), checks: programs.filter((each) => !isPair(each)) };
}

test.each(["coupled", "independent", "common-path"])(
  "the paths, default steps and rate equations of %s share one network",
  async (estimator) => {
    const { pairs, checks } = await programsFor({ estimator });
    expect(new Set(pairs.map(({ network }) => network)).size).toBe(1);
    expect(pairs.map(({ regime }) => regime).sort()).toEqual(["flow", "jumps"]);
    // One finds the rare reactions, and one speeds them up.
    expect(checks.length).toBeLessThanOrEqual(2);
  },
);

test.each([{ relative: true }, { paths: undefined, tolerance: 0.5 }])(
  "15 parameters take no more programs than 2 with %o",
  async (more) => {
    const few = await programsFor({ ...more, parameter: ["a0", "g4"] });
    const many = await programsFor(more);
    expect(many.pairs).toHaveLength(few.pairs.length);
    expect(many.checks.length).toBeLessThanOrEqual(few.checks.length);
  },
);

test("WebGPU runs 15 parameters by one shader, and each has its own derivative", async () => {
  const pipeline = vi.spyOn(Device.prototype, "pipeline");
  await expectWithinError(10_000, async (run) => {
    const { estimates } = await sensitivity(model, { ...options, ...run, backend: "gpu" });
    return estimates.map(({ parameter, value, standardError }) =>
      score(value, derivativeBy(parameter), standardError),
    );
  });
  const shaders = pipeline.mock.calls.map(([code]) => code);
  expect(new Set(shaders.filter((code) => code.includes("ParameterSet"))).size).toBe(1);
});
