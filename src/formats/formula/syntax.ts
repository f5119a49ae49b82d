// The syntax tree of a formula, before its names are looked up.
import type { Literal, Time } from "../../model/expression.js";

export interface NameSyntax {
  kind: "name";
  name: string;
  /** Written as `[S]`. */
  bracketed?: boolean;
  at: number;
}

export interface CallSyntax {
  /** A `call` may mean one of the model's functions; a `builtIn` is an operator or MathML's. */
  kind: "call" | "builtIn";
  name: string;
  operands: Syntax[];
  /** It stands twice in its formula, as the middle of `a < b < c` does. */
  isRepeated?: boolean;
  at: number;
}

/** A formula as written, before it is known what its names stand for. */
export type Syntax = Literal | Time | NameSyntax | CallSyntax;

export interface FunctionSyntax {
  name: string;
  parameters: string[];
  body: Syntax;
}

export function builtIn(name: string, operands: Syntax[], at: number): CallSyntax {
  return { kind: "builtIn", name, operands, at };
}
