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

/** Turns `visit` into a function that meets each node once; `visit` recurses through `recur`. */
export function memoised<Result, Node = Expression>(
  visit: (node: Node, recur: (node: Node) => Result) => Result,
): (node: Node) => Result {
  const known = new Map<Node, Result>();
  const recur = (node: Node): Result => {
    if (!known.has(node)) known.set(node, visit(node, recur));
    return known.get(node) as Result;
  };
  return recur;
}

/** A test of whether an expression holds a node that `matches`. Reuse it across expressions. */
export function containing(matches: (node: Expression) => boolean): (node: Expression) => boolean {
  return memoised<boolean>(
    (node, recur) => matches(node) || (node.kind === "apply" && node.operands.some(recur)),
  );
}

/** Every distinct node under `roots`, operands before what uses them. */
export function nodesOf(roots: readonly Expression[]): Expression[] {
  const nodes: Expression[] = [];
  const visit = memoised<unknown>((node, recur) => {
    if (node.kind === "apply") node.operands.forEach((operand) => recur(operand));
    return nodes.push(node);
  });
  roots.forEach((root) => visit(root));
  return nodes;
}

/** The values that slots and `time` stand for. */
export type Scope = Record<Slot["kind"], ArrayLike<number>> & { time: number };

/** Evaluates by walking the tree: for set-up and checks, not for inner loops. */
export function evaluator(scope: Scope): (expression: Expression) => number {
  let known: Map<Expression, number> | undefined;
  const evaluate = (node: Expression): number => {
    if (node.kind === "number") return node.value;
    if (node.kind === "time") return scope.time;
    if (node.kind !== "apply") return scope[node.kind][node.index];
    // A fit makes an evaluator for each of millions of parameter sets, and most meet no operator.
    known ??= new Map();
    const value = known.get(node) ?? operators[node.operator](node.operands.map(evaluate));
    known.set(node, value);
    return value;
  };
  return evaluate;
}
