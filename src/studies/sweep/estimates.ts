// `--vary` in `estimate` and `probability`: the whole study at each point of a grid, one after another.
// Each point has its own plan, since the best estimator and its weights change with the parameters.
import type { Platform } from "../../execution/platform.js";
import type { RunControl } from "../../execution/session.js";
import { ManyleapError, OptionError, type Warning } from "../../model/errors.js";
import { DeviceError } from "../../model/failures.js";
import type { Model } from "../../model/model.js";
import { RandomStream } from "../../numerics/random/stream.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import { type Given, recordOf, settingsOf } from "../../options/table.js";
import type { EstimatePoint, EstimateResult, ProbabilityResult } from "../../results/types.js";
import type { StudyOf } from "../opened.js";
import { drawSeed } from "../setup/index.js";
import { sharedOptions } from "../setup/options.js";
import {
  checkTargets,
  failureWarnings,
  gridOf,
  gridOptions,
  inWords,
  parametersOf,
} from "./grid.js";

type Result = EstimateResult | ProbabilityResult;

interface Outcome<Found> {
  parameters: Record<string, number>;
  seed: number;
  found?: Found;
  error?: ManyleapError;
}

const MOST_POINTS = 10_000;

/** Points are independent, and each can be run again alone by its seed. */
function seedOf(seed: number, point: number): number {
  return Math.floor(new RandomStream().reset(seed, 0, point).uniform() * 2 ** 48);
}

function pointOf({ parameters, seed, found, error }: Outcome<Result>): EstimatePoint {
  if (!found) return { parameters, seed, estimates: [], error: error?.message };
  const { estimator, converged, estimates } = found;
  return { parameters, seed, estimator, converged, estimates };
}

/** One of each code. Where not every point has it, it names the first that does. */
function warningsOf(outcomes: Required<Omit<Outcome<Result>, "error">>[]): Warning[] {
  const all = outcomes.flatMap(({ parameters, found }) =>
    found.warnings.map((warning) => ({ ...warning, parameters })),
  );
  return [...new Set(all.map(({ code }) => code))].flatMap((code) => {
    const own = all.filter((each) => each.code === code);
    const messages = new Set(own.map(({ message }) => message));
    if (own.length === messages.size * outcomes.length)
      return [...messages].map((message) => ({ code, message }));
    const others = own.length > 1 ? ` (and ${own.length - 1} more like it)` : "";
    return { code, message: `With ${inWords(own[0].parameters)}${others}: ${own[0].message}` };
  });
}

function joined<Found extends Result>(outcomes: Outcome<Found>[], record: object): Found {
  const points = outcomes.map(pointOf);
  const failures = failureWarnings(points);
  const sound = outcomes.flatMap(({ found, ...rest }) => (found ? { ...rest, found } : []));
  const results = sound.map(({ found }) => found);
  const [first] = results;
  const listed = (field: "estimator" | "bias"): string =>
    [...new Set(results.map((each) => each[field]))].join(", ");
  const counted = ["paths", "steps", "clamped", "rejected", "bounded", "exactSteps"] as const;
  const totals = counted.map((name) => [name, sumOf(results.map(({ run }) => run[name]))]);
  const ofCommand =
    first.command === "estimate"
      ? { gain: null }
      : {
          biases: [],
          effectiveSampleSize: Math.min(
            ...results.map((each) => (each as ProbabilityResult).effectiveSampleSize),
          ),
        };
  const { formatVersion, command, confidence } = first;
  return {
    formatVersion,
    command,
    confidence,
    ...ofCommand,
    warnings: [...warningsOf(sound), ...failures],
    run: { ...first.run, ...Object.fromEntries(totals), ...record },
    estimator: listed("estimator"),
    bias: listed("bias"),
    converged: points.every(({ converged }) => converged),
    levels: [],
    estimates: points.flatMap(({ parameters, estimates }) =>
      estimates.map((estimate) => ({ parameters, ...estimate })),
    ),
    points,
  } as unknown as Found;
}

/** A fault of the options or of the machine would recur at every point. Any other is that point's own. */
function ownFault(error: unknown): ManyleapError {
  const isGeneral = error instanceof OptionError || error instanceof DeviceError;
  if (error instanceof ManyleapError && !isGeneral) return error;
  throw error;
}

export function overGrid<Options extends RunControl, Found extends Result>(
  study: StudyOf<Options, Found>,
): StudyOf<Options & Given<typeof gridOptions>, Found> {
  return async (platform: Platform, model: Model, { vary, rows, ...given }) => {
    if (vary === undefined && rows === undefined) return study(platform, model, given as Options);
    const startedAt = performance.now();
    const settings = settingsOf(gridOptions, { vary, rows });
    const { set, seed = drawSeed() } = settingsOf(sharedOptions, given);
    if ("checkBias" in given && given.checkBias)
      throw new OptionError("--check-bias looks at one point. Give it --set in place of --vary.");
    const grid = gridOf(settings);
    checkTargets(grid, set);
    if (grid.values.length > MOST_POINTS)
      throw new OptionError(
        `An estimate takes at most ${MOST_POINTS} points. For more, use sweep.`,
      );
    const outcomes: Outcome<Found>[] = [];
    for (const [at, values] of grid.values.entries()) {
      const place = { parameters: parametersOf(grid, values), seed: seedOf(seed, at) };
      const onProgress: RunControl["onProgress"] = ({ stage, share }) =>
        given.onProgress?.({ stage: `point ${at + 1} of ${grid.values.length}, ${stage}`, share });
      const options = {
        ...given,
        set: { ...set, ...place.parameters },
        seed: place.seed,
        onProgress,
      };
      outcomes.push(
        await study({ ...platform, part: `point ${at} ` }, model, options as never).then(
          (found) => ({ ...place, found }),
          (error) => ({ ...place, error: ownFault(error) }),
        ),
      );
    }
    const sound = outcomes.find(({ found }) => found)?.found;
    if (!sound) throw outcomes[0].error;
    const shared = recordOf(sharedOptions, { set, seed });
    const own = Object.entries(sound.run.options).filter(([name]) => name !== "set");
    const options = { ...Object.fromEntries(own), ...recordOf(gridOptions, settings), ...shared };
    const seconds = Math.round(performance.now() - startedAt) / 1000;
    return joined(outcomes, { seed, seconds, options });
  };
}
