// Finds the formulas of a model that draw at random, and lowers those of one event or reaction.
import { slotsRead } from "../analysis/dependencies.js";
import { type Draw, operandsOfDraws } from "../draws.js";
import { ModelError } from "../errors.js";
import type { Expression } from "../expression.js";
import { partsOf } from "../formula.js";
import type { Definition, Formula, Model, Quantity } from "../model.js";
import { Lowering, type ModelIndex } from "./lowering.js";
import type { SlotLayout } from "./slot-layout.js";

export type DrawTest = (formula: Formula) => boolean;

/** A test of whether a formula draws: itself, through a function, or through the definitions that `of` gives. */
export function drawTest(
  { quantities, functions }: Model,
  of: (quantity: Quantity) => Definition | undefined = ({ rule }) => rule,
): DrawTest {
  const DRAW = "draw";
  const keysIn = (formula: Formula): string[] =>
    partsOf(formula).flatMap((node) => {
      if (node.kind === "draw") return DRAW;
      return node.kind === "name" || node.kind === "call" ? `${node.kind} ${node.name}` : [];
    });
  const readers = new Map<string, string[]>();
  const note = (reader: string, keys: string[]): void => {
    for (const key of keys) (readers.get(key) ?? readers.set(key, []).get(key))?.push(reader);
  };
  for (const quantity of quantities) {
    const formula = of(quantity)?.formula;
    if (formula && formula.kind !== "number") note(`name ${quantity.name}`, keysIn(formula));
  }
  // The names in a function's body are its parameters.
  for (const { name, body } of functions)
    note(
      `call ${name}`,
      keysIn(body).filter((key) => !key.startsWith("name ")),
    );
  const drawing = new Set([DRAW]);
  for (const key of drawing) readers.get(key)?.forEach((reader) => drawing.add(reader));
  return (formula) => keysIn(formula).some((key) => drawing.has(key));
}

/** For a draw that a formula reaches which is read at all times. It names the first such formula. */
export function misplacedDraw(model: Model, draws: DrawTest): ModelError {
  const places: (readonly [string, number | Formula | undefined])[] = [
    ...model.reactions.flatMap(({ name, law, reactants }) => [
      [`the rate law of reaction "${name}"`, law] as const,
      ...reactants.map(
        ({ stoichiometry }) => [`a reactant of reaction "${name}"`, stoichiometry] as const,
      ),
    ]),
    ...model.events.map(
      ({ name, trigger }) => [`the trigger of event "${name}"`, trigger] as const,
    ),
    ...model.quantities.map(
      ({ name, rate }) => [`the rate rule for "${name}"`, rate?.formula] as const,
    ),
  ];
  const [place = "an output, a condition or a compartment's size"] =
    places.find(([, formula]) => typeof formula === "object" && draws(formula)) ?? [];
  return new ModelError(
    `A random draw reaches ${place}, where it has no moment at which to be made. Draw once for ` +
      `each path in an initial value (k = normal(1, 0.1), not :=), or let an event assign the draw.`,
  );
}

/** Whether an initial value can draw. Most models hold no draw, and are spared the closer look. */
export function mayDrawAtStart({ quantities, functions }: Model): boolean {
  const holdsDraw = (formula?: Formula): boolean =>
    !!formula && "operands" in formula && partsOf(formula).some(({ kind }) => kind === "draw");
  return (
    quantities.some(({ rule, initial }) => holdsDraw((rule ?? initial)?.formula)) ||
    functions.some(({ body }) => holdsDraw(body))
  );
}

/** Refuses `n = geometric(p)` as a stoichiometry, which would be drawn once for a whole path. */
export function checkStoichiometries(model: Model, drawsAfresh: DrawTest): void {
  const drawsAtStart = drawTest(model, ({ rule, initial }) => rule ?? initial);
  for (const { name, reactants, products } of model.reactions) {
    const isDrawnOnce = [...reactants, ...products].some(
      ({ stoichiometry: formula }) =>
        typeof formula === "object" && drawsAtStart(formula) && !drawsAfresh(formula),
    );
    if (!isDrawnOnce) continue;
    throw new ModelError(
      `A stoichiometry of reaction "${name}" reads an initial value that is drawn, so it would ` +
        `differ between paths. To draw it at each firing, make it a rule: n := geometric(0.2).`,
    );
  }
}

export interface LoweringContext {
  index: ModelIndex;
  layout: SlotLayout;
  /** It refuses draws. */
  lowering: Lowering;
  draws: DrawTest;
}

/** Lowers the formulas of one event or reaction. A rule that draws does so once, however often they read it. */
export class OwnDraws {
  /** Each comes after those that it reads. */
  readonly all: Draw[] = [];
  private own?: Lowering;

  constructor(private readonly context: LoweringContext) {}

  lower(formula: Formula): Expression {
    const { index, layout, lowering, draws } = this.context;
    if (!draws(formula)) return lowering.lower(formula);
    this.own ??= new Lowering(index, {
      of: ({ name, rule }) => (rule && draws(rule.formula) ? rule : lowering.valueOf(name)),
      draw: (distribution, operands) => {
        const target = layout.addDrawn(distribution);
        this.all.push({ distribution, operands, target });
        return target;
      },
    });
    return this.own.lower(formula);
  }

  /** The draws that these formulas read, directly or through other draws. */
  neededBy(formulas: readonly (Expression | undefined)[]): Draw[] {
    if (this.all.length === 0) return [];
    const read = new Set(
      slotsRead(
        formulas.filter((formula) => formula !== undefined),
        "variable",
      ),
    );
    for (const draw of this.all.toReversed()) {
      if (!read.has(draw.target.index)) continue;
      for (const index of slotsRead(operandsOfDraws([draw]), "variable")) read.add(index);
    }
    return this.all.filter(({ target }) => read.has(target.index));
  }
}
