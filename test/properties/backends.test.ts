// A 32-bit backend agrees with the CPU or declines, and it declines no ordinary model.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RefusalError } from "../../src/model/errors.js";
import { direct, on, type Request, sample, tau, vectorBackends } from "../support/jobs.js";
import { expectWithinError, meanOf, meanScore, sameLawScore } from "../support/statistics.js";
import { HORIZON, randomModels, speciesNames, textOf } from "./models.js";

const times = [HORIZON / 2, HORIZON];

function standardErrorOf(values: number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
}

function expectAgreement(text: string, request: Omit<Request, "times">): Promise<void> {
  return expectWithinError(1000, async (run) => {
    const in32Bits = await sample(text, { ...request, ...run, times });
    const onCpu = await sample(text, { ...request, ...run, times, backend: "cpu" });
    return onCpu.flatMap((values, cell) => [
      meanScore(in32Bits[cell], meanOf(values), standardErrorOf(values)),
      sameLawScore(in32Bits[cell], values),
    ]);
  });
}

/** Each is near x when N is large. Those that are well known must not be declined. */
const cancellingLaws = [
  { law: "N*(1 - exp(-x/N))", isWellKnown: true },
  { law: "N*(exp(x/N) - 1)", isWellKnown: true },
  { law: "N*ln(1 + x/N)", isWellKnown: true },
  { law: "N*(1 - (1 - 1/N)^x)", isWellKnown: true },
  { law: "N*(ln(N + x) - ln(N))", isWellKnown: false },
  { law: "2*N*(sqrt(1 + x/N) - 1)", isWellKnown: false },
  { law: "2*N*N*(1 - cos(x/N))/(1 + x)", isWellKnown: false },
  { law: "((N + x)^2 - N^2)/(2*N)", isWellKnown: false },
  { law: "N*(1 - N/(N + x))", isWellKnown: false },
  { law: "4*N*(1/(1 + exp(-x/N)) - 0.5)", isWellKnown: false },
];

/** The places where a device evaluates a formula F. Each makes W grow by about F. */
const uses = {
  law: "=> W; F",
  rule: "force := F; => W; force",
  "law after an event": "=> W; on*F; on = 0; at (a + b + c >= 0 && time > 0.5): on = 1",
  assignment: "W => ; 0.01*W; at (time >= 0.8): W = W + floor(F + 0.25)",
  variable: "=> W; pace; pace = 0; at (time >= 0.3): pace = F",
  trigger: "=> W; 50*on; on = 0; at (F > 40.5): on = 1",
};

const hazards = fc.record({
  form: fc.constantFrom(...cancellingLaws),
  use: fc.constantFrom(...(Object.keys(uses) as (keyof typeof uses)[])),
  size: fc.constantFrom(1e3, 1e5, 1e7, 1e9, 1e12),
});

const runners = vectorBackends.flatMap((backend) => on(backend, direct, tau(0.05)));

describe.each(runners)("$title", ({ kernel, backend }) => {
  // Each model costs WebGPU a shader.
  const numRuns = backend === "gpu" ? 8 : 40;
  const settings = { seed: kernel === direct ? 1 : 2, numRuns, endOnFailure: true };

  test("agrees with the CPU on ordinary models, and declines none", () =>
    fc.assert(
      fc.asyncProperty(randomModels(), (model) =>
        expectAgreement(textOf(model), { kernel, backend, observe: speciesNames }),
      ),
      settings,
    ));

  test("agrees or declines where a formula cancels", async () => {
    let agreed = 0;
    await fc.assert(
      fc.asyncProperty(randomModels(), hazards, async (model, { form, use, size }) => {
        const hazard = uses[use].replace("F", `(${form.law})`);
        const text = `${textOf(model)}\nx := all + 20; N = ${size}; W = 0; ${hazard}`;
        try {
          await expectAgreement(text, { kernel, backend, observe: ["W"] });
          agreed++;
        } catch (error) {
          const mayDecline = !(form.isWellKnown && ["law", "rule"].includes(use));
          if (!mayDecline || !(error instanceof RefusalError)) throw error;
        }
      }),
      settings,
    );
    expect(agreed).toBeGreaterThan(0);
  });
});
