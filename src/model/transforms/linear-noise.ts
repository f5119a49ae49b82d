// The linear noise approximation (van Kampen 1961) as a network for the rate equations: the
// covariances C are further variables, with C' = J C + C J' + the sum of v v' a over the reactions.
import { jacobianTermsOf } from "../analysis/kinetics/couplings.js";
import { massActionOf } from "../analysis/kinetics/mass-action.js";
import { partialDerivativesOf } from "../analysis/kinetics/rate-laws.js";
import { fixedChanges } from "../effects.js";
import { RefusalError } from "../errors.js";
import { apply, type Expression, literal, slot, type Slot } from "../expression.js";
import { productOf, sumOf } from "../formula.js";
import type { Network, NetworkEvent, Reaction } from "../network.js";

/** There is an equation for every two species. */
const MOST_SPECIES = 100;

type Gradient = { species: number; value: Expression }[];

type Pair = [left: number, right: number];

/** Both directions of a reversible reaction add to the noise. */
function trafficOf({ traffic, law }: Reaction): Expression {
  return traffic ?? law;
}

/** For each species, the derivatives of its rate of change. */
function jacobianOf({ species, reactions }: Network): Gradient[] {
  const rows = species.map(() => new Map<number, Expression[]>());
  const derivatives = partialDerivativesOf(reactions.map(({ law }) => law));
  for (const { row, column, derivative, amount } of jacobianTermsOf(derivatives, reactions)) {
    const term = productOf([literal(amount), derivatives[derivative].value]);
    rows[row].set(column, [...(rows[row].get(column) ?? []), term]);
  }
  return rows.map((row) => [...row].map(([by, terms]) => ({ species: by, value: sumOf(terms) })));
}

class Covariances {
  readonly pairs: Pair[];

  constructor(private readonly network: Network) {
    const indices = [...network.species.keys()];
    this.pairs = indices.flatMap((left) =>
      indices.slice(0, left + 1).map((right): Pair => [left, right]),
    );
  }

  slotOf(...pair: Pair): Slot {
    const [low, high] = [Math.min(...pair), Math.max(...pair)];
    return slot("variable", this.network.variables.length + (high * (high + 1)) / 2 + low);
  }

  /** The covariance of a formula with one species, to first order. A count that has no noise adds none. */
  withSpecies(gradient: Gradient, other: number): Expression {
    return sumOf(
      gradient.map(({ species, value }) => weighted(value, this.slotOf(species, other))),
    );
  }

  between(left: Gradient, right: Gradient): Expression {
    return sumOf(
      right.map(({ species, value }) => weighted(value, this.withSpecies(left, species))),
    );
  }

  rates(): Expression[] {
    const jacobian = jacobianOf(this.network);
    const terms = this.pairs.map(([left, right]) => [
      this.withSpecies(jacobian[left], right),
      this.withSpecies(jacobian[right], left),
    ]);
    for (const reaction of this.network.reactions) {
      const changes = fixedChanges(reaction);
      changes.forEach((left, at) => {
        for (const right of changes.slice(0, at + 1)) {
          const pair =
            this.slotOf(left.species, right.species).index - this.network.variables.length;
          terms[pair].push(productOf([literal(left.amount * right.amount), trafficOf(reaction)]));
        }
      });
    }
    return terms.map((each) => sumOf(each));
  }

  /** An event that assigns counts maps their covariances too. */
  carriedThrough(event: NetworkEvent): NetworkEvent {
    const gradients = new Map<number, Gradient>();
    for (const { target, value } of event.assignments) {
      if (target.kind === "species") gradients.set(target.index, partialDerivativesOf([value]));
      else if (partialDerivativesOf([value]).length > 0) {
        throw new RefusalError(
          `--method lna cannot honour event "${event.name}", which makes a parameter depend on ` +
            `the counts. Use --method direct.`,
        );
      }
    }
    const after = (species: number): Gradient =>
      gradients.get(species) ?? [{ species, value: literal(1) }];
    const mapped = this.pairs
      .filter((pair) => pair.some((species) => gradients.has(species)))
      .map(([left, right]) => ({
        target: this.slotOf(left, right),
        value: this.between(after(left), after(right)),
      }));
    return { ...event, assignments: [...event.assignments, ...mapped] };
  }
}

/** A derivative may be infinite at a count of 0, as that of a square root is, where there is no noise. */
function weighted(derivative: Expression, covariance: Expression): Expression {
  return apply("piecewise", [productOf([derivative, covariance]), covariance, literal(0)]);
}

/**
 * The result observes the observables of the network, then the variance of each (or the covariance of its `factors`),
 * then each reaction's traffic.
 */
export function withLinearNoise(network: Network): Network {
  const { species, variables, reactions, events, observables } = network;
  if (species.length > MOST_SPECIES) {
    throw new RefusalError(
      `--method lna takes up to ${MOST_SPECIES} species, and the model has ${species.length}. ` +
        `Use --method ode for the means, or a method that draws paths.`,
    );
  }
  const covariances = new Covariances(network);
  const rates = covariances.rates();
  const added = covariances.pairs.map(([left, right], at) => ({
    name: `the covariance of ${species[left].name} and ${species[right].name}`,
    rate: rates[at],
  }));
  const gradients = observables.map(({ value }) => partialDerivativesOf([value]));
  const variances = observables.map(({ name, factors }, at) => {
    const [left, right] = factors ?? [at, at];
    return { name, value: covariances.between(gradients[left], gradients[right]) };
  });
  const massAction = massActionOf(reactions.map(trafficOf));
  const traffic = reactions.map((reaction, at) => {
    const [value, constant] = [trafficOf(reaction), massAction[at]?.constant];
    if (!constant) return { name: reaction.name, value };
    // k P (P - 1) dips below 0 between whole counts, which is no fault of the model.
    const isSound = apply("greaterOrEqual", [constant, literal(0)]);
    return {
      name: reaction.name,
      value: apply("piecewise", [apply("abs", [value]), isSound, value]),
    };
  });
  return {
    ...network,
    variables: [...variables, ...added],
    events: events.map((event) => covariances.carriedThrough(event)),
    observables: [...observables, ...variances, ...traffic],
  };
}
