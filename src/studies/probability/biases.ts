// Chooses how to sample a condition: by plain paths where it is common, and else by weighted ones,
// whose biases are given or tuned.
import type { Job } from "../../backends/contract.js";
import {
  binnedBiasSupport,
  type WeightedKernel,
} from "../../methods/weighted/importance-sampling/definition.js";
import { isPositive } from "../../model/analysis/kinetics/rate-laws.js";
import { marginOf } from "../../model/analysis/margin.js";
import { OptionError, RefusalError, type Warning } from "../../model/errors.js";
import { apply, type Expression } from "../../model/expression.js";
import { type Network, reactionsNamed } from "../../model/network.js";
import { plannerRules } from "../format-1.js";
import type { TermSource } from "../sampling/sample.js";
import type { Sampler } from "../sampling/sampler.js";
import { countingGroups } from "../setup/jobs.js";
import { conditionOf, MOST_ROUTES, routesOf, watching } from "./condition.js";
import { type Route, routesByRareFirings } from "./rare-firings.js";
import { ELITE_SHARE, LARGEST_BIAS } from "./trial.js";
import { binsFor, Tuner } from "./tuning.js";

export const probabilityEstimators = [
  "auto",
  "monte-carlo",
  "weighted",
  "doubly-weighted",
  "state-dependent",
  "fsp",
] as const;

export interface BiasRequest {
  estimator: (typeof probabilityEstimators)[number];
  bias: Readonly<Record<string, number>> | undefined;
  /** The model's own job, whose observable is the condition. */
  unwatched: Job;
}

export type WeightedSource = Omit<TermSource, "steps"> & { kernel: WeightedKernel };

/** The means of the sources add up to the probability. With none, plain paths are to be used. */
export interface BiasChoice {
  sources?: WeightedSource[];
  warnings?: Warning[];
  /** Plain paths are to take over if they turn out to be cheaper. */
  mayYield?: boolean;
}

/** From this share of hits on, even the small pilot shows that the condition is common. */
const PLAINLY_COMMON = 0.1;
/** A round of tuning holds two numbers for each reaction and path. */
const MOST_TUNED_REACTIONS = 1000;
const LEAST_BINS = 4;

export function nameOf({ isDouble, biases }: WeightedKernel): BiasRequest["estimator"] {
  if (biases[0]?.length > 1) return "state-dependent";
  return isDouble ? "doubly-weighted" : "weighted";
}

function untuned(reason: string): BiasChoice {
  const message = `Plain paths were used, since no biases could be tuned: ${reason}.`;
  return { warnings: [{ code: "untuned", message }] };
}

function givenBiases(network: Network, bias: BiasRequest["bias"] = {}): number[][] {
  const biases = network.reactions.map(() => [1]);
  for (const [name, value] of Object.entries(bias)) {
    if (!(value >= 1 / LARGEST_BIAS && value <= LARGEST_BIAS)) {
      throw new OptionError(`The --bias of "${name}" must lie from 1e-12 to 1e12, not ${value}.`);
    }
    for (const reaction of reactionsNamed(network, [name], "--bias")) biases[reaction] = [value];
  }
  return biases;
}

function oneWayWarning(remedy: string): Warning {
  const message =
    `The condition can be met in several ways. One set of biases can shut some of them out, and ` +
    `the probability is then too low. ${remedy}`;
  return { code: "several-routes", message };
}

/** What tuning for one condition came to: its routes, or why plain paths are to be used. */
type Outcome = Route[] | { failure: string } | "common";

async function tune(
  sampler: Sampler,
  { estimator, unwatched }: BiasRequest,
  { condition, start }: { condition: Expression; start: WeightedKernel },
): Promise<Outcome> {
  const { steps } = await sampler.plainPilot();
  const varies =
    estimator === "auto" && mayVary(sampler) ? "if-better" : estimator === "state-dependent";
  const tunerFor = (watched: Job): Tuner => new Tuner(sampler, watched, steps, varies);
  const tuner = tunerFor(watching(unwatched, condition));
  const first = await tuner.trial({ ...start, margin: marginOf(condition) });
  if (!first) return { failure: "--budget is too small" };
  if (estimator === "auto" && first.hitShare >= ELITE_SHARE) return "common";
  const tuned = await tuner.tune(first);
  if (!tuned) return { failure: "the paths stopped coming nearer, so it may be out of reach" };
  const own = { condition, trial: tuned.best };
  if (!plannerRules(sampler.session).searchesRareFirings) return [own];
  return [...(await routesByRareFirings({ sampler, unwatched, tunerFor }, condition, tuned)), own];
}

/** An arrival counts for the first route that holds, or else for the last. */
function sourcesOf(unwatched: Job, routes: Route[]): WeightedSource[] {
  const groups = routes.flatMap(({ firing }) => (firing ? [firing.reactions] : []));
  const { job, counts: firings } = countingGroups(unwatched, groups);
  const tests = routes.map(({ condition, firing }) => {
    if (!firing) return condition;
    const fired = isPositive(firings[groups.indexOf(firing.reactions)]);
    return apply("and", [condition, firing.hasFired ? fired : apply("not", [fired])]);
  });
  return routes.map(({ trial }, at) => {
    const kernel = { ...trial.kernel, margin: undefined };
    if (routes.length === 1) return { kernel };
    const earlier = tests.slice(0, at).map((test) => apply("not", [test]));
    const counts = apply("and", at < routes.length - 1 ? [...earlier, tests[at]] : earlier);
    const { network, parameterSets } = watching(job, conditionOf(unwatched), counts);
    const resolution = trial.hitWeight || undefined;
    return { kernel, variant: { network, parameterSets }, resolution };
  });
}

async function tuneRoutes(
  sampler: Sampler,
  request: BiasRequest,
  start: WeightedKernel,
): Promise<BiasChoice> {
  const whole = conditionOf(request.unwatched);
  const conditions = routesOf(whole);
  const areTooMany = conditions.length > MOST_ROUTES;
  const routes: Route[] = [];
  let failure: string | undefined;
  for (const condition of areTooMany ? [whole] : conditions) {
    const outcome = await tune(sampler, request, { condition, start });
    if (outcome === "common") return {};
    if ("failure" in outcome) failure ??= outcome.failure;
    else routes.push(...outcome);
  }
  if (routes.length === 0) return untuned(failure as string);
  const remedy = areTooMany
    ? `Ask for at most ${MOST_ROUTES} at a time.`
    : `For one of them no biases could be tuned: ${failure}.`;
  const warnings = areTooMany || failure ? [oneWayWarning(remedy)] : [];
  const mayYield = request.estimator === "auto" && plannerRules(sampler.session).yieldsToPlainPaths;
  return { sources: sourcesOf(request.unwatched, routes), warnings, mayYield };
}

function mayVary({ session, job }: Sampler): boolean {
  const bins = binsFor(job.network.reactions.length);
  return session.runs(binnedBiasSupport) && bins >= LEAST_BINS;
}

export async function chooseBiases(sampler: Sampler, request: BiasRequest): Promise<BiasChoice> {
  const { estimator, bias, unwatched } = request;
  if (estimator === "monte-carlo") return {};
  const { length } = sampler.job.network.reactions;
  const biases = givenBiases(sampler.job.network, bias);
  const start: WeightedKernel = { name: "weighted", isDouble: estimator !== "weighted", biases };
  if (bias) {
    const hasRoutes = routesOf(conditionOf(unwatched)).length > 1;
    const warnings = hasRoutes ? [oneWayWarning("Leave --bias out.")] : [];
    return { sources: [{ kernel: start }], warnings };
  }
  if (estimator === "state-dependent" && !mayVary(sampler)) {
    throw new RefusalError(
      `State-dependent biases cannot be tuned for ${length} reactions. Use --estimator auto.`,
    );
  }

  const { moments } = await sampler.plainPilot();
  if (estimator === "auto" && Number(moments.mean.at(-1)) >= PLAINLY_COMMON) return {};
  if (length === 0 || length > MOST_TUNED_REACTIONS) {
    return untuned(`the model has ${length} reactions. Give them with --bias`);
  }
  return tuneRoutes(sampler, request, start);
}
