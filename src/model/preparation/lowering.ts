// Lowering turns formulas over names into expressions over slots, with rules and functions written out.
import type { DistributionName } from "../../numerics/distributions/families.js";
import { dependencyOrder } from "./dependency-order.js";
import { isPathFunction, type PathFunction } from "./path-functions.js";
import { ModelError, OptionError } from "../errors.js";
import { apply, type Expression, literal } from "../expression.js";
import { namesRead } from "../formula.js";
import { limits, nestingComplaint } from "../limits.js";
import type { Call, Definition, Formula, Model, ModelFunction, Name, Quantity } from "../model.js";
import type { Operator } from "../operators.js";
import { didYouMean, withCommas } from "../wording.js";

/** A model's parts by name. */
export interface ModelIndex {
  quantities: Map<string, Quantity>;
  laws: Map<string, Formula | undefined>;
  functions: Map<string, ModelFunction>;
  mentions: Model["mentions"];
}

export function indexModel(model: Model): ModelIndex {
  return {
    quantities: new Map(model.quantities.map((quantity) => [quantity.name, quantity])),
    laws: new Map(model.reactions.map(({ name, law }) => [name, law])),
    functions: new Map(model.functions.map((each) => [each.name, each])),
    mentions: model.mentions,
  };
}

/** The expression that a name stands for, and for a species the measure that it is in. */
export interface LoweredValue {
  node: Expression;
  concentration?: boolean;
}

export interface Meanings {
  /** Asked once for each quantity that is read. */
  of: (quantity: Quantity) => LoweredValue | Definition;
  /** Set where counts are whole. */
  moleculesPerUnit?: number;
  /** What stands for a draw. `owner` is the quantity whose definition holds it, if any does. */
  draw: (distribution: DistributionName, operands: Expression[], owner?: string) => Expression;
  /** What stands for a definition wherever it is read; by default its shared node. */
  store?: (node: Expression) => Expression;
}

const noArguments = new Map<string, Expression>();

/** Turns formulas over names into expressions over slots, writing out rules and functions. */
export class Lowering {
  /** Set once the formulas to come may use functions of the path. */
  pathFunction?: (name: PathFunction, operand: Expression) => Expression;
  private readonly meanings = new Map<string, LoweredValue | Definition>();
  private readonly converted = new Map<string, Expression>();
  private readonly depths = new Map<Expression, number>();
  private readonly activeCalls = new Set<string>();
  private expanded = 0;
  private defining?: string;

  constructor(
    private readonly index: ModelIndex,
    private readonly source: Meanings,
  ) {}

  lower(formula: Formula): Expression {
    return this.visit(formula, noArguments, 0);
  }

  /** A name's value in the measure that it is held in. */
  valueOf(name: string): LoweredValue {
    const meaning = this.meaningOf(name);
    if ("node" in meaning) return meaning;
    for (const next of dependencyOrder([name], (each) => this.needsOf(each))) this.define(next);
    return this.valueOf(name);
  }

  /** Takes a value of a species from the measure `from` to the measure that `to` names. */
  convert(from: LoweredValue, to: Name): Expression {
    const compartment = this.compartmentBetween(from, to);
    if (compartment === undefined) return from.node;
    const size = this.valueOf(compartment).node;
    return this.applied(to.concentration ? "divide" : "multiply", [from.node, size]);
  }

  private compartmentBetween(from: LoweredValue | Definition, to: Name): string | undefined {
    if (!from.concentration === !to.concentration) return undefined;
    return this.index.quantities.get(to.name)?.compartment;
  }

  private meaningOf(name: string): LoweredValue | Definition {
    let meaning = this.meanings.get(name);
    if (!meaning) {
      const quantity = this.index.quantities.get(name);
      meaning = quantity ? this.source.of(quantity) : { formula: this.lawOf(name) };
      this.meanings.set(name, meaning);
    }
    return meaning;
  }

  lawOf(name: string): Formula {
    const { laws, quantities } = this.index;
    const law = laws.get(name);
    if (law) return law;
    if (laws.has(name)) {
      throw new ModelError(`The rate law of reaction "${name}" was never set. Give it one.`);
    }
    throw new ModelError(`The model has no "${name}".${didYouMean(name, quantities.keys())}`);
  }

  private needsOf(name: string): string[] {
    const meaning = this.meaningOf(name);
    if ("node" in meaning) return [];
    return namesRead(meaning.formula).flatMap((read) => {
      const compartment = this.compartmentBetween(this.meaningOf(read.name), read);
      return compartment === undefined ? [read.name] : [read.name, compartment];
    });
  }

  private define(name: string): void {
    const meaning = this.meaningOf(name);
    if ("node" in meaning) return;
    this.defining = name;
    const lowered = this.lower(meaning.formula);
    this.defining = undefined;
    const node = this.source.store?.(lowered) ?? lowered;
    this.meanings.set(name, { node, concentration: meaning.concentration });
  }

  private read(name: Name): Expression {
    const value = this.valueOf(name.name);
    const { moleculesPerUnit } = this.source;
    if (name.taken && moleculesPerUnit) {
      return this.applied("subtract", [value.node, literal(name.taken / moleculesPerUnit)]);
    }
    if (!value.concentration === !name.concentration) return value.node;
    const node = this.converted.get(name.name) ?? this.convert(value, name);
    this.converted.set(name.name, node);
    return node;
  }

  private visit(formula: Formula, given: Map<string, Expression>, depth: number): Expression {
    if (formula.kind === "number" || formula.kind === "time") return formula;
    if (formula.kind === "name") return given.get(formula.name) ?? this.read(formula);
    if (depth > limits.nesting) throw nestingError();
    if (this.activeCalls.size > 0) this.countExpansion(formula.operands.length);
    const operands = formula.operands.map((operand) => this.visit(operand, given, depth + 1));
    if (formula.kind === "call") return this.expand(formula, operands, depth + 1);
    if (formula.kind === "draw")
      return this.source.draw(formula.distribution, operands, this.defining);
    return this.applied(formula.operator, operands);
  }

  private expand({ name }: Call, operands: Expression[], depth: number): Expression {
    const callee = this.index.functions.get(name);
    if (!callee && isPathFunction(name) && this.pathFunction)
      return this.pathFunction(name, operands[0]);
    if (!callee && isPathFunction(name))
      throw new OptionError(`${name}() can stand only in --observe, --reach or a column of data.`);
    if (!callee) throw new ModelError(`The model has no function "${name}".`);
    if (this.activeCalls.has(name)) {
      throw new ModelError(`Function "${name}" is circular: it calls itself. Write it out.`);
    }
    this.activeCalls.add(name);
    const given = new Map(callee.parameters.map((parameter, at) => [parameter, operands[at]]));
    const body = this.visit(callee.body, given, depth);
    this.activeCalls.delete(name);
    return body;
  }

  private countExpansion(operations: number): void {
    this.expanded += Math.max(1, operations);
    if (this.expanded <= limits.expandedOperations) return;
    throw new ModelError(
      `Writing out the model's functions takes more than ` +
        `${withCommas(limits.expandedOperations)} operations, which is the limit.`,
    );
  }

  private applied(operator: Operator, operands: Expression[]): Expression {
    let depth = 0;
    for (const operand of operands) {
      if (operand.kind === "apply") depth = Math.max(depth, this.depths.get(operand) ?? 1);
    }
    if (depth > limits.nesting) throw nestingError();
    const node = apply(operator, operands);
    if (depth > 0) this.depths.set(node, depth + 1);
    return node;
  }
}

function nestingError(): ModelError {
  return new ModelError(`With its rules and functions written out, a formula ${nestingComplaint}.`);
}
