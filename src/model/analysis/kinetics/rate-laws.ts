// How rate laws respond to the counts, as formulas that any backend can compile: their partial
// derivatives, and the scales of change that tau selection needs.
import {
  type Application,
  apply,
  call,
  type Expression,
  literal,
  nodesOf,
  slot,
  type Slot,
  substituting,
} from "../../expression.js";
import { sumOf } from "../../formula.js";
import type { NetworkEvent, Reaction } from "../../network.js";
import { isComparison } from "../../operators.js";
import { slotsRead } from "../dependencies.js";
import { differentiator, isZero } from "../derivative.js";
import { reactantOrderFinder, type ReactantOrders } from "./mass-action.js";

/** Enough of a species for any reaction, when asking whether a law can be positive at all. */
export const AMPLE_COUNT = 7;

const ZERO = literal(0);
const ONE = literal(1);

export const isPositive = (node: Expression): Expression => call("greater", node, ZERO);

function withSpecies(replace: (species: Slot) => Expression): (node: Expression) => Expression {
  return substituting((node) => (node.kind === "species" ? replace(node) : undefined));
}

function atLeast(least: number): (node: Expression) => Expression {
  return withSpecies((species) => call("max", species, literal(least)));
}

/** Laws for any real counts. Mass action stays a polynomial, as implicit steps need it to. */
export function extendedLaws(laws: readonly Expression[]): Expression[] {
  const ordersOf = reactantOrderFinder();
  const fromZero = atLeast(0);
  return laws.map((law) => (ordersOf(law) ? law : fromZero(law)));
}

/** The derivative of one reaction's law by one species. */
export interface PartialDerivative {
  reaction: number;
  species: number;
  value: Expression;
}

/** The partial derivatives that are not identically 0, in the order of the reactions. */
export function partialDerivativesOf(laws: readonly Expression[]): PartialDerivative[] {
  return laws.flatMap((law, reaction) =>
    slotsRead([law], "species").flatMap((species) => {
      const value = differentiator(slot("species", species))(law);
      return isZero(value) ? [] : [{ reaction, species, value }];
    }),
  );
}

/** A mass-action law's constant: its value with just enough molecules for one firing. */
function rateConstantOf(law: Expression, orders: ReactantOrders): Expression {
  return withSpecies(({ index }) => literal(orders.get(index) ?? 1))(law);
}

/** The sum of a law's logarithmic derivatives, which for mass action is its order; 1 at the least. */
function orderOf(law: Expression): Expression {
  const terms = partialDerivativesOf([law]).map(({ species, value }) =>
    call("abs", call("multiply", slot("species", species), value)),
  );
  if (terms.length === 0) return ONE;
  // At a count of 0 the quotient may be undefined, and the first molecule is what matters.
  const order = atLeast(1)(call("divide", sumOf(terms), law));
  return call("piecewise", order, call("greater", order, ONE), ONE);
}

/** x / g for a species of order `ownOrder` in a reaction of total order `order` (Cao et al. 2006, equation 27). */
function massActionScale(
  count: Slot,
  order: number,
  ownOrder: number,
  atWorst: boolean,
): Expression {
  const taken = Array.from({ length: ownOrder }, (_, k) => k);
  if (ownOrder === 1 || atWorst) {
    const g = order * taken.reduce((sum, k) => sum + 1 / (ownOrder - k), 0);
    return g === 1 ? count : call("multiply", count, literal(1 / g));
  }
  const reciprocals = taken.map((k) =>
    call("divide", ONE, call("max", call("subtract", count, literal(k)), ONE)),
  );
  return call("divide", literal(ownOrder / order), sumOf(reciprocals));
}

/** The x / g of Cao et al. (2006): if no count moves by more than ε times this, no law changes by more than a share ε. */
export interface ChangeScale {
  species: number;
  value: Expression;
}

/** What the scales depend on. A species that only a guard or a trigger reads must not change by much in one leap either. */
interface Readers {
  reactions: readonly Pick<Reaction, "law" | "propensity">[];
  events: readonly Pick<NetworkEvent, "trigger" | "onlyWatches">[];
}

/** At the default ε, a leap then goes about a quarter of the way to a threshold. */
const SCALE_PER_DISTANCE = 8;

const LARGEST_SCALE = 2 ** 60;

/** A condition that only watches holds leaps back as a count comes near to its threshold. */
function watchedScale(count: Slot, comparison: Application): Expression {
  const gap = apply("subtract", comparison.operands);
  const derivative = differentiator(count)(gap);
  const distance = call("abs", call("divide", gap, derivative));
  const changeScale = call("multiply", literal(SCALE_PER_DISTANCE), distance);
  const isFar = call("and", derivative, call("greater", changeScale, count));
  return call("piecewise", call("min", changeScale, literal(LARGEST_SCALE)), isFar, count);
}

/** `atWorst` takes each order at its largest over all counts, as Harris and Clancy (2006) do. */
export function changeScalesOf({ reactions, events }: Readers, atWorst = false): ChangeScale[] {
  const laws = reactions.map(({ law }) => law);
  const propensities = reactions.map(({ propensity }) => propensity);
  const ordersOf = reactantOrderFinder();
  const limits = new Map<number, Map<unknown, Expression>>();
  const triggers = events.map(({ trigger }) => trigger);
  const ownTriggers = triggers.filter((_, at) => !events[at].onlyWatches);
  const needed = new Set(slotsRead([...laws, ...propensities, ...ownTriggers], "species"));
  for (const species of [...needed, ...slotsRead(triggers, "species")])
    limits.set(species, new Map());
  const limit = (species: number, key: unknown, make: (count: Slot) => Expression): void => {
    const known = limits.get(species) as Map<unknown, Expression>;
    if (!known.has(key)) known.set(key, make(slot("species", species)));
  };
  for (const law of laws) {
    const orders = ordersOf(law);
    if (orders) {
      const order = [...orders.values()].reduce((sum, each) => sum + each, 0);
      for (const [species, own] of orders) {
        limit(species, `${order} ${own}`, (count) => massActionScale(count, order, own, atWorst));
      }
      continue;
    }
    const order = orderOf(law);
    for (const species of slotsRead([law], "species")) {
      limit(species, law, (count) => call("divide", count, order));
    }
  }
  for (const node of nodesOf(triggers)) {
    if (node.kind !== "apply" || !isComparison(node.operator)) continue;
    for (const species of slotsRead([node], "species")) {
      if (!needed.has(species)) limit(species, node, (count) => watchedScale(count, node));
    }
  }
  return [...limits].map(([species, known]) => {
    const all = [...known.values()];
    const value = all.length > 1 ? apply("min", all) : (all[0] ?? slot("species", species));
    return { species, value };
  });
}

/**
 * The least change of each law that a step rule need resolve: that of one molecule. For Cao et al.
 * (2006) it is the rate constant; Harris and Clancy (2006) take the least derivative where there is one.
 */
export function leastChangesOf(laws: readonly Expression[], byDerivative: boolean): Expression[] {
  const ordersOf = reactantOrderFinder();
  return laws.map((law) => {
    const orders = ordersOf(law);
    const constant = orders ? rateConstantOf(law, orders) : atLeast(1)(law);
    const sizes = partialDerivativesOf([law]).map(({ value }) => call("abs", value));
    if ((orders && !byDerivative) || sizes.length === 0) return constant;
    const least = sizes.reduce<Expression>((left, right) => {
      const [hasLeft, hasRight] = [left, right].map(isPositive);
      const either = call("piecewise", left, hasLeft, right);
      return call("piecewise", call("min", left, right), call("and", hasLeft, hasRight), either);
    }, ZERO);
    return call("piecewise", least, isPositive(least), constant);
  });
}
