// Each estimator is run to half its last interval, again and again, until one run takes too long.
import {
  estimate,
  type EstimateOptions,
  type EstimateResult,
  ManyleapError,
  OptionError,
} from "../../index.js";
import type { EstimatorRuns } from "../messages.js";
import { commandLine, numbersOf } from "../options.js";
import { type WorkerRun, commonOptions } from "./run.js";

const ESTIMATORS = ["monte-carlo", "multilevel", "multilevel-rqmc", "array-rqmc"];
const PILOT_PATHS = 256;
/** A first run may be mostly pilot, and says little of the trend. */
const LEAST_RUNS = 3;
const MOST_RUNS = 12;
/** Half the width takes four times as long, so a run past this many times the limit is stuck. */
const PATIENCE = 5;
/** For the first run, which also compiles. */
const START_SECONDS = 20;

function halfWidthOf({ estimates: [{ lower, upper }] }: EstimateResult): number {
  return lower === null || upper === null ? 0 : (upper - lower) / 2;
}

/** A GPU runs them all, so that the times compare, unless an estimator has no kernel there. */
function optionsFor(workerRun: WorkerRun, estimator: string): EstimateOptions {
  const { checked, settings } = workerRun;
  const { observe = checked.species.map(({ name }) => name), ...common } = commonOptions(workerRun);
  const { backends } = checked.estimators.find(({ name }) => name === estimator) ?? {};
  const isOnGpu = checked.auto?.backend === "gpu" && backends?.includes("gpu");
  return {
    ...common,
    observe: observe.slice(0, 1),
    backend: common.backend === "auto" && isOnGpu ? "gpu" : common.backend,
    estimator,
    ...(estimator === "array-rqmc" && { steps: numbersOf(settings, "leaps").leaps }),
  };
}

class RacingEstimator {
  readonly runner: EstimatorRuns;
  isOut = false;
  private readonly options: EstimateOptions;

  constructor(
    private readonly workerRun: WorkerRun,
    estimator: string,
    private tolerance: number,
    private readonly limit: number,
  ) {
    this.runner = { estimator, runs: [] };
    this.options = optionsFor(workerRun, estimator);
  }

  get seconds(): number {
    return this.runner.runs.at(-1)?.run.seconds ?? 0;
  }

  async advance(): Promise<void> {
    const { runner, workerRun, limit } = this;
    const isFirst = runner.runs.length === 0;
    const seconds = PATIENCE * limit + (isFirst ? START_SECONDS : 0);
    const timeout = AbortSignal.timeout(Math.ceil(1000 * seconds));
    const options = { ...this.options, tolerance: Number(this.tolerance.toPrecision(2)) };
    const signal = AbortSignal.any([workerRun.signal, timeout]);
    try {
      const run = (): Promise<EstimateResult> => estimate(workerRun.model, { ...options, signal });
      // Compiling is paid for once, and would hide the trend.
      if (isFirst) await run();
      const result = await run();
      runner.runs.push(result);
      runner.commandLine = commandLine(
        "estimate",
        workerRun.settings.fileName,
        options,
        result.run,
      );
      this.tolerance = Math.min(this.tolerance, halfWidthOf(result)) / 2;
      const isLate = this.seconds > limit && runner.runs.length >= LEAST_RUNS;
      this.isOut = isLate || this.tolerance === 0 || runner.runs.length === MOST_RUNS;
    } catch (error) {
      workerRun.signal.throwIfAborted();
      this.isOut = true;
      if (error instanceof ManyleapError) runner.refusal = error.message;
      else if (!timeout.aborted) throw error;
      else if (isFirst) runner.refusal = `It gave no answer in ${seconds} s.`;
    }
  }
}

const MOST_SECONDS = 3600;

export async function runRace(workerRun: WorkerRun): Promise<void> {
  const { settings, model, signal, report } = workerRun;
  const { seconds = NaN } = numbersOf(settings, "seconds");
  if (!(seconds > 0 && seconds <= MOST_SECONDS)) {
    throw new OptionError(`The seconds of a run must be above 0, and at most ${MOST_SECONDS}.`);
  }
  const plain = optionsFor(workerRun, "monte-carlo");
  const start = halfWidthOf(await estimate(model, { ...plain, paths: PILOT_PATHS, signal }));
  if (start === 0) {
    throw new OptionError(
      `"${plain.observe?.[0]}" did not vary over ${PILOT_PATHS} paths, so there is no interval ` +
        `to narrow. Put another formula first under Observe.`,
    );
  }
  const estimators = ESTIMATORS.map(
    (name) => new RacingEstimator(workerRun, name, start / 2, seconds),
  );
  for (let turn = 0; turn < MOST_RUNS * estimators.length; turn++) {
    const running = estimators.filter(({ isOut }) => !isOut);
    if (running.length === 0) return;
    await running.reduce((one, other) => (other.seconds < one.seconds ? other : one)).advance();
    report({ type: "race", runners: estimators.map(({ runner }) => runner) });
    const shares = estimators.map((each) => (each.isOut ? 1 : Math.min(1, each.seconds / seconds)));
    report({ type: "progress", share: shares.reduce((sum, share) => sum + share) / shares.length });
  }
}
