// Cuts a long table of times into small formulas that are held in variables, as switches are. A rate
// then reads a few variables, and one switch changes only about log n of the small formulas.
import { cached } from "../../cache.js";
import { isConstant } from "../dependencies.js";
import {
  type Application,
  apply,
  call,
  containing,
  type Expression,
  literal,
  substituting,
} from "../../expression.js";
import { numbering } from "../numbering.js";
import { isComparison } from "../../operators.js";

/** The most cases or terms in one held formula. A shorter table is left as it is. */
const BLOCK = 8;

interface Case {
  value: Expression;
  condition: Expression;
}

function inBlocks<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / BLOCK) }, (_, at) =>
    items.slice(at * BLOCK, (at + 1) * BLOCK),
  );
}

/** The condition of the last case is not looked at. */
function piecewiseOf(cases: readonly Case[]): Expression {
  const operands = cases.flatMap(({ value, condition }) => [value, condition]).slice(0, -1);
  return operands.length === 1 ? operands[0] : apply("piecewise", operands);
}

/** The operands of a table, with those of any table that is nested in its last case or first term. */
function operandsOf(node: Application): Expression[] {
  const isNested = (each: Expression | undefined): each is Application =>
    each?.kind === "apply" && each.operator === node.operator;
  const end = node.operator === "piecewise" ? -1 : 0;
  const parts: Expression[][] = [];
  let rest: Expression | undefined = node;
  for (; isNested(rest); rest = rest.operands.at(end)) parts.push(rest.operands.toSpliced(end, 1));
  return [...parts.flat(), ...(rest ? [rest] : [])];
}

export class TableHolder {
  /** Whether an expression reads anything but constants and held values, and so moves between switches. */
  private readonly moves: (node: Expression) => boolean;
  private readonly shapeOf = numbering((node) => !this.moves(node));
  private readonly numberOf = numbering();

  /** `keep` gives the variable, from `firstVariable` on, that holds a formula. */
  constructor(
    firstVariable: number,
    private readonly keep: (node: Application) => Expression,
  ) {
    this.moves = containing(
      (node) =>
        node.kind === "time" ||
        node.kind === "species" ||
        (node.kind === "variable" && node.index < firstVariable),
    );
  }

  /** The same value by held formulas, if the node is a long table. `hold` takes switches out of an operand. */
  rewrite(node: Application, hold: (operand: Expression) => Expression): Expression | undefined {
    if (!["piecewise", "add", "and", "or"].includes(node.operator)) return undefined;
    const written = operandsOf(node);
    if (written.length <= BLOCK) return undefined;
    const operands = written.map(hold);
    return node.operator === "piecewise" ? this.ofCases(operands) : this.ofTerms(node, operands);
  }

  private ofTerms({ operator }: Application, all: Expression[]): Expression | undefined {
    const isStepped = (term: Expression): boolean => !this.moves(term) && !isConstant(term);
    let terms = all.filter(isStepped);
    if (terms.length <= BLOCK) return undefined;
    terms = terms.map(this.withThresholdsHeld);
    while (terms.length > 1) terms = inBlocks(terms).map((few) => this.held(apply(operator, few)));
    return apply(operator, [...terms, ...all.filter((term) => !isStepped(term))]);
  }

  /** Each run of conditions on the time alone is a table, whose last value is all that follows it. */
  private ofCases(operands: Expression[]): Expression | undefined {
    if (operands.filter((each, at) => at % 2 === 1 && !this.moves(each)).length <= BLOCK)
      return undefined;
    const caseAt = (at: number): Case => ({
      value: operands[2 * at],
      condition: operands[2 * at + 1] ?? literal(1),
    });
    const length = operands.length >> 1;
    let rest = [caseAt(length)];
    let isTable = false;
    for (let end = length; end > 0;) {
      let start = end;
      while (start > 0 && !this.moves(operands[2 * start - 1])) start--;
      start = Math.min(start, end - 1);
      const run = Array.from({ length: end - start }, (_, at) => caseAt(start + at));
      const table = run.length > BLOCK && this.byShapes(run, piecewiseOf(rest));
      rest = table ? [{ value: table, condition: literal(1) }] : [...run, ...rest];
      isTable ||= Boolean(table);
      end = start;
    }
    return isTable ? piecewiseOf(rest) : undefined;
  }

  /** Values such as a + b time, which differ only in a and b, become one formula of two lookups. */
  private byShapes(run: Case[], otherwise: Expression): Expression | undefined {
    const all = [...run, { value: otherwise, condition: literal(1) }];
    const shapes = new Set(all.map(({ value }) => this.shapeOf(value)));
    if (2 * shapes.size > all.length) return undefined;
    const groups = new Map([...shapes].map((shape): [number, Case[]] => [shape, []]));
    const cases = all.map(({ value, condition }) => {
      const held = { value, condition: this.withThresholdsHeld(condition) };
      groups.get(this.shapeOf(value))?.push(held);
      return { ...held, value: literal(this.shapeOf(value)) };
    });
    const chosen = groups.size > 1 ? this.lookUp(cases) : literal(0);
    return piecewiseOf(
      [...groups].map(([shape, group]) => ({
        value: this.merged(group),
        condition: call("equal", chosen, literal(shape)),
      })),
    );
  }

  /** One formula for cases whose values have the same shape. */
  private merged(cases: Case[]): Expression {
    const known = new Map<string, Expression>();
    const merge = (values: Expression[]): Expression => {
      const [first] = values;
      const numbers = values.map(this.numberOf);
      if (numbers.every((number) => number === numbers[0])) return first;
      return cached(known, numbers.join(), () => mergeUnlike(values));
    };
    const mergeUnlike = (values: Expression[]): Expression => {
      if (!this.moves(values[0]))
        return this.lookUp(cases.map(({ condition }, at) => ({ condition, value: values[at] })));
      const nodes = values as Application[];
      return apply(
        nodes[0].operator,
        nodes[0].operands.map((_, at) => merge(nodes.map(({ operands }) => operands[at]))),
      );
    };
    return merge(cases.map(({ value }) => value));
  }

  /** The value of the first case whose condition holds, as a tree of held formulas. */
  private lookUp(all: Case[]): Expression {
    let cases = all;
    while (cases.length > BLOCK) {
      cases = inBlocks(cases).map((few) => ({
        value: this.held(piecewiseOf(few)),
        condition: this.held(call("or", ...few.map(({ condition }) => condition))),
      }));
    }
    return this.held(piecewiseOf(cases));
  }

  private held(node: Expression): Expression {
    return node.kind === "apply" ? this.keep(node) : node;
  }

  /** In a table of `floor(time) == k`, the switchboard can then find the few that a new day changes. */
  private readonly withThresholdsHeld = substituting((node) => {
    if (isConstant(node)) return node;
    if (node.kind !== "apply" || !isComparison(node.operator)) return undefined;
    const sides = node.operands.map((side) => (isConstant(side) ? side : this.held(side)));
    return this.keep(apply(node.operator, sides));
  });
}
