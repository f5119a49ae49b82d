// Parses formulas in infix notation, as Antimony, BioNetGen and the options write them.
import { literal } from "../../model/expression.js";
import { limits, nestingComplaint } from "../../model/limits.js";
import type { Source } from "../source.js";
import { builtIn, type CallSyntax, type Syntax } from "./syntax.js";
import { type Token, Tokens } from "./tokens.js";

export interface Dialect {
  /** As in libSBML, which Antimony uses: `&&` ranks with `||`, and `a^b^c` is `(a^b)^c`. */
  leftToRight?: boolean;
  /** Whether a name that follows a number is its unit. */
  isUnit?: (token: Token) => boolean;
}

const ranks = { or: 1, and: 2, comparison: 3, sum: 4, product: 5, sign: 6, power: 7 };

const binary = new Map<string, [name: string, rank: number]>([
  ["||", ["or", ranks.or]],
  ["or", ["or", ranks.or]],
  ["&&", ["and", ranks.and]],
  ["and", ["and", ranks.and]],
  ["==", ["eq", ranks.comparison]],
  ["!=", ["neq", ranks.comparison]],
  ["~=", ["neq", ranks.comparison]],
  ["<", ["lt", ranks.comparison]],
  ["<=", ["leq", ranks.comparison]],
  [">", ["gt", ranks.comparison]],
  [">=", ["geq", ranks.comparison]],
  ["+", ["plus", ranks.sum]],
  ["-", ["minus", ranks.sum]],
  ["*", ["times", ranks.product]],
  ["/", ["divide", ranks.product]],
  ["%", ["rem", ranks.product]],
  ["^", ["power", ranks.power]],
  ["**", ["power", ranks.power]],
]);

/** Reads one formula, and stops at the first token that cannot continue it. */
export function readFormula(tokens: Tokens, dialect: Dialect = {}): Syntax {
  return new InfixReader(tokens, dialect).formula(0);
}

/** Reads a part of a source that holds one formula and nothing else. */
export function readWholeFormula(source: Source, start?: number, end?: number): Syntax {
  const tokens = new Tokens(source, start, end);
  tokens.skipNewlines();
  const syntax = readFormula(tokens);
  tokens.skipNewlines();
  if (tokens.peek().kind !== "end") throw tokens.unexpected("an operator");
  return syntax;
}

/** Precedence climbing (Richards and Whitby-Strevens 1979). */
class InfixReader {
  private depth = 0;
  private brackets = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly dialect: Dialect,
  ) {}

  formula(above: number): Syntax {
    if (this.depth++ > limits.nesting) {
      throw this.tokens.source.error(this.peek().at, `This formula ${nestingComplaint}.`);
    }
    let left = this.operand();
    let compared: Syntax | undefined;
    for (;;) {
      const [name, rank] = this.operatorAhead();
      if (rank <= above) break;
      const { at } = this.tokens.next();
      const groupsRight = rank === ranks.power && !this.dialect.leftToRight;
      const right = this.formula(groupsRight ? rank - 1 : rank);
      if (rank === ranks.comparison && compared && "operands" in compared)
        compared.isRepeated = true;
      // As in mathematics, a < b <= c says that both hold.
      left =
        rank === ranks.comparison && compared
          ? joined("and", left, builtIn(name, [compared, right], at), at)
          : joined(name, left, right, at);
      compared = rank === ranks.comparison ? right : undefined;
    }
    this.depth--;
    return left;
  }

  /** Inside brackets a formula may run over several lines. */
  private peek(): Token {
    if (this.brackets > 0) this.tokens.skipNewlines();
    return this.tokens.peek();
  }

  private operatorAhead(): [name: string, rank: number] {
    const [name, rank] = binary.get(this.peek().text.toLowerCase()) ?? ["", 0];
    return [name, name === "and" && this.dialect.leftToRight ? ranks.or : rank];
  }

  private operand(): Syntax {
    const { tokens } = this;
    const { kind, text, at } = this.peek();
    if (kind === "number") return this.number();
    if (tokens.accept("+")) return this.formula(ranks.sign);
    if (tokens.accept("-")) return builtIn("minus", [this.formula(ranks.sign)], at);
    if (tokens.accept("!")) return builtIn("not", [this.formula(ranks.sign)], at);
    if (text === "(") return this.bracketed(false)[0];
    if (tokens.accept("[")) {
      const { text: name, at } = tokens.expectName("a species");
      tokens.expect("]");
      return { kind: "name", name, bracketed: true, at };
    }
    if (text === "...") throw tokens.source.error(at, `DNA strands ("...") are not supported.`);
    tokens.accept("$");
    const name = tokens.expectName(`a number, a name or "("`).text;
    if (!tokens.sees("(")) return { kind: "name", name, at };
    return { kind: "call", name, operands: this.bracketed(true), at };
  }

  private number(): Syntax {
    const value = Number(this.tokens.next().text);
    const following = this.tokens.peek();
    if (following.kind === "name" && this.dialect.isUnit?.(following)) this.tokens.next();
    return literal(value);
  }

  private bracketed(isList: boolean): Syntax[] {
    const { tokens } = this;
    const opening = tokens.next();
    this.brackets++;
    const items = isList && this.peek().text === ")" ? [] : [this.formula(0)];
    while (isList && tokens.accept(",")) items.push(this.formula(0));
    this.brackets--;
    if (tokens.accept(")")) return items;
    const passed = tokens.source.text.slice(opening.at, tokens.peek().at);
    if (!passed.includes("\n")) throw tokens.unexpected(`an operator or ")"`);
    throw tokens.source.error(opening.at, `This "(" is never closed.`);
  }
}

/** Long sums and products stay flat. Their order of evaluation, from the left, is the same. */
export function joined(name: string, left: Syntax, right: Syntax, at: number): CallSyntax {
  const isSum = name === "plus" || name === "minus";
  if (isSum && left.kind === "builtIn" && left.name === "minus" && left.operands.length === 2) {
    const [first, second] = left.operands;
    left = builtIn("plus", [first, builtIn("minus", [second], left.at)], left.at);
  }
  if (left.kind === "builtIn" && left.name === "plus" && name === "minus") {
    return joined("plus", left, builtIn("minus", [right], at), at);
  }
  const isChain = name === "plus" || name === "times" || name === "and" || name === "or";
  if (!isChain || left.kind !== "builtIn" || left.name !== name) {
    return builtIn(name, [left, right], at);
  }
  left.operands.push(right);
  return left;
}
