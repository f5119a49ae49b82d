// Turns a reaction over names into one over slots. channels.ts then gives it directions and numbers.
import { isConstant } from "../analysis/dependencies.js";
import { ModelError } from "../errors.js";
import { type Expression, literal, type Slot } from "../expression.js";
import { named, productOf, scaled } from "../formula.js";
import type { SlotLayout } from "./slot-layout.js";
import type { Lowering, ModelIndex } from "./lowering.js";
import type { ModelReaction, Participant } from "../model.js";

export interface LoweredParticipant {
  name: string;
  /** What stands for the species in a law. Only a `species` slot is changed by firing. */
  node: Expression;
  /** Includes the conversion factor. */
  stoichiometry: Expression;
  changed: boolean;
}

/** A reaction over slots, whose stoichiometries are still expressions. */
export interface LoweredReaction {
  name: string;
  law: Expression;
  reactants: LoweredParticipant[];
  products: LoweredParticipant[];
  reversible: boolean;
  delay?: Expression;
  consuming: boolean;
  voxel?: number;
}

export interface Context {
  index: ModelIndex;
  layout: SlotLayout;
  lowering: Lowering;
}

export function lowerReaction(reaction: ModelReaction, context: Context): LoweredReaction {
  const { name, reversible, consuming = false, voxel } = reaction;
  const { lowering, layout } = context;
  const law = scaled<Slot>(layout.moleculesPerUnit, lowering.lower(lowering.lawOf(name)));
  const delay = reaction.delay && lowering.lower(reaction.delay);
  if (delay && !isConstant(delay)) {
    throw new ModelError(
      `The delay of reaction "${name}" changes along a path, which is not supported. ` +
        `Write it with constants only.`,
    );
  }
  const reactants = reaction.reactants.map((each) => lowerParticipant(each, context));
  const products = reaction.products.map((each) => lowerParticipant(each, context));
  return { name, law, reactants, products, reversible, delay, consuming, voxel };
}

function lowerParticipant(
  { species: name, stoichiometry: written }: Participant,
  { index, layout, lowering }: Context,
): LoweredParticipant {
  const held = layout.slotOf(name);
  const stoichiometry = typeof written === "number" ? literal(written) : lowering.lower(written);
  if (held?.kind !== "species") {
    return { name, node: lowering.valueOf(name).node, stoichiometry, changed: false };
  }
  const factor = index.quantities.get(name)?.conversionFactor;
  const converted =
    factor === undefined
      ? stoichiometry
      : productOf<Slot>([stoichiometry, lowering.lower(named(factor))]);
  return { name, node: held, stoichiometry: converted, changed: true };
}
