// A law is written for the whole volume. In one of K voxels it is a Kth of what the whole volume
// would do at that voxel's densities: so c A B becomes K c A B, and a constant c becomes c / K.
import { ModelError } from "../../errors.js";
import { literal } from "../../expression.js";
import { named, operation, productOf } from "../../formula.js";
import { limits } from "../../limits.js";
import type { Formula, Model, ModelReaction } from "../../model.js";
import { indexModel } from "../../preparation/lowering.js";
import type { Voxels } from "./voxels.js";

const MOST_WRITTEN_OUT = 100_000;

/** With the model's functions and rules written out, where they read anything that `isLocal`. */
export function writingOut(
  model: Model,
  isLocal: (name: string) => boolean,
): (law: Formula) => Formula {
  const { quantities, laws, functions } = indexModel(model);
  let [size, locals] = [0, 0];

  function definitionOf(name: string, concentration?: boolean): Formula | undefined {
    const { rule, compartment } = quantities.get(name) ?? {};
    if (!rule) return laws.get(name);
    if (!compartment || !rule.concentration === !concentration) return rule.formula;
    return operation(concentration ? "divide" : "multiply", rule.formula, named(compartment));
  }

  function visit(formula: Formula, given: Map<string, Formula>, depth: number): Formula {
    if (depth > limits.nesting || ++size > MOST_WRITTEN_OUT) {
      throw new ModelError(
        "A rate law is circular, or too large to be written out for each voxel.",
      );
    }
    if (formula.kind === "number" || formula.kind === "time") return formula;
    if (formula.kind === "name") {
      const argument = given.get(formula.name);
      if (argument) return visit(argument, new Map(), depth + 1);
      const definition = definitionOf(formula.name, formula.concentration);
      const before = locals;
      locals += Number(isLocal(formula.name));
      const written = definition && visit(definition, new Map(), depth + 1);
      return written && locals > before ? written : formula;
    }
    const operands = formula.operands.map((operand) => visit(operand, given, depth + 1));
    const callee = formula.kind === "call" ? functions.get(formula.name) : undefined;
    if (!callee) return { ...formula, operands };
    const passed = new Map(callee.parameters.map((name, at) => [name, operands[at]]));
    return visit(callee.body, passed, depth + 1);
  }

  return (law) => {
    size = 0;
    return visit(law, new Map(), 0);
  };
}

/** The reaction's law, which has been written out, in one voxel. */
export function localLaw(
  law: Formula,
  { reactants }: ModelReaction,
  { voxels, voxel, isLocal }: { voxels: Voxels; voxel: number; isLocal: (name: string) => boolean },
): Formula {
  const count = literal(voxels.count);
  const orderOf = (name: string): number =>
    reactants.reduce(
      (sum, { species, stoichiometry: n }) =>
        sum + (species === name && typeof n === "number" ? n : 0),
      0,
    );

  function visit(formula: Formula): Formula {
    if (formula.kind === "name") {
      if (!isLocal(formula.name)) return formula;
      return productOf([count, { ...formula, name: voxels.nameOf(formula.name, voxel) }]);
    }
    if (formula.kind !== "apply" && formula.kind !== "call") return formula;
    const [left, right] = formula.operands;
    // The 1 of X (X - 1) is one molecule in the voxel too, and not a density.
    const isFalling =
      formula.kind === "apply" &&
      formula.operator === "subtract" &&
      left.kind === "name" &&
      isLocal(left.name) &&
      orderOf(left.name) > 1;
    if (!isFalling) return { ...formula, operands: formula.operands.map(visit) };
    const own = { ...left, name: voxels.nameOf(left.name, voxel) };
    return isMolecules(right, orderOf(left.name))
      ? productOf([count, operation("subtract", own, right)])
      : operation("subtract", visit(left), visit(right));
  }
  return operation("divide", visit(law), count);
}

/** A few molecules, fewer than the reaction takes: as a count, or over a volume. */
function isMolecules(formula: Formula, order: number): boolean {
  const isQuotient = formula.kind === "apply" && formula.operator === "divide";
  const top = isQuotient ? formula.operands[0] : formula;
  return top.kind === "number" && Number.isInteger(top.value) && top.value < order;
}
