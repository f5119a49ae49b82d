// The checks on a result. Every study passes through here, so that none lacks one that another has.
import type { Tallies } from "../../backends/summary.js";
import type { StudyRun } from "../../execution/run-study.js";
import { formulaReader } from "../../formats/prepare-text.js";
import { gridOf } from "../../methods/kernels.js";
import type { Warning } from "../../model/errors.js";
import { partsOf } from "../../model/formula.js";
import type { Formula, Model } from "../../model/model.js";
import type { Envelope, RunRecord } from "../../results/types.js";
import { mendedFaultWarnings } from "../format-1.js";
import { envelope } from "../report.js";
import type { Setup } from "../setup/index.js";
import { meanWarnings, type ReportedMean } from "./means.js";

/** All that the checks need to know of a finished study. */
export interface Evidence {
  /** A fit has one for each file of data. */
  setups: readonly Setup[];
  studyRun: Omit<StudyRun<unknown>, "outcome">;
  run: RunRecord;
  /** The estimator corrects for whatever its leaps do, resets included. */
  correctsLeaps?: boolean;
  means?: readonly ReportedMean[];
  /** What only this study can know, such as how its plan fell short. */
  own?: readonly Warning[];
}

const EXTREMES = { max: "peak", min: "trough" } as const;

function extremeOfOneIn(formula: Formula): keyof typeof EXTREMES | undefined {
  return partsOf(formula)
    .map((node) => node.kind === "apply" && node.operands.length === 1 && node.operator)
    .find((operator) => operator === "max" || operator === "min");
}

/** For formulas in options that are valid, but seldom mean what their writer thinks. */
function formulaWarnings(model: Model, texts: readonly unknown[]): Warning[] {
  return texts.flatMap((text) => {
    if (typeof text !== "string" || !/max|min/i.test(text)) return [];
    // It has been read before, so it is sound.
    const extreme = extremeOfOneIn(formulaReader(model)(text, "--observe"));
    if (!extreme) return [];
    const message =
      `In "${text}", ${extreme} of one value is just that value at each time, not its ` +
      `${EXTREMES[extreme]} over time. For that, write ${EXTREMES[extreme]}(...).`;
    return [{ code: "not-over-time", message }];
  });
}

function roundingWarnings({ rounded }: Tallies): Warning[] {
  if (rounded === 0) return [];
  const message =
    `An event set a count to a value that is not whole. It was rounded up or down at random, so ` +
    `that its mean and the sums that the event conserves are kept. To round in another way, ` +
    `write floor or ceil in the event.`;
  return [{ code: "rounded-event-counts", message }];
}

/** Rarer repairs than this share of the steps are counted in the result, and no more. */
const NOTABLE_SHARE = 0.01;

/** The share of exact steps from which leaping has gained nothing. */
const FRUITLESS_SHARE = 0.99;

/** By code, the message for a run, if it has that fault. */
const leapChecks: Record<string, (run: RunRecord, setup: Setup) => string | false | undefined> = {
  "clamped-counts": ({ clamped, steps }) =>
    clamped > 0 &&
    `${clamped} of ${steps} leaps took a count below 0, and it was reset to 0. ` +
      `That adds to the bias and can break conservation; a smaller step makes it rarer.`,
  "repaired-leaps": ({ rejected, bounded, steps }) =>
    rejected + bounded > NOTABLE_SHARE * steps &&
    `${rejected + bounded} leaps, in ${steps} steps, would have taken a count below 0 and ` +
      `${bounded > 0 ? "had firings taken back" : "were drawn again"}. ` +
      `That adds to the bias; a smaller step or --epsilon makes it rarer.`,
  "seldom-leaped": ({ exactSteps, steps, method }) =>
    exactSteps > FRUITLESS_SHARE * steps &&
    `--method ${method} took ${exactSteps} of its ${steps} steps one firing at a time, since ` +
      `the counts are too small to leap. The default method is exact, and no slower here.`,
  "damped-noise": (_, { method, job }) =>
    method.dampsNoise &&
    !gridOf(job.kernel)?.downshift &&
    `--method ${method.name} damps the noise of reversible and fast reactions, so the sd of a ` +
      `species that takes part in one may be much too low.`,
};

/** What a user must know to judge how good a leap was. */
async function leapWarnings(setup: Setup, run: RunRecord): Promise<Warning[]> {
  if (setup.method.bias === "none" || setup.method.deterministic) return [];
  const { inflatedNoiseWarnings, stabilityWarnings } = await import("../../execution/stability.js");
  const faults = Object.entries(leapChecks).flatMap(([code, check]) => {
    const message = check(run, setup);
    return message ? [{ code, message }] : [];
  });
  const { job, method, control } = setup;
  const choosesSteps = method.family === "explicit leap" && !method.explicitStep?.(job.kernel);
  const meanStep = (job.times[job.times.length - 1] * run.paths) / run.steps;
  const ofSteps = choosesSteps
    ? inflatedNoiseWarnings(job, meanStep, control.signal)
    : stabilityWarnings(job, control.signal);
  return [...(await ofSteps), ...faults];
}

function distinct(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** The fields that every result starts with, among them the warnings of all the checks. */
export async function checkResult<Command extends string>(
  command: Command,
  evidence: Evidence,
): Promise<Envelope<Command> & { run: RunRecord }> {
  const { setups, studyRun, run, correctsLeaps, means = [], own = [] } = evidence;
  const [setup] = setups;
  const formulas = [...setups.map(({ record }) => record.observe), run.options.stopWhen].flat();
  const warnings = distinct([
    ...setups.flatMap(({ warnings }) => warnings),
    ...formulaWarnings(setup.model, formulas),
    ...studyRun.warnings,
    ...(studyRun.session.isFormat1 ? await mendedFaultWarnings(setup, studyRun.session, run) : []),
    ...roundingWarnings(studyRun.session.spent),
    ...(correctsLeaps ? [] : await leapWarnings(setup, run)),
    ...own,
    ...meanWarnings(means),
  ]);
  return { ...envelope(command, warnings), run };
}
