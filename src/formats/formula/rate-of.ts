// SBML's `rateOf`, written out as the sum of what changes a quantity.
import { ModelError } from "../../model/errors.js";
import { literal } from "../../model/expression.js";
import { formulaOf, named, operation, productOf, sumOf } from "../../model/formula.js";
import type { Formula, Model, Name, Quantity } from "../../model/model.js";

/** Writes each use of SBML's `rateOf` as a rule, so that a model needs no such operator. */
export class Rates {
  private readonly wanted = new Map<string, Name>();

  readonly rateOf = (target: Name): Formula => {
    const name = target.concentration ? `rateOf([${target.name}])` : `rateOf(${target.name})`;
    this.wanted.set(name, target);
    return named(name);
  };

  /** Adds the rules, once the rest of the model is known. */
  addTo(model: Model): Model {
    if (this.wanted.size === 0) return model;
    const derivative = derivativeIn(model);
    const rules = [...this.wanted].map(([name, target]): Quantity => {
      return { name, kind: "parameter", rule: { formula: derivative(target) } };
    });
    return { ...model, quantities: [...model.quantities, ...rules] };
  }
}

function derivativeIn(model: Model): (target: Name) => Formula {
  const quantities = new Map(model.quantities.map((quantity) => [quantity.name, quantity]));
  const flows = flowsOf(model);
  const derivative = ({ name, concentration }: Name): Formula => {
    const quantity = quantities.get(name);
    if (!quantity || quantity.rule) {
      throw new ModelError(
        `rateOf needs the rate of "${name}", which is a reaction or has an assignment rule. ` +
          `SBML does not allow that: write the derivative out.`,
      );
    }
    const { rate, compartment, fixed, conversionFactor } = quantity;
    const flow = sumOf((fixed ? undefined : flows.get(name)) ?? []);
    const factors = conversionFactor === undefined ? [] : [named(conversionFactor)];
    const own = rate?.formula ?? productOf([...factors, flow]);
    if (compartment === undefined || !rate?.concentration === !concentration) return own;
    const size = named(compartment);
    const dilution = operation("multiply", named(name, true), derivative(size));
    return concentration
      ? operation("divide", operation("subtract", own, dilution), size)
      : operation("add", operation("multiply", own, size), dilution);
  };
  return derivative;
}

function flowsOf({ reactions }: Model): Map<string, Formula[]> {
  const flows = new Map<string, Formula[]>();
  for (const { name, reactants, products } of reactions) {
    for (const [sign, side] of [[-1, reactants] as const, [1, products] as const]) {
      for (const { species, stoichiometry } of side) {
        const terms = flows.get(species) ?? [];
        terms.push(operation("multiply", literal(sign), formulaOf(stoichiometry), named(name)));
        flows.set(species, terms);
      }
    }
  }
  return flows;
}
