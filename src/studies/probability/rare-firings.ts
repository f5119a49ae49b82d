// Tuning follows the paths that come nearest, so it never learns of a shortcut through a reaction
// that seldom fires. Arrivals after such a firing are a route of their own. It starts with a bias
// under which most paths fire that reaction, and is kept if the firing turns out to matter.
import type { Job } from "../../backends/contract.js";
import { reachableFrom, reactionsActingOn } from "../../model/analysis/intervals/reachable.js";
import { isPositive } from "../../model/analysis/kinetics/rate-laws.js";
import { marginOf } from "../../model/analysis/margin.js";
import { apply, type Expression, literal } from "../../model/expression.js";
import { allowedError } from "../sampling/goal.js";
import type { Sampler } from "../sampling/sampler.js";
import { countingGroups } from "../setup/jobs.js";
import { watching } from "./condition.js";
import { ELITE_SHARE, LARGEST_BIAS, type Trial } from "./trial.js";
import type { Tuned, Tuner } from "./tuning.js";

/** The arrivals at which `condition` holds, and on which one of some reactions has fired, or none. */
export interface Route {
  condition: Expression;
  firing?: { reactions: number[]; hasFired: boolean };
  trial: Trial;
}

export interface RouteSearch {
  sampler: Sampler;
  /** The model's own job. */
  unwatched: Job;
  tunerFor(watched: Job): Tuner;
}

/**
 * Rare reactions that are found together share at most the first number of routes. The second
 * bounds the routes tried in all.
 */
const [MOST_GROUPS, MOST_TRIES] = [6, 16];

/** A reaction that few paths could fire at all is left to the route that makes it possible. */
const LEAST_EXPOSED_SHARE = 0.05;

/** A route whose probability is below this share of the allowed error needs no paths of its own. */
const NEGLIGIBLE_SHARE = 0.1;
/** A firing helps if it makes an arrival this many times more likely. */
const CLEAR_HELP = 3;

/** The margin of a path that has not fired, which is further than any that has. */
const UNFIRED_MARGIN = -1e18;

function isRare(firings: number): boolean {
  return firings > 0 && firings < ELITE_SHARE;
}

function inGroups(reactions: readonly number[]): number[][] {
  return Array.from({ length: Math.min(MOST_GROUPS, reactions.length) }, (_, group) =>
    reactions.filter((_, at) => at % MOST_GROUPS === group),
  );
}

/** The route on which none of the rare reactions fire that the tuned paths have come to rely on. */
async function routeWithout(
  { unwatched, tunerFor }: RouteSearch,
  condition: Expression,
  { reactions, first }: { reactions: number[]; first: Trial },
): Promise<Route | undefined> {
  const network = {
    ...unwatched.network,
    reactions: unwatched.network.reactions.map((reaction, at) =>
      reactions.includes(at) ? { ...reaction, law: literal(0), propensity: literal(0) } : reaction,
    ),
  };
  const parameterSet = unwatched.draws ? undefined : unwatched.parameterSets;
  if (reactions.length === 0 || reachableFrom(network, parameterSet).rangeOf(condition).high <= 0) {
    return undefined;
  }
  const tuner = tunerFor(watching({ ...unwatched, network }, condition));
  const start = await tuner.trial(first.kernel);
  const tuned = start && (await tuner.tune(start));
  return tuned && { condition, firing: { reactions, hasFired: false }, trial: tuned.best };
}

/** The parent's biases, but with one firing to expect of these reactions. */
async function trialWith(
  { unwatched, tunerFor }: RouteSearch,
  condition: Expression,
  { reactions, parent }: { reactions: number[]; parent: Trial },
): Promise<{ tuner: Tuner; first: Trial | undefined }> {
  const { job, counts } = countingGroups(unwatched, [reactions]);
  const hasFired = isPositive(counts[0]);
  const tuner = tunerFor(watching(job, apply("and", [condition, hasFired])));
  const firings = parent.expectedFirings();
  const biases = parent.kernel.biases.map(([bias], at) => [
    reactions.includes(at) ? Math.min(LARGEST_BIAS, bias / firings[at] / reactions.length) : bias,
  ]);
  const margin = apply("piecewise", [marginOf(condition), hasFired, literal(UNFIRED_MARGIN)]);
  return { tuner, first: await tuner.trial({ ...parent.kernel, biases, margin }) };
}

/** The routes to set apart from one that has been tuned, the most particular first. */
export async function routesByRareFirings(
  search: RouteSearch,
  condition: Expression,
  { first, constant, best }: Tuned,
): Promise<Route[]> {
  const { goal } = search.sampler;
  const chance = best.chance;
  const error = goal.paths ? chance / Math.sqrt(goal.paths) : allowedError(goal, chance);
  const negligible = NEGLIGIBLE_SHARE * error;

  const acting = reactionsActingOn(search.unwatched.network, condition);
  const [before, after] = [first, constant].map((trial) => trial.expectedFirings());
  const reliedOn = acting.filter((at) => isRare(before[at]) && after[at] >= ELITE_SHARE);
  const without = await routeWithout(search, condition, { reactions: reliedOn, first });
  const routes = without && without.trial.chance > negligible ? [without] : [];

  // One rare firing can make the next possible, so every trial is searched in its turn.
  let untried = acting.filter((at) => !reliedOn.includes(at));
  const parents = [first, constant].map((trial) => ({ parent: trial, share: 1 }));
  let tries = 0;
  for (const { parent, share } of parents) {
    const firings = parent.expectedFirings();
    const rare = untried.filter(
      (at) => isRare(firings[at]) && parent.exposedShare(at) >= LEAST_EXPOSED_SHARE,
    );
    untried = untried.filter((at) => !rare.includes(at));
    for (const reactions of inGroups(rare)) {
      if (tries++ === MOST_TRIES) return routes;
      const { tuner, first } = await trialWith(search, condition, { reactions, parent });
      if (!first) return routes;
      const firing = share * reactions.reduce((total, at) => total + firings[at], 0);
      const tuned = first.comesNearerThan(parent) ? await tuner.tune(first) : undefined;
      const isKept =
        tuned && tuned.best.chance > Math.max(CLEAR_HELP * firing * chance, negligible);
      parents.push({ parent: isKept ? tuned.constant : first, share: firing });
      if (isKept) {
        routes.unshift({ condition, firing: { reactions, hasFired: true }, trial: tuned.best });
      }
    }
  }
  return routes;
}
