import { rounded } from "../../src/results/layout.js";
import { gene, geneLeaps, oscillator } from "../cases.js";
import type { Group } from "../group.js";
import { checkAgreement, fastestOf, pathsPerSecond, timeSimulate, type Timing } from "../timing.js";

/**
 * Exact paths report at the default 101 times, and leaps at the last alone. The CPU has one thread,
 * like the baseline, since each call would start its workers and compile for them again.
 */
const races = [
  { work: gene, options: { backend: "gpu" }, atLeast: 2.5 },
  { work: oscillator, options: { backend: "gpu" }, atLeast: 4 },
  { work: geneLeaps, options: { backend: "gpu", times: [geneLeaps.until] }, atLeast: 2.5 },
  { work: gene, options: { backend: "cpu", threads: 1 }, atLeast: 0.7 },
  { work: oscillator, options: { backend: "cpu", threads: 1 }, atLeast: 0.5 },
] as const;

function pace(timing: Timing): string {
  const nanoseconds = (1e9 * timing.seconds) / timing.steps;
  return `${rounded(pathsPerSecond(timing), 3)} paths/s (${rounded(nanoseconds, 3)} ns a step)`;
}

export const kernels: Group = {
  name: "kernels",
  async *lines(context) {
    for (const { work, options, atLeast } of races) {
      if (!context.backends.includes(options.backend)) continue;
      const ours = await fastestOf(() => timeSimulate(work, options));
      const line = { name: `${work.name}, ${options.backend}`, traffic: ours.traffic };
      if (!context.has.compiler) {
        yield { ...line, value: pathsPerSecond(ours), unit: "paths/s", detail: pace(ours) };
        continue;
      }
      const baseline = await context.baseline(work);
      checkAgreement(work, ours, baseline);
      yield {
        ...line,
        value: pathsPerSecond(ours) / pathsPerSecond(baseline),
        unit: "× baseline",
        atLeast,
        detail: `${pace(ours)}; baseline ${pace(baseline)}`,
      };
    }
  },
};
