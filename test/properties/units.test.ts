// The units are powers of 2, which change no rounding. So even the paths must be the same.
import { expect, test } from "vitest";
import type { Units } from "./models.js";
import { codesOf, computedVariants, forModels, run, samplingVariants } from "./runs.js";

/** The first has moles, femtolitres and a slow clock. */
const otherUnits: (Units & { output: number })[] = [
  { substance: 2 ** -79, volume: 2 ** -50, time: 2 ** 40, output: 2 ** -70 },
  { substance: 2 ** 30, volume: 2 ** 20, time: 2 ** -50, output: 2 ** 70 },
];

const figuresOf = ({ mean, sd, quantiles }, unit: number): number[] =>
  [mean, sd, quantiles?.map(({ values }) => values) ?? []].flat(2).map((value) => value / unit);

test.each([...samplingVariants, ...computedVariants])(
  "under $title a change of units changes the result by just that factor",
  (variant) =>
    forModels(
      variant,
      { count: 6, ...(variant.title === "fsp" && { counts: [0, 1, 7] }) },
      async (model) => {
        const optionsFor = (output: number) => ({
          observe: ["A", "[B]", `${output}*(c + all/3)`],
          ...(variant.title !== "ode" && { quantiles: [0.3] }),
        });
        const plain = await run(model, variant, optionsFor(1));
        for (const units of otherUnits) {
          const scaled = await run(model, variant, optionsFor(units.output), units);
          const factors = [units.substance, units.substance / units.volume, units.output];
          factors.forEach((factor, at) => {
            const expected = figuresOf(plain.observables[at], 1).map((value) =>
              expect.closeTo(value, 4),
            );
            expect(figuresOf(scaled.observables[at], factor)).toEqual(expected);
          });
          expect(codesOf(scaled)).toEqual(codesOf(plain));
        }
      },
    ),
);
