// Small helpers for the text of messages: suggestions, lists and numbers.
import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 200;
const overlong = new RegExp(String.raw`([^\s"]{${LONGEST_NAME}})[^\s"]+`, "g");

/** Cuts short any word of a message that nobody could have typed. */
export function abridged(message: string): string {
  return message.replace(overlong, "$1…");
}

/** Two letters swapped are the likeliest slip, so they count for less than one edit. */
function editsBetween(one: string, other: string): number {
  const edits = distance(one, other);
  const lettersOf = (word: string): string => [...word].sort().join("");
  return edits === 2 && lettersOf(one) === lettersOf(other) ? 0.5 : edits;
}

/** A sentence that offers the candidate nearest to `name`, led by a space; or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return "";
  const wanted = name.toLowerCase();
  let nearest: string | undefined;
  let least = Math.min(name.length, 2 + Math.floor(name.length / 4));
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const edits = editsBetween(wanted, candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

/** 1,000,000. `toLocaleString` would load its tables, which adds a tenth to a short command. */
export function withCommas(count: number): string {
  return String(count).replace(/^\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** The first few items, and how many follow, so that a large model gives a short message. */
export function listed(items: readonly string[]): string {
  const shown = 5;
  const rest = items.length > shown ? ` and ${items.length - shown} more` : "";
  return items.slice(0, shown).join(", ") + rest;
}

/** The first name that stands a second time. */
export function firstRepeated(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}

export function quoted(name: string): string {
  return `"${name}"`;
}

/** Rounded to so many significant digits, without the zeros that `toPrecision` would print. */
export function significant(value: number, digits = 3): number {
  return Number(value.toPrecision(digits));
}

/** 0.3, not 0.30000000000000004: it reads better, and meets an event at 0.3. */
export function tidy(time: number): number {
  return significant(time, 15);
}
