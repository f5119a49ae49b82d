// Truncates a prior where its negative values mean nothing. Only simulated paths are asked, so a
// rate that would be negative in a state that no path reaches does not count.
import type { Job } from "../../../backends/contract.js";
import { decidingIn } from "../../../execution/decisions.js";
import type { Platform } from "../../../execution/platform.js";
import { PROBE_STREAMS, probeSummary } from "../../../execution/probe.js";
import { targetOf } from "../../../formats/formula/text-reader.js";
import { ManyleapError, OptionError } from "../../../model/errors.js";
import { significant } from "../../../model/wording.js";
import { attempt } from "../../setup/index.js";
import type { DataExperiment, InferenceProblem } from "./index.js";
import { Prior, trialDraws, type Unknown } from "./priors.js";

/** A prior with more of its mass on forbidden values is a mistake, and not a tail to cut off. */
const MOST_CUT_OFF = 0.05;

const PROBE_PATHS = 16;
const PROBE_STEPS = 100_000;
const BISECTIONS = 12;

/** Whether a value gives a negative count, delay or rate, the other unknowns being typical. */
type Forbids = (value: number) => Promise<boolean>;

async function failsAt(experiments: readonly DataExperiment[], values: number[]): Promise<boolean> {
  for (const { job, setup, parameterSetAt } of experiments) {
    const parameterSets = attempt(() => parameterSetAt(values));
    if (parameterSets instanceof ManyleapError) return true;
    const fixed = { seed: 0, stream: PROBE_STREAMS.prior, maxSteps: PROBE_STEPS };
    const exact: Job = { ...job, ...fixed, kernel: { name: "direct" }, parameterSets };
    if (!(await probeSummary(exact, PROBE_PATHS, setup.control))) return true;
  }
  return false;
}

/** The value up to which `forbids` holds, if the prior comes near one. */
async function leastOf({ distribution }: Unknown, forbids: Forbids): Promise<number> {
  if (distribution.logDensity(-Number.MIN_VALUE) === -Infinity && !(distribution.typical < 0))
    return -Infinity;
  const draws = trialDraws(distribution).sort((a, b) => a - b);
  const negative = draws.filter((value) => value < 0);
  const span = draws[draws.length - 1] - draws[0];
  // A prior's far tail may be reached by a chain, though no trial draw lies there.
  let low = Math.min(draws[0], Math.max(distribution.bounds?.[0] ?? -Infinity, -span / 8));
  let high = 0;
  // A model that fails at positive values too is for the run itself to report.
  if (!(await forbids(low)) || (await forbids(Math.max(distribution.typical, span / 8))))
    return -Infinity;
  if (negative.length === 0) return 0;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (await forbids(middle)) low = middle;
    else high = middle;
  }
  return high;
}

function checkShare({ name, distribution, least }: Unknown): void {
  const draws = trialDraws(distribution);
  if (draws.filter((value) => value < least).length <= MOST_CUT_OFF * draws.length) return;
  const bound = significant(least);
  throw new OptionError(
    `The prior of "${name}" allows ${least === 0 ? "negative values" : `values below ${bound}`}, ` +
      `which give a negative count, rate or sd. Use uniform from ${bound}, loguniform, lognormal or gamma.`,
  );
}

/** For each unknown, the value at which its prior is truncated. */
async function lowerBoundsOf(problem: InferenceProblem): Promise<{ bounds: number[] }> {
  const { prior, experiments, sdName } = problem;
  const { unknowns } = prior;
  const typical = unknowns.map(({ distribution }) => distribution.typical);
  const distinct = [...new Map(experiments.map((each) => [each.key, each])).values()];
  const { quantities } = experiments[0].setup.model;
  const bounds: number[] = [];
  for (const [axis, unknown] of unknowns.entries()) {
    const forbids: Forbids = (value) => failsAt(distinct, typical.with(axis, value));
    const { name } = targetOf(unknown.name);
    const isAmount = quantities.some((each) => each.name === name && each.kind === "species");
    bounds.push(isAmount || name === sdName ? 0 : await leastOf(unknown, forbids));
    checkShare({ ...unknown, least: bounds[axis] });
  }
  return { bounds };
}

export async function withTruncatedPrior(
  platform: Platform,
  problem: InferenceProblem,
): Promise<InferenceProblem> {
  const decide = decidingIn(platform.executor?.decisions);
  const { bounds } = await decide("prior bounds", { bounds: "bounds" }, () =>
    lowerBoundsOf(problem),
  );
  const unknowns = problem.prior.unknowns.map((each, axis) => ({ ...each, least: bounds[axis] }));
  return { ...problem, prior: new Prior(unknowns) };
}
