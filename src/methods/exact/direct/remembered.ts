// A costly function of one count, such as a Hill law, meets the same counts again and again. The
// unrolled loop keeps its values in a table, by the low bits of the count.
import { type Expression, fold, memoised, nodesOf } from "../../../model/expression.js";
import type { Program } from "../../../compiler/float64/program.js";

/** The rows for each function. A row is a count, the stamp of all else that was read, and the value. */
const ROWS = 2048;
const ROW = 3;

const COSTLY = new Set(
  "power factorial exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split(
    " ",
  ),
);

const [NONE, SEVERAL] = [-1, -2];

function isCostly(node: Expression): boolean {
  if (node.kind !== "apply" || !COSTLY.has(node.operator)) return false;
  const exponent = node.operands.at(1);
  return !(exponent?.kind === "number" && exponent.value === 2);
}

export class RememberedFunctions {
  /** The largest costly parts of the formulas that read one count, each with its species and its first word. */
  readonly parts = new Map<Expression, { species: number; start: number }>();
  /** The places of the other values that they read. The stamp must change when one of these does. */
  readonly inputs: number[];

  constructor({ layout }: Program, formulas: readonly Expression[]) {
    const summaryOf = fold<{ species: number; isCostly: boolean }>(
      (leaf) => ({ species: leaf.kind === "species" ? leaf.index : NONE, isCostly: false }),
      (node, operands) => {
        const read = new Set(operands.map(({ species }) => species).filter((at) => at !== NONE));
        return {
          species: read.size > 1 ? SEVERAL : ([...read][0] ?? NONE),
          isCostly: !layout.isHoisted(node) && (isCostly(node) || operands.some((x) => x.isCostly)),
        };
      },
    );
    const visit = memoised<unknown>((node, recur) => {
      const { species, isCostly } = summaryOf(node);
      if (!isCostly || node.kind !== "apply") return undefined;
      if (species < 0) return node.operands.map(recur);
      return this.parts.set(node, { species, start: this.words });
    });
    for (const formula of formulas) visit(formula);
    const slots = nodesOf([...this.parts.keys()]).filter((node) => "index" in node);
    const others = slots.filter(({ kind }) => kind !== "species");
    this.inputs = [...new Set(others.map((each) => layout.placeOfSlot(each)))];
  }

  /** The length of the table. */
  get words(): number {
    return this.parts.size * ROWS * ROW;
  }

  /** Statements that declare `name` with a part's value. `compute` are those that assign it afresh. */
  print(part: { species: number; start: number }, name: string, compute: string): string {
    const count = `v${part.species}`;
    return `let ${name} = 0;
      { const row = ${part.start} + ${ROW} * (${count} & ${ROWS - 1});
        if (table[row] === ${count} && table[row + 1] === stamp) ${name} = table[row + 2];
        else { ${compute}
          table[row] = ${count}; table[row + 1] = stamp; table[row + 2] = ${name}; } }`;
  }
}
