import { describe, expect, test, vi } from "vitest";
import { privateBytes } from "../../../src/backends/webgpu/printer/text/private-memory.js";
import { programOf } from "../../../src/backends/webgpu/printer/program.js";
import { direct, gridOf, jobOf, sample } from "../../support/jobs.js";
import { kernelOf, leapVariants } from "../../support/methods.js";

vi.mock("../../../src/backends/webgpu/printer/text/private-memory.js", { spy: true });

test("sizes follow WGSL's rules of alignment", () => {
  const code = [
    "const LENGTH = 5u;",
    "alias Long = vec2u;",
    "struct Pair {\n  flag: bool,\n  wide: Long,\n  last: f32,\n}",
    "var<private> pairs: array<Pair, LENGTH>;",
    "var<private> triples: array<vec3f, 2>;",
    "var<private> share: f32 = 0.5;",
  ];
  expect(privateBytes(code.join("\n"))).toBe(5 * 24 + 2 * 16 + 4);
});

/** A ring of species, with laws of three constants each. */
const ring = (length: number) =>
  Array.from(
    { length },
    (_, at) =>
      `X${at} -> X${(at + 1) % length}; ${at + 1}*X${at}/(${at + 2.5} + ${at + 0.1}*X${at}); X${at} = 9`,
  ).join("\n");

const grid = gridOf(0.5);
const kernels = [
  { title: "direct", kernel: direct },
  { title: "leap-pair", kernel: { name: "leap-pair", grid, refinement: 2 } },
  { title: "exact-pair", kernel: { name: "exact-pair", grid } },
  { title: "adaptive-pair", kernel: { name: "adaptive-pair", control: 0.2, fineControl: 0.1 } },
  ...leapVariants
    .filter(({ method }) => ["tau", "langevin", "partitioned", "hybrid-tau"].includes(method.name))
    .map((each) => ({ title: each.title, kernel: kernelOf(each, { step: 0.5, epsilon: 0.1 }) })),
];

describe("on a large network", () => {
  test.each(kernels)("$title stays within 8,192 bytes, and is not refused", ({ title, kernel }) => {
    const length = title.endsWith("pair") ? 420 : title === "partitioned" ? 520 : 700;
    const { shader, constants } = programOf(
      jobOf(ring(length), { kernel, times: [1] }),
      "lavapipe",
    );
    // With its constants, no path would fit.
    expect(4 * (shader.words + constants.words.length)).toBeGreaterThan(8192);
    expect(privateBytes(shader.code)).toBeGreaterThanOrEqual(4 * shader.words);
    expect(privateBytes(shader.code)).toBeLessThanOrEqual(8192);
  });

  test("a state that cannot fit is left to the driver, with its constants at hand", () => {
    const job = jobOf(ring(700), { kernel: kernels[2].kernel, times: [1] });
    const { code } = programOf(job, "lavapipe").shader;
    expect(privateBytes(code)).toBeGreaterThan(8192);
    expect(code).toContain("state.constants");
  });
});

test.each([direct, kernels[2].kernel])(
  "$name gives the same numbers when its constants stay in the row's buffer",
  async (kernel) => {
    const request = { backend: "gpu", kernel, times: [0.5], paths: 64 } as const;
    const held = await sample(ring(3), request);
    vi.mocked(privateBytes).mockReturnValueOnce(Infinity);
    expect(programOf(jobOf(ring(3), request)).shader.code).not.toContain("state.constants");
    vi.mocked(privateBytes).mockReturnValueOnce(Infinity);
    expect(await sample(ring(3), request)).toEqual(held);
  },
);
