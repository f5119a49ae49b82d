// A module as a list of statements, and the small parsers that all kinds of statement share.
import type { Warning } from "../../model/errors.js";
import { limits, reactionsComplaint } from "../../model/limits.js";
import { didYouMean, withCommas } from "../../model/wording.js";
import { readFormula } from "../formula/infix.js";
import type { Syntax } from "../formula/syntax.js";
import type { Token, Tokens } from "../formula/tokens.js";
import type { Entry, ModuleInstance, Statement } from "./instance.js";

/** A `model ... end` block, or what stands outside all blocks. */
export class Module {
  readonly statements: Statement[] = [];
  readonly submodules = new Map<string, Module>();
  /** With submodules written out. Known before they are, so that a huge model is refused at once. */
  reactionCount = 0;
  statementCount = 0;
  depth = 0;
  molesPerUnit?: number;
  secondsPerUnit?: number;

  constructor(
    readonly name?: string,
    readonly exports: Token[] = [],
  ) {}

  /** The module that a dotted name's last part lies in, if the other parts name submodules. */
  holderOf(name: string): Module | undefined {
    return name
      .split(".")
      .slice(0, -1)
      .reduce<Module | undefined>((module, part) => module?.submodules.get(part), this);
  }
}

/** The state of reading, shared by the readers of each kind of statement. */
export interface ParserState {
  tokens: Tokens;
  module: Module;
  modules: Map<string, Module>;
  /** Units by name, with their size if they are multiples of a mole or a second. */
  units: Map<string, { moles?: number; seconds?: number }>;
  /** Names that follow a number, and so are taken for its unit. */
  unitsUsed: Map<string, Token>;
  warnings: Warning[];
}

/** A name as it stands in a declaration or left of a sign: `$S in cell`. */
export interface Subject extends Token {
  fixed: boolean;
  compartment?: Token;
}

const mostStatements = 4 * limits.reactions;

export function count(parser: ParserState, reactions: number, statements: number): void {
  const { tokens, module } = parser;
  module.reactionCount += reactions;
  module.statementCount += statements;
  if (module.reactionCount > limits.reactions) {
    throw tokens.source.error(tokens.peek().at, reactionsComplaint);
  }
  if (module.statementCount > mostStatements) {
    const most = withCommas(mostStatements);
    const reason = `The model has more than ${most} statements, which is the limit.`;
    throw tokens.source.error(tokens.peek().at, reason);
  }
}

export function emit(parser: ParserState, statement: Statement): void {
  count(parser, 0, 1);
  parser.module.statements.push(statement);
}

export function atStatementEnd(tokens: Tokens): boolean {
  const { kind, text } = tokens.peek();
  return kind === "newline" || kind === "end" || text === ";";
}

/** Passes over the rest of a statement that has no bearing on the dynamics. */
export function skipStatement(tokens: Tokens): void {
  while (!atStatementEnd(tokens)) {
    if (tokens.next().text === ",") tokens.skipNewlines();
  }
}

export function readName(parser: ParserState, what?: string): Token {
  return checkPath(parser, parser.tokens.expectName(what));
}

export function checkPath({ module, tokens }: ParserState, token: Token): Token {
  if (!token.text.includes(".") || module.holderOf(token.text)) return token;
  const path = token.text.slice(0, token.text.lastIndexOf("."));
  const suggestion = didYouMean(path, module.submodules.keys());
  throw tokens.source.error(token.at, `There is no submodule "${path}".${suggestion}`);
}

export function readCompartment(parser: ParserState): Token | undefined {
  if (!parser.tokens.accept("in")) return undefined;
  parser.tokens.accept("$");
  return readName(parser, "a compartment");
}

export function readSubject(parser: ParserState, what?: string): Subject {
  const fixed = parser.tokens.accept("$") !== undefined;
  return { ...readName(parser, what), fixed, compartment: readCompartment(parser) };
}

export function entryOf(instance: ModuleInstance, subject: Subject, kind?: Entry["kind"]): Entry {
  const entry = instance.entry(subject, kind);
  if (subject.fixed) entry.fixed = true;
  if (subject.compartment) entry.compartment = instance.entry(subject.compartment, "compartment");
  return entry;
}

const notUnits = new Set(["in", "after", "has", "is", "end", "and", "or"]);

export function readMath(parser: ParserState): Syntax {
  return readFormula(parser.tokens, {
    leftToRight: true,
    isUnit(token) {
      if (notUnits.has(token.text.toLowerCase())) return false;
      if (!parser.unitsUsed.has(token.text)) parser.unitsUsed.set(token.text, token);
      return true;
    },
  });
}

/** A formula, or nothing: libAntimony prints `k = ;` for a value that is not set. */
export function readOptionalMath(parser: ParserState): Syntax | undefined {
  const { tokens } = parser;
  const isCompartment = tokens.sees("in") && tokens.peek(1).kind === "name";
  return atStatementEnd(tokens) || isCompartment ? undefined : readMath(parser);
}

export function readTruth({ tokens }: ParserState): boolean {
  if (tokens.accept(["true", "1"])) return true;
  if (tokens.accept(["false", "0"])) return false;
  throw tokens.unexpected("true or false");
}
