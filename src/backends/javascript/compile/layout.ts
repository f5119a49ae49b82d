import { containing, type Expression, type Slot } from "../../../model/expression.js";

/**
 * Where a path keeps its numbers, in one array: species, variables, parameters, and then the
 * subexpressions that read parameters only, which are computed once for each parameter set.
 */
export class ValueLayout {
  readonly starts: Record<Slot["kind"] | "hoisted", number>;
  readonly hoisted: Expression[] = [];
  private readonly places = new Map<Expression, number>();
  private readonly varies = containing((node) =>
    ["species", "variable", "time"].includes(node.kind),
  );
  private isSealed = false;

  constructor(counts: Record<Slot["kind"], number>) {
    const parameter = counts.species + counts.variable;
    const hoisted = parameter + counts.parameter;
    this.starts = { species: 0, variable: counts.species, parameter, hoisted };
  }

  get size(): number {
    return this.starts.hoisted + this.hoisted.length;
  }

  placeOfSlot({ kind, index }: Slot): number {
    return this.starts[kind] + index;
  }

  /** Where a node's value is kept, or undefined if it has to be computed. */
  placeOf(node: Expression): number | undefined {
    if (node.kind === "number" || node.kind === "time") return undefined;
    if (node.kind !== "apply") return this.placeOfSlot(node);
    if (!this.isSealed && !this.places.has(node) && !this.varies(node)) {
      this.places.set(node, this.size);
      this.hoisted.push(node);
    }
    return this.places.get(node);
  }

  /** Fixes the size. Formulas compiled later still work, but nothing more is hoisted from them. */
  seal(): void {
    this.isSealed = true;
  }
}
