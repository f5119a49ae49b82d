// The rules of tau selection, as in src/backends/javascript/leaping/step-size.
import { couplingsOf, moversOf } from "../../../model/analysis/kinetics/couplings.js";
import {
  changeScalesOf,
  leastChangesOf,
  partialDerivativesOf,
} from "../../../model/analysis/kinetics/rate-laws.js";
import { boundedChangesOf } from "../../../model/effects.js";
import type { TauRule } from "../../../methods/leaping/step-control.js";
import { type Reals, sumOfReals } from "../assembler/vectors.js";
import type { FormulaWriter } from "../printer/formulas.js";
import type { KernelCode } from "../printer/kernel-code.js";
import { notOnWasm } from "../refusals.js";

/** Beyond this a rule that couples reactions in pairs takes too long to compile. */
const MOST_COUPLINGS = 4000;

/** Stands for 1 over an infinite time. */
const NEVER = 2 ** -100;

export interface LeapProposal {
  formulas: FormulaWriter;
  epsilon: Reals;
  rates: Reals[];
  /** The rates of the reactions that will leap, and 0 for the others. */
  leaping: Reals[];
}

/** A change for each firing, and the rate of those firings. */
type Flow = [change: Reals | number, rate: Reals];

/** 1 over the time until the mean of the change reaches `bound`, or with `boundsSpread` its sd does. */
function inverseLength(bound: Reals, flows: Flow[], boundsSpread = true): Reals {
  const scaled = (value: Reals, change: Reals | number): Reals =>
    change === 1 ? value : value.multiply(change);
  const drifts = flows.map(([change, rate]) => scaled(rate, change));
  const perBound = bound.constant(1).divide(bound);
  const drift = sumOfReals(drifts).abs();
  if (!boundsSpread) return drift.multiply(perBound);
  const spread = sumOfReals(drifts.map((each, at) => scaled(each, flows[at][0])));
  return drift.max(spread.multiply(perBound)).multiply(perBound);
}

function shortest(inverseLengths: Reals[], { epsilon }: LeapProposal): Reals {
  const largest = inverseLengths.reduce((most, each) => most.max(each), epsilon.constant(NEVER));
  return epsilon.constant(1).divide(largest);
}

/** Bounds the change of each species that a rate reads (Cao, Gillespie and Petzold 2006). */
export function speciesLength({ model }: KernelCode, proposal: LeapProposal): Reals {
  const { formulas, epsilon, leaping } = proposal;
  const movers = moversOf(model.network.reactions.map(boundedChangesOf));
  const inverseLengths = changeScalesOf(model.network).flatMap(({ species, value }) => {
    const flows = movers.get(species)?.map(([at, amount]): Flow => [amount, leaping[at]]);
    return flows ? inverseLength(formulas.real(value, 0).multiply(epsilon).max(1), flows) : [];
  });
  return shortest(inverseLengths, proposal);
}

/** Bounds the change of each propensity, by a share of itself or of the total. */
function propensityLength({ model }: KernelCode, proposal: LeapProposal, rule: TauRule): Reals {
  const { reactions } = model.network;
  const { formulas, epsilon, rates, leaping } = proposal;
  const laws = reactions.map(({ law }) => law);
  const derivatives = partialDerivativesOf(laws);
  const couplings = couplingsOf(derivatives, reactions);
  if (couplings.flat().length > MOST_COUPLINGS)
    throw notOnWasm("this step rule on so large a network");
  const values = derivatives.map(({ value }) => formulas.real(value, 0));
  const least = rule === "propensity" && leastChangesOf(laws, false);
  const ofTotal = sumOfReals(rates).multiply(epsilon);
  const inverseLengths = couplings.flatMap((own, at) => {
    if (own.length === 0) return [];
    const bound = least ? rates[at].multiply(epsilon).max(formulas.real(least[at], 0)) : ofTotal;
    const flows = own.map(({ mover, terms }): Flow => {
      const parts = terms.map(({ derivative, amount }) => values[derivative].multiply(amount));
      return [sumOfReals(parts), leaping[mover]];
    });
    return inverseLength(bound, flows, rule !== "drift").where(bound.isAbove(0));
  });
  return shortest(inverseLengths, proposal);
}

export function proposedLength(kernel: KernelCode, proposal: LeapProposal, rule: TauRule): Reals {
  return rule === "species"
    ? speciesLength(kernel, proposal)
    : propensityLength(kernel, proposal, rule);
}
