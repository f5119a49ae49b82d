// The table of `--check-bias`.
import { columns, rounded, roundedTo } from "../../results/layout.js";
import type { BiasShift } from "../../results/types.js";
import { sizeOf } from "../../studies/checks/bias.js";

/** For each observable, the time at which half the step moved it most beyond its noise. */
export function biasBlock(shifts: BiasShift[] | undefined): string[] {
  if (!shifts) return [];
  const largest = new Map<string, BiasShift>();
  for (const each of shifts) {
    const known = largest.get(each.name);
    if (!known || sizeOf(each) >= sizeOf(known)) largest.set(each.name, each);
  }
  const rows = [...largest.values()].map(({ name, time, shift, standardError }) => [
    name,
    rounded(time, 12),
    roundedTo(shift, standardError),
    rounded(standardError, 2),
  ]);
  return [columns([["with half the step", "time", "largest shift", "standard error"], ...rows], 1)];
}
