// The layout of a path's values in f64.
import type { CompiledModel } from "../compiled-model.js";
import { type Expression, literal, type Slot } from "../../model/expression.js";

/**
 * Where a path keeps its numbers, in one array: species, variables, parameters, and then the
 * subexpressions that read parameters only, which are computed once for each parameter set.
 */
export class ValueLayout {
  readonly starts: Record<Slot["kind"] | "hoisted", number>;
  /** The last is the number 1. */
  readonly hoisted: Expression[];
  readonly size: number;
  private readonly places: Map<Expression, number>;

  constructor({ network, bounds, constants }: CompiledModel) {
    const variable = network.species.length;
    const parameter = variable + bounds.firstVariable + 2 * bounds.signals.length;
    const hoisted = parameter + network.parameters.length;
    this.starts = { species: 0, variable, parameter, hoisted };
    this.hoisted = [...constants, literal(1)];
    this.size = hoisted + this.hoisted.length;
    this.places = new Map(constants.map((node, at) => [node, hoisted + at]));
  }

  placeOfSlot({ kind, index }: Slot): number {
    return this.starts[kind] + index;
  }

  readonly isHoisted = (node: Expression): boolean => this.places.has(node);

  /** Where a node's value is kept, or undefined if it has to be computed. */
  readonly placeOf = (node: Expression): number | undefined =>
    "index" in node ? this.placeOfSlot(node) : this.places.get(node);
}
