import { readFileSync } from "node:fs";

/** The paper that a test model's first line names. */
export function paperOf(model: string): string {
  const text = readFileSync(`test/models/${model}.ant`, "utf8");
  const [, authors, year] = /(?:After|method of) (.+?) \((\d{4})\)/.exec(text) ?? [];
  return `${authors} ${year}`;
}
