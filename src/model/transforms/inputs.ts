// Makes a quantity follow a table of the time. The table becomes a rule, and a path looks such rules up
// only when it passes a row: see src/model/analysis/switches/tables.ts.
import { OptionError } from "../errors.js";
import { apply, literal, time } from "../expression.js";
import { operation } from "../formula.js";
import type { Formula, Model, Name, NameReference, Quantity } from "../model.js";
import { didYouMean } from "../wording.js";

/** One row or more, by rising time. */
export type InputTable = { time: number; value: number }[];

/** The first value holds before the table, and the last after it. */
function formulaOf(table: InputTable, isLinear: boolean): Formula {
  const rows = table.filter(
    ({ value }, at) =>
      value !== table[at - 1]?.value || (isLinear && value !== table[at + 1]?.value),
  );
  const cases = rows.flatMap((row, at): Formula[] => {
    const from = rows[at - 1] ?? row;
    if (row.time === 0) return [];
    const isBefore = operation("less", time, literal(row.time));
    if (!isLinear) return [literal(from.value), isBefore];
    const slope = (row.value - from.value) / (row.time - from.time) || 0;
    const rise = operation(
      "multiply",
      literal(slope),
      operation("subtract", time, literal(from.time)),
    );
    return [operation("add", literal(from.value), rise), isBefore];
  });
  const last = literal(rows[rows.length - 1].value);
  return cases.length > 0 ? apply<NameReference>("piecewise", [...cases, last]) : last;
}

/** What else already decides a quantity's course, if anything does. */
function rivalOf({ events, reactions }: Model, quantity: Quantity): string | undefined {
  const { name, rule, rate, fixed } = quantity;
  if (rule ?? rate) return "a rule";
  const event = events.find(({ assignments }) =>
    assignments.some(({ target }) => target.name === name),
  );
  if (event) return `event "${event.name}"`;
  const reaction = reactions.find(({ reactants, products }) =>
    [...reactants, ...products].some(({ species }) => species === name),
  );
  return reaction && !fixed ? `reaction "${reaction.name}"` : undefined;
}

export function following(model: Model, target: Name, table: InputTable, isLinear: boolean): Model {
  const { name, concentration } = target;
  const quantity = model.quantities.find((each) => each.name === name);
  if (!quantity) {
    const known = model.quantities.map((each) => each.name);
    throw new OptionError(
      `--input names "${name}", which the model lacks.${didYouMean(name, known)}`,
    );
  }
  const rival = rivalOf(model, quantity);
  if (rival) {
    throw new OptionError(
      `"${name}" cannot follow an --input, since ${rival} changes it. Name a constant parameter.`,
    );
  }
  if (concentration && quantity.kind !== "species")
    throw new OptionError(`"${name}" is not a species, so write it without brackets.`);
  const rule = { formula: formulaOf(table, isLinear), ...(concentration && { concentration }) };
  const followed = { ...quantity, initial: undefined, rule };
  return {
    ...model,
    quantities: model.quantities.map((each) => (each === quantity ? followed : each)),
  };
}
