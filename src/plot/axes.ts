// Linear, logarithmic and named axes, with their tick labels.
import type { ScaleOptions } from "@observablehq/plot";

export interface Axis extends ScaleOptions {
  label: string | null;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function powerOfTen(exponent: number): string {
  const digits = String(Math.abs(exponent)).replace(/\d/g, (digit) => SUPERSCRIPTS[+digit]);
  return `10${exponent < 0 ? "⁻" : ""}${digits}`;
}

/** A number as a journal prints it. */
export function tickText(value: number, digits = 10): string {
  const size = Math.abs(value);
  const sign = value < 0 ? "−" : "";
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return sign + Number(size.toPrecision(digits));
  const [mantissa, exponent] = size
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (size >= 1e5 && size < 1e9 && String(mantissa).length > 4) return sign + size.toFixed(0);
  return `${sign}${mantissa === 1 ? "" : `${mantissa}×`}${powerOfTen(exponent)}`;
}

/** For lists too long to spread into `Math.min`. */
export function extentOf(values: Iterable<number | null>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return least <= most ? [least, most] : [0, 0];
}

export function linearAxis(label: string | null, more: ScaleOptions = {}): Axis {
  return { type: "linear", tickFormat: (value: number) => tickText(value), ...more, label };
}

const MOST_LOG_TICKS = 6;

/** Spans those of `values` that are above 0, with ticks at round numbers only. */
export function logAxis(label: string | null, values: readonly (number | null)[]): Axis {
  const [least, most] = extentOf(values.filter((value) => value !== null && value > 0));
  if (least === 0) return linearAxis(label);
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const exponents = Array.from({ length: last - first + 1 }, (_, at) => first + at);
  const round = exponents.flatMap((power) => [1, 2, 5].map((lead) => Number(`${lead}e${power}`)));
  const domain = [
    round.findLast((tick) => tick <= least) ?? least,
    round.find((tick) => tick >= most) ?? most,
  ];
  const stride = most / least < 100 ? 1 : 3 * Math.ceil(Math.log10(most / least) / MOST_LOG_TICKS);
  const ticks = round.filter(
    (tick, at) => at % stride === 0 && tick >= domain[0] && tick <= domain[1],
  );
  const isWide = stride > 1 && (ticks[0] < 1e-3 || domain[1] >= 1e5);
  const powers = { tickFormat: (tick: number) => powerOfTen(Math.round(Math.log10(tick))) };
  return linearAxis(label, { type: "log", domain, ticks, inset: 6, ...(isWide && powers) });
}

const MOST_LETTERS = 22;

export function shortened(text: string, most = MOST_LETTERS): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** Places 0, 1, ... that bear `names`, which need not differ. */
export function namedAxis(label: string | null, names: readonly string[], most = Infinity): Axis {
  const domain = names.map((_, at) => at);
  const stride = Math.max(1, Math.ceil(names.length / most));
  const ticks = domain.filter((at) => at % stride === 0);
  return { type: "point", domain, ticks, tickFormat: (at: number) => shortened(names[at]), label };
}
