// Systematic rounding (Madow 1949) of the counts that an event sets, by the event's plan.
import { MOST_ROUNDING_ATTEMPTS, type Rounding } from "../../model/network.js";

/** A value within this share of its size from a whole number is that number. */
const ROUNDING_ERROR = 2 ** -46;

/** Its multiples spread evenly over the unit interval. */
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

export interface Unrounded {
  /** In molecules, for each member of the plan. */
  values: number[];
  /** How large the numbers were that each was computed from. */
  sizes: number[];
}

/** The whole counts, and whether any had to be rounded by more than rounding error. */
export function roundCounts(
  { steps }: Rounding,
  { values, sizes }: Unrounded,
  uniform: number,
): { counts: number[]; isRounded: boolean } {
  const parts = values.map((value) => value - Math.floor(value));
  let [counts, isRounded] = [values, false];
  for (let attempt = 0; attempt < MOST_ROUNDING_ATTEMPTS; attempt++) {
    const moved = [...parts];
    let carry = (uniform + attempt * GOLDEN_SHARE) % 1;
    for (const { sum, move } of steps) {
      let [total, size] = [0, 0];
      for (const { member, weight } of sum) {
        total += weight * parts[member];
        size += Math.abs(weight) * sizes[member];
      }
      let whole = Math.round(total);
      if (Math.abs(total - whole) > ROUNDING_ERROR * size) {
        whole = Math.floor(carry + total);
        carry += total - whole;
        isRounded = true;
      }
      for (const { member, weight } of move) moved[member] += weight * (whole - total);
    }
    counts = values.map((value, at) => Math.floor(value) + Math.round(moved[at]));
    // One monomer cannot become half a dimer. Such a draw is made again.
    if (counts.every((count, at) => count >= 0 || values[at] < 0)) break;
  }
  return {
    counts: counts.map((count, at) => (values[at] < 0 ? count : Math.max(0, count))),
    isRounded,
  };
}
