// Splits a text into names, numbers, strings and signs.
import type { SourceError } from "../../model/errors.js";
import { plainSigns } from "../decode-text.js";
import type { Source } from "../source.js";

export interface Token {
  kind: "name" | "number" | "string" | "sign" | "newline" | "end";
  text: string;
  /** Its offset in the source. */
  at: number;
}

// Repeats are bounded where the matcher keeps a stack entry for each.
const word = String.raw`[\p{L}_][\p{L}\p{N}_]{0,1000}`;
const numeral = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;
const signedNumeral = new RegExp(`^[+-]?${numeral}$`);
const blank = /[^\S\n]+|\\[^\S\n]*\n|(?:#|\/\/)[^\n]*|\/\*[^]*?\*\//y;
const patterns: [Token["kind"], RegExp][] = [
  ["name", new RegExp(String.raw`${word}(?:\.${word}){0,1000}`, "uy")],
  ["number", new RegExp(numeral, "y")],
  ["newline", /\n/y],
  ["string", /```[^]*?```|"[^"\\]*(?:\\[^][^"\\]*){0,100000}"|[“„][^“”"]*[“”"]/y],
  ["sign", /->|=>|:=|[<>=!~]=|&&|\|\||\*\*|\/\*|\.\.\.|[^]/uy],
];

/** What word processors and papers put in place of a sign. */
const typeset = new Map(
  Object.entries({
    "->": "→⟶➔➝⇌⇄↔",
    "=>": "⇒⟹",
    "*": "×·⋅∗",
    "/": "÷∕",
    "<=": "≤",
    ">=": "≥",
    "!=": "≠",
    "'": "’′",
  }).flatMap(([plain, signs]) => [...signs].map((sign) => [sign, plain])),
);

export function isNumeral(text: string): boolean {
  return signedNumeral.test(text);
}

/** Reads a part of a source token by token, skipping spaces and comments. */
export class Tokens {
  private readonly text: string;
  private readonly ahead: Token[] = [];
  private offset = 0;

  constructor(
    readonly source: Source,
    private readonly start = 0,
    end = source.text.length,
  ) {
    this.text = plainSigns(source.text.slice(start, end));
  }

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance];
  }

  next(): Token {
    return this.ahead.shift() ?? this.scan();
  }

  /** Whether a token is one of these signs, or of these lower-case keywords in any case. */
  sees(texts: string | readonly string[], distance = 0): boolean {
    const { kind, text } = this.peek(distance);
    const seen = kind === "name" ? text.toLowerCase() : text;
    return typeof texts === "string" ? seen === texts : texts.includes(seen);
  }

  accept(texts: string | readonly string[]): Token | undefined {
    return this.sees(texts) ? this.next() : undefined;
  }

  expect(text: string, purpose = ""): Token {
    if (!this.sees(text)) throw this.unexpected(`"${text}"${purpose && ` ${purpose}`}`);
    return this.next();
  }

  expectName(what = "a name"): Token {
    if (this.peek().kind !== "name") throw this.unexpected(what);
    return this.next();
  }

  skipNewlines(): void {
    while (this.peek().kind === "newline") this.next();
  }

  unexpected(expected: string): SourceError {
    const { kind, text, at } = this.peek();
    const ending = kind === "end" ? "the end of the text" : "the end of the line";
    const found = kind === "end" || kind === "newline" ? ending : JSON.stringify(text.slice(0, 40));
    return this.source.error(at, `Expected ${expected}, but found ${found}.`);
  }

  private scan(): Token {
    while (this.match(blank) !== undefined);
    const at = this.start + this.offset;
    for (const [kind, pattern] of patterns) {
      const text = this.match(pattern);
      if (text === undefined) continue;
      if (text === "/*") throw this.source.error(at, `This comment is never closed by "*/".`);
      if (text === '"') throw this.source.error(at, `This quotation mark is never closed.`);
      return { kind, text: kind === "sign" ? (typeset.get(text) ?? text) : text, at };
    }
    return { kind: "end", text: "", at };
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return undefined;
    const text = this.text.slice(this.offset, pattern.lastIndex);
    this.offset = pattern.lastIndex;
    return text;
  }
}
