import { rounded } from "../../src/formats/results/layout.js";
import { gene, geneLeaps, oscillator } from "../cases.js";
import type { Group } from "../group.js";
import { checkAgreement, pathsPerSecond, timeSimulate, type Timing } from "../timing.js";

/** Exact paths report at the default 101 times, and leaps at the last alone. */
const races = [
  { work: gene, options: { backend: "gpu" }, atLeast: 1.7 },
  { work: oscillator, options: { backend: "gpu" }, atLeast: 3 },
  { work: geneLeaps, options: { backend: "gpu", times: [geneLeaps.until] }, atLeast: 1.7 },
  { work: gene, options: { backend: "cpu" }, atLeast: 0.5 },
  { work: oscillator, options: { backend: "cpu" }, atLeast: 0.5 },
] as const;

function pace(timing: Timing): string {
  const nanoseconds = (1e9 * timing.cpuSeconds) / timing.steps;
  return `${rounded(pathsPerSecond(timing), 3)} paths/CPU-s (${rounded(nanoseconds, 3)} ns a step)`;
}

function trafficOf({ traffic }: Timing): string {
  if (!traffic) return "";
  const { roundTrips, bytesRead, longestSeconds } = traffic;
  const longest = `the longest ${rounded(longestSeconds, 2)} s`;
  return `\n    ${roundTrips} round trips, ${longest}; ${rounded(bytesRead / 1e6, 3)} MB read back`;
}

export const kernels: Group = {
  name: "kernels",
  async *lines(context) {
    for (const { work, options, atLeast } of races) {
      if (!context.backends.includes(options.backend)) continue;
      const baseline = await context.baseline(work);
      const ours = await timeSimulate(work, options);
      checkAgreement(work, ours, baseline);
      yield {
        name: `${work.name}, ${options.backend}`,
        value: pathsPerSecond(ours) / pathsPerSecond(baseline),
        unit: "× baseline",
        atLeast,
        detail: `${pace(ours)}; baseline ${pace(baseline)}${trafficOf(ours)}`,
      };
    }
  },
};
