// A module as a list of statements, and the parser on which the readers of all statements build.
import type { SourceError, Warning } from "../../model/errors.js";
import { limits, reactionsComplaint } from "../../model/limits.js";
import { didYouMean, withCommas } from "../../model/wording.js";
import { readFormula } from "../formula/infix.js";
import type { Syntax } from "../formula/syntax.js";
import type { Token, Tokens } from "../formula/tokens.js";
import type { Statement, Subject } from "./instance.js";

const mostStatements = 4 * limits.reactions;

const notUnits = new Set(["in", "after", "has", "is", "end", "and", "or"]);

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

/** The state of reading, and the pieces of syntax that several kinds of statement have. */
export class Parser {
  /** The module that is being read. */
  module = new Module();
  readonly modules = new Map<string, Module>();
  /** Units by name, with their size if they are multiples of a mole or a second. */
  readonly units = new Map<string, { moles?: number; seconds?: number }>([
    ["mole", { moles: 1 }],
    ["moles", { moles: 1 }],
  ]);
  /** Names that follow a number, and so are taken for its unit. */
  readonly unitsUsed = new Map<string, Token>();
  readonly warnings: Warning[] = [];

  constructor(readonly tokens: Tokens) {}

  /** By default at the next token. */
  error(reason: string, { at }: Pick<Token, "at"> = this.tokens.peek()): SourceError {
    return this.tokens.source.error(at, reason);
  }

  count(reactions: number, statements: number): void {
    const { module } = this;
    module.reactionCount += reactions;
    module.statementCount += statements;
    if (module.reactionCount > limits.reactions) throw this.error(reactionsComplaint);
    if (module.statementCount <= mostStatements) return;
    const most = withCommas(mostStatements);
    throw this.error(`The model has more than ${most} statements, which is the limit.`);
  }

  emit(statement: Statement): void {
    this.count(0, 1);
    this.module.statements.push(statement);
  }

  atStatementEnd(): boolean {
    const { kind, text } = this.tokens.peek();
    return kind === "newline" || kind === "end" || text === ";";
  }

  /** Passes over the rest of a statement that has no bearing on the dynamics. */
  skipStatement(): void {
    while (!this.atStatementEnd()) {
      if (this.tokens.next().text === ",") this.tokens.skipNewlines();
    }
  }

  readName(what?: string): Token {
    return this.checkPath(this.tokens.expectName(what));
  }

  checkPath(token: Token): Token {
    if (!token.text.includes(".") || this.module.holderOf(token.text)) return token;
    const path = token.text.slice(0, token.text.lastIndexOf("."));
    const suggestion = didYouMean(path, this.module.submodules.keys());
    throw this.error(`There is no submodule "${path}".${suggestion}`, token);
  }

  readCompartment(): Token | undefined {
    if (!this.tokens.accept("in")) return undefined;
    this.tokens.accept("$");
    return this.readName("a compartment");
  }

  readSubject(what?: string): Subject {
    const fixed = this.tokens.accept("$") !== undefined;
    return { ...this.readName(what), fixed, compartment: this.readCompartment() };
  }

  /** `(a, b)` */
  readList<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    this.tokens.expect("(");
    while (!this.tokens.accept(")")) {
      if (items.length > 0) this.tokens.expect(",", `or ")"`);
      items.push(readItem());
    }
    return items;
  }

  readMath(): Syntax {
    const isUnit = (token: Token): boolean => {
      if (notUnits.has(token.text.toLowerCase())) return false;
      if (!this.unitsUsed.has(token.text)) this.unitsUsed.set(token.text, token);
      return true;
    };
    return readFormula(this.tokens, { leftToRight: true, isUnit });
  }

  /** A formula, or nothing: libAntimony prints `k = ;` for a value that is not set. */
  readOptionalMath(): Syntax | undefined {
    const isCompartment = this.tokens.sees("in") && this.tokens.peek(1).kind === "name";
    return this.atStatementEnd() || isCompartment ? undefined : this.readMath();
  }

  readTruth(): boolean {
    if (this.tokens.accept(["true", "1"])) return true;
    if (this.tokens.accept(["false", "0"])) return false;
    throw this.tokens.unexpected("true or false");
  }
}
