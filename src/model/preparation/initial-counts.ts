// Rounds initial amounts to whole molecules, and finds a scale at which that changes little.
import { ModelError, type Warning } from "../errors.js";
import type { Named } from "../network.js";
import { listed, significant } from "../wording.js";

/** The largest count of a scale that manyleap takes by itself lies between these. */
export const [LEAST_TOP_COUNT, MOST_TOP_COUNT] = [10, 1e9];
/** The least largest count of a scale that has no ground in the model's units. */
const RESOLVING_TOP_COUNT = 1000;
/** Tools write an amount this far below the others in place of 0. */
const PLACEHOLDER_SHARE = 1e-9;
/** With a mean count below this, not one cell in a hundred holds a molecule. */
const NEGLIGIBLE_COUNT = 0.01;

/** Whether a value is a whole number but for the error of floating-point arithmetic. */
export function isNearlyWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= 1e-9 * Math.abs(value);
}

export function largestOf(amounts: readonly number[]): number {
  return amounts.reduce((most, amount) => Math.max(most, amount), 0);
}

function isCount(count: number): boolean {
  return count >= 0 && count <= Number.MAX_SAFE_INTEGER;
}

/** Whether rounding changes it by 5% at most. */
export function roundsClosely(count: number): boolean {
  return isCount(count) && Math.abs(Math.round(count) - count) <= 0.05 * count;
}

/** Where even the largest amount is a few molecules, the scale is in doubt, and a small one may matter. */
function isNegligible(count: number, largest: number): boolean {
  const isSmall = largest >= LEAST_TOP_COUNT || count < PLACEHOLDER_SHARE * largest;
  return count >= 0 && count < NEGLIGIBLE_COUNT && isSmall;
}

/** Whether every amount gives a count at this scale, or is negligible. */
export function canRound(amounts: readonly number[], scale: number): boolean {
  const largest = scale * largestOf(amounts);
  return amounts.every(
    (amount) => roundsClosely(scale * amount) || isNegligible(scale * amount, largest),
  );
}

/**
 * The least power of ten that makes a thousand molecules of the largest amount and a count of every
 * other. If that takes too many molecules, the smallest amounts may be negligible instead.
 */
export function resolvingScale(amounts: readonly number[]): number | undefined {
  const largest = largestOf(amounts);
  if (!(largest > 0)) return undefined;
  const first = Math.ceil(significant(Math.log10(RESOLVING_TOP_COUNT / largest), 12));
  const scales = Array.from({ length: 13 }, (_, at) => Number(`1e${first + at}`));
  const meant = amounts.filter((amount) => amount >= PLACEHOLDER_SHARE * largest);
  const possible = scales.filter((scale) => canRound(amounts, scale));
  const keepsAll = (scale: number): boolean =>
    scale * largest <= MOST_TOP_COUNT && meant.every((amount) => roundsClosely(scale * amount));
  return possible.find(keepsAll) ?? possible[0];
}

/** 1000 and 6.022e14, as one would type them. */
export function scaleText(scale: number): string {
  const short = significant(scale, 4);
  return short < 1e5 ? String(short) : short.toExponential().replace("+", "");
}

function roundingError(name: string, count: number, amounts: number[]): ModelError {
  const fault = isCount(count)
    ? `and rounding to ${Math.round(count)} would change that by more than 5%`
    : "but a count must lie between 0 and 2^53";
  const scale = resolvingScale(amounts);
  const remedy = scale
    ? `If the model is not in counts, say how many molecules make its unit of substance: ` +
      `--molecules-per-unit ${scaleText(scale)} works for every species, and auto chooses one. Or`
    : "Change its initial amount, or";
  return new ModelError(
    `Species "${name}" starts at ${count} molecules, ${fault}. ${remedy} use --method ode.`,
  );
}

/** Rounds `counts` in place. One that `isRandom` is rounded however much that changes it. */
export function roundCounts(
  counts: number[],
  species: Named[],
  { isRandom, moleculesPerUnit }: { isRandom: boolean[]; moleculesPerUnit: number },
): Warning[] {
  const given = counts.map((count, at) => (isRandom[at] ? Math.round(count) : count));
  const largest = largestOf(given);
  const [rounded, dropped]: string[][] = [[], []];
  given.forEach((count, at) => {
    const { name } = species[at];
    counts[at] = Math.abs(Math.round(count));
    if (roundsClosely(count)) {
      if (!isNearlyWhole(count))
        rounded.push(`"${name}" from ${significant(count, 10)} to ${counts[at]}`);
    } else if (isNegligible(count, largest)) {
      dropped.push(`"${name}" (${significant(count)} molecules)`);
    } else {
      const amounts = given.map((each) => each / moleculesPerUnit);
      throw roundingError(name, count, amounts);
    }
  });
  const warnings: Warning[] = [];
  if (rounded.length > 0) {
    const message = `Initial amounts were rounded to whole molecules: ${listed(rounded)}.`;
    warnings.push({ code: "rounded-initial-amount", message });
  }
  if (dropped.length > 0) {
    const message =
      `Negligible initial amounts were rounded to 0: ${listed(dropped)}. If one of them seeds a ` +
      `growth, raise --molecules-per-unit.`;
    warnings.push({ code: "negligible-initial-amount", message });
  }
  return warnings;
}
