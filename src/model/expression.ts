// The expression tree, and the ways to go through it that every analysis and evaluator is built on.
import { type Operator, operators } from "./operators.js";

/** A numbered value of a network. No name of the user's survives into an expression over slots. */
export interface Slot {
  readonly kind: "species" | "variable" | "parameter";
  readonly index: number;
}

export interface Literal {
  readonly kind: "number";
  readonly value: number;
}

export interface Time {
  readonly kind: "time";
}

export interface Application<Reference = Slot> {
  readonly kind: "apply";
  readonly operator: Operator;
  readonly operands: readonly Expression<Reference>[];
}

/**
 * The one expression tree. A model's formulas refer to names, and a network's to slots.
 * A rule that is used twice is one shared node, so walk trees with `memoised` to stay linear.
 */
export type Expression<Reference = Slot> = Literal | Time | Reference | Application<Reference>;

export type Leaf = Literal | Time | Slot;

export const time: Time = { kind: "time" };

export function literal(value: number): Literal {
  return { kind: "number", value };
}

export function slot(kind: Slot["kind"], index: number): Slot {
  return { kind, index };
}

export function apply<Reference = Slot>(
  operator: Operator,
  operands: readonly Expression<NoInfer<Reference>>[],
): Application<Reference> {
  return { kind: "apply", operator, operands };
}

/** `apply`, with the operands as arguments. */
export function call(operator: Operator, ...operands: Expression[]): Application {
  return apply(operator, operands);
}

/** Turns `visit` into a function that meets each node once; `visit` recurses through `recur`. */
export function memoised<Result, Node = Expression>(
  visit: (node: Node, recur: (node: Node) => Result) => Result,
): (node: Node) => Result {
  const known = new Map<Node, Result>();
  const recur = (node: Node): Result => {
    let result = known.get(node);
    if (result === undefined && !known.has(node)) known.set(node, (result = visit(node, recur)));
    return result as Result;
  };
  return recur;
}

/**
 * Interprets expressions in some domain: numbers, columns of numbers, intervals, or other formulas.
 * `combine` gives an operator's value from those of its operands, once for each shared node.
 */
export function fold<Value>(
  leaf: (node: Leaf) => Value,
  combine: (node: Application, operands: Value[]) => Value,
): (expression: Expression) => Value {
  // A fit makes an evaluator for each of millions of parameter sets, and most meet no operator.
  let known: Map<Expression, Value> | undefined;
  const visit = (node: Expression): Value => {
    if (node.kind !== "apply") return leaf(node);
    known ??= new Map();
    if (!known.has(node)) known.set(node, combine(node, node.operands.map(visit)));
    return known.get(node) as Value;
  };
  return visit;
}

/**
 * Copies expressions, with each node replaced by what `replace` gives for it. Where that is
 * nothing, the node's operands are looked at in turn. Shared nodes stay shared across calls.
 */
export function substituting(
  replace: (node: Expression) => Expression | undefined,
): (expression: Expression) => Expression {
  return memoised<Expression>(
    (node, recur) =>
      replace(node) ??
      (node.kind === "apply" ? apply(node.operator, node.operands.map(recur)) : node),
  );
}

/** A test of whether an expression holds a node that `matches`. Reuse it across expressions. */
export function containing(matches: (node: Expression) => boolean): (node: Expression) => boolean {
  return memoised<boolean>(
    (node, recur) => matches(node) || (node.kind === "apply" && node.operands.some(recur)),
  );
}

/** Applies an operator to the values of earlier instructions, given by their indices; or else reads an input. */
export type Instruction =
  { node: Application; operands: number[] } | { node: Expression; operands?: undefined };

/** Expressions as instructions in the order of evaluation, with each shared node computed once. */
export interface StraightLineCode {
  instructions: Instruction[];
  /** For each expression, the index of the instruction that gives its value. */
  results: number[];
}

/** The inputs are the leaves, and any application for which `isInput` holds. */
export function straightLine(
  roots: readonly Expression[],
  isInput?: (node: Application) => boolean,
): StraightLineCode {
  const instructions: Instruction[] = [];
  const indexOf = memoised<number>((node, recur) => {
    const isComputed = node.kind === "apply" && !isInput?.(node);
    return (
      instructions.push(isComputed ? { node, operands: node.operands.map(recur) } : { node }) - 1
    );
  });
  return { instructions, results: roots.map(indexOf) };
}

/** Every distinct node under `roots`, operands before what uses them. */
export function nodesOf(roots: readonly Expression[]): Expression[] {
  return straightLine(roots).instructions.map(({ node }) => node);
}

/** The values that slots and `time` stand for. */
export type Scope = Record<Slot["kind"], ArrayLike<number>> & { time: number };

export function valueOfLeaf(leaf: Leaf, scope: Scope, time = scope.time): number {
  if (leaf.kind === "number") return leaf.value;
  return leaf.kind === "time" ? time : scope[leaf.kind][leaf.index];
}

/** Evaluates by walking the tree: for set-up and checks, not for inner loops. */
export function evaluator(scope: Scope): (expression: Expression) => number {
  return fold(
    (leaf) => valueOfLeaf(leaf, scope),
    ({ operator }, values) => operators[operator](values),
  );
}
