// The units of time that a model or a table may name. A year has 365.25 days; months have no one length.

const SECONDS: [names: RegExp, seconds: number][] = [
  [/^([uµμ]s|microseconds?)$/, 1e-6],
  [/^(ms|msecs?|milliseconds?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(wks?|weeks?)$/, 604_800],
  [/^(y|yrs?|years?)$/, 31_557_600],
];

/** Undefined for a name that is none of them. */
export function secondsIn(unit: string): number | undefined {
  const name = unit
    .trim()
    .toLowerCase()
    .replace(/^in\s+|\.$/g, "");
  return SECONDS.find(([names]) => names.test(name))?.[1];
}
