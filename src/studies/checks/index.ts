// The checks on a result. Every study passes through here, so that none lacks one that another has.
import type { RunRecord } from "../../results/types.js";
import type { Warning } from "../../model/errors.js";
import type { StudyRun } from "../../execution/run-study.js";
import { mendedFaultWarnings } from "../format-1.js";
import type { Setup } from "../setup/index.js";
import { formulaWarnings } from "./formulas.js";
import { leapWarnings } from "./leaps.js";
import { meanWarnings, type ReportedMean } from "./means.js";
import { roundingWarnings } from "./rounding.js";

/** What a study has to show for its result. */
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

function distinct(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

export async function checkResult(evidence: Evidence): Promise<Warning[]> {
  const { setups, studyRun, run, correctsLeaps, means = [], own = [] } = evidence;
  const [setup] = setups;
  const formulas = [...setups.map(({ record }) => record.observe), run.options.stopWhen].flat();
  return distinct([
    ...setups.flatMap(({ warnings }) => warnings),
    ...formulaWarnings(
      setup.model,
      formulas.filter((text) => typeof text === "string"),
    ),
    ...studyRun.warnings,
    ...(studyRun.session.isFormat1 ? await mendedFaultWarnings(setup, studyRun.session, run) : []),
    ...roundingWarnings(studyRun.session.spent),
    ...(correctsLeaps ? [] : await leapWarnings(setup, run)),
    ...own,
    ...meanWarnings(means),
  ]);
}
