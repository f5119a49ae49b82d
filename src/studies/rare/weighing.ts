// Chooses how to sample a condition: by plain paths where it is common, and else by weighted ones.
import type { Job } from "../../methods/batch.js";
import type { WeightedKernel } from "../../methods/estimator-kernels.js";
import { OptionError, RefusalError, type Warning } from "../../model/errors.js";
import { apply, type Expression } from "../../model/expression.js";
import { marginOf } from "../../model/margin.js";
import { reactionsNamed } from "../../model/reaction-names.js";
import type { Sampler, Source } from "../estimators/sampler.js";
import { MOST_ROUTES, routesOf } from "./routes.js";
import { ELITE_SHARE, LARGEST_BIAS, type Trial } from "./trial.js";
import { binsFor, Tuner } from "./tuning.js";
import { conditionOf, watching } from "./watching.js";

export const weighings = [
  "auto",
  "monte-carlo",
  "weighted",
  "doubly-weighted",
  "state-dependent",
] as const;

export interface Wish {
  estimator: (typeof weighings)[number];
  bias: Readonly<Record<string, number>> | undefined;
  /** The model's own job, whose observable is the condition. */
  unwatched: Job;
}

export type Weighted = Omit<Source, "steps"> & { kernel: WeightedKernel };

/** The means of the sources add up to the probability. With none, plain paths are to be used. */
export interface Weighing {
  sources?: Weighted[];
  warnings?: Warning[];
}

/** A share of hits that the small pilot cannot be far wrong about. */
const PLAINLY_COMMON = 0.1;
/** A round of tuning holds two numbers for each reaction and path. */
const MOST_TUNED_REACTIONS = 1000;
const LEAST_BINS = 4;

export function nameOf({ isDouble, biases }: WeightedKernel): Wish["estimator"] {
  if (biases[0]?.length > 1) return "state-dependent";
  return isDouble ? "doubly-weighted" : "weighted";
}

function untuned(reason: string): Weighing {
  const message = `Plain paths were used, since no biases could be tuned: ${reason}.`;
  return { warnings: [{ code: "untuned", message }] };
}

function givenBiases({ job: { network } }: Sampler, bias: NonNullable<Wish["bias"]>): number[][] {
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

/** What tuning for one route came to: biases, or why plain paths are to be used. */
type Tuned = { route: Expression; trial: Trial } | { failure: string } | "common";

async function tune(
  sampler: Sampler,
  { estimator, unwatched }: Wish,
  { route, start }: { route: Expression; start: WeightedKernel },
): Promise<Tuned> {
  const { steps } = await sampler.plainPilot();
  const tuner = new Tuner(sampler, watching(unwatched, route), steps);
  const first = await tuner.trial({ ...start, margin: marginOf(route) });
  if (!first) return { failure: "--budget is too small" };
  if (estimator === "auto" && first.hitShare >= ELITE_SHARE) return "common";
  const constant = await tuner.climb(first);
  if (!constant) return { failure: "the paths stopped coming nearer, so it may be out of reach" };

  const triesBins = estimator === "state-dependent" || (estimator === "auto" && mayVary(sampler));
  const binned = triesBins ? await tuner.refine(constant) : constant;
  return {
    route,
    trial: estimator === "auto" && binned.worth < constant.worth ? constant : binned,
  };
}

/** An arrival counts for the first route that holds, or else for the last. */
function sourcesOf(unwatched: Job, tuned: { route: Expression; trial: Trial }[]): Weighted[] {
  return tuned.map(({ route, trial }, at) => {
    const kernel = { ...trial.kernel, margin: undefined };
    if (tuned.length === 1) return { kernel };
    const earlier = tuned.slice(0, at).map((each) => apply("not", [each.route]));
    const counts = apply("and", at < tuned.length - 1 ? [...earlier, route] : earlier);
    const { network, rows } = watching(unwatched, conditionOf(unwatched), counts);
    return { kernel, variant: { network, rows }, quantum: trial.hitWeight || undefined };
  });
}

async function tuneRoutes(sampler: Sampler, wish: Wish, start: WeightedKernel): Promise<Weighing> {
  const condition = conditionOf(wish.unwatched);
  const routes = routesOf(condition);
  const areTooMany = routes.length > MOST_ROUTES;
  const outcomes: Exclude<Tuned, "common">[] = [];
  for (const route of areTooMany ? [condition] : routes) {
    const outcome = await tune(sampler, wish, { route, start });
    if (outcome === "common") return {};
    outcomes.push(outcome);
  }
  const tuned = outcomes.filter((outcome) => "trial" in outcome);
  const [failure] = outcomes.flatMap((outcome) => ("failure" in outcome ? [outcome.failure] : []));
  if (tuned.length === 0) return untuned(failure);
  const remedy = areTooMany
    ? `Ask for at most ${MOST_ROUTES} at a time.`
    : `For one of them no biases could be tuned: ${failure}.`;
  const warnings = areTooMany || failure ? [oneWayWarning(remedy)] : [];
  return { sources: sourcesOf(wish.unwatched, tuned), warnings };
}

function mayVary({ session, job }: Sampler): boolean {
  return session.backend === "cpu" && binsFor(job.network.reactions.length) >= LEAST_BINS;
}

export async function weigh(sampler: Sampler, wish: Wish): Promise<Weighing> {
  const { estimator, bias, unwatched } = wish;
  if (estimator === "monte-carlo") return {};
  const { length } = sampler.job.network.reactions;
  const biases = givenBiases(sampler, bias ?? {});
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
  return tuneRoutes(sampler, wish, start);
}
