// From the options of `simulate` or `sweep` to a job that records what they ask for.
import type { Extras, Job } from "../../backends/contract.js";
import type { Executor } from "../../execution/executor.js";
import type { RunControl } from "../../execution/session.js";
import { OptionError } from "../../model/errors.js";
import { apply } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import type { Network } from "../../model/network.js";
import {
  countingFirings,
  PASSAGE_OBSERVABLES,
  stoppingWhen,
} from "../../model/transforms/counters.js";
import { flagOf } from "../../options/table.js";
import { plannerRules } from "../format-1.js";
import { type Reshape, setUp, type Setup } from "../setup/index.js";
import { ensembleOptions, type EnsembleSettings } from "./options.js";

export type Pair = [number, number];

/**
 * The job's observables are those that are shown, then those for first passage, then a sum or
 * product for each pair.
 */
export interface Ensemble {
  setup: Setup;
  settings: EnsembleSettings;
  job: Job;
  paths: number;
  /** Every path is the same, so one is run. */
  isDeterministic: boolean;
  /** How many observables are shown. */
  shown: number;
  pairs: Pair[];
}

const MOST_COVARYING = 100;

function pairsOf(shown: number): Pair[] {
  if (shown < 2 || shown > MOST_COVARYING) {
    throw new OptionError(
      `--covariance takes from 2 to ${MOST_COVARYING} observables, not ${shown}. ` +
        `Name them with --observe.`,
    );
  }
  const indices = Array.from({ length: shown }, (_, at) => at);
  return indices.flatMap((left) => indices.slice(left + 1).map((right): Pair => [left, right]));
}

/**
 * A covariance follows from the variance of a sum, which a device gathers exactly for two counts.
 * Other observables may differ so much in scale that a sum loses one, and take their product.
 */
export function isSummed({ observables }: Network, pair: Pair): boolean {
  return pair.every((at) => observables[at].value.kind === "species");
}

function observingPairs(network: Network, pairs: Pair[]): Network {
  const { observables } = network;
  const joint = pairs.map((pair) => {
    const [left, right] = pair.map((at) => observables[at]);
    const [name, operands] = [`${left.name}, ${right.name}`, [left.value, right.value]];
    return isSummed(network, pair)
      ? { name, value: apply("add", operands) }
      : { name, value: apply("multiply", operands), factors: pair };
  });
  return { ...network, observables: [...observables, ...joint] };
}

/** The index of the first output time that counts towards a path's average. */
function averageStart({ times }: Job, burnIn = 0): number {
  const start = times.findIndex((time) => time >= burnIn);
  if (start >= 0 && start < times.length - 1) return start;
  throw new OptionError(
    "--time-average needs two output times from the burn-in on. Lower --burn-in, or raise --points.",
  );
}

function extrasOf(settings: EnsembleSettings, job: Job, shown: number): Extras | undefined {
  const extras: Extras = {};
  if (settings.quantiles || settings.histogram) {
    extras.histograms = Array.from({ length: shown }, (_, at) => at);
    if (settings.stopWhen) extras.histograms.push(shown + PASSAGE_OBSERVABLES - 1);
  }
  if (settings.timeAverage) extras.averageFrom = averageStart(job, settings.burnIn);
  else if (settings.burnIn !== undefined) {
    throw new OptionError("--burn-in applies to --time-average. Give both, or neither.");
  }
  return Object.keys(extras).length > 0 ? extras : undefined;
}

/** Of the methods without sampling, only the rate equations give a path. The rest give distributions. */
function requirePaths({ method, job }: Setup, settings: EnsembleSettings): void {
  if (!method.reportsOnly) return;
  const names = Object.keys(ensembleOptions) as (keyof EnsembleSettings)[];
  const needNoPaths = ["paths", "firings", "quantiles", "covariance"];
  if (method.reportsOnly === "distributions") needNoPaths.push("histogram");
  const asked = names.find((name) => !needNoPaths.includes(name) && settings[name]);
  if (!asked && !job.draws) return;
  throw new OptionError(
    `${asked ? flagOf(asked) : "A distribution in --set or in an initial value"} needs paths, and --method ` +
      `${method.name} has none. Use another method.`,
  );
}

export function planEnsemble(
  model: Model,
  given: RunControl,
  settings: EnsembleSettings,
  { standIns, executor }: { standIns?: Record<string, number>; executor?: Executor } = {},
): Ensemble {
  const { stopsTime } = plannerRules(executor);
  let shown = 0;
  let pairs: Pair[] = [];
  const reshape: Reshape = (plain, read) => {
    let network = settings.firings ? countingFirings(plain) : plain;
    shown = network.observables.length;
    if (settings.stopWhen)
      network = stoppingWhen(network, read(settings.stopWhen, "--stop-when"), !stopsTime);
    if (settings.covariance) pairs = pairsOf(shown);
    return settings.covariance ? observingPairs(network, pairs) : network;
  };
  const setup = setUp(model, given, "course", { reshape, standIns });
  requirePaths(setup, settings);
  const hasDelays = (["delays", "scheduled-events"] as const).some((each) =>
    setup.features.has(each),
  );
  if (settings.stopWhen && hasDelays && setup.prepared.pathFunctions.has("change")) {
    throw new OptionError(
      "With delays, --stop-when freezes every output, and change() would not fall to 0. Observe the total.",
    );
  }
  if (settings.firings && setup.method.skipsFastFirings) {
    throw new OptionError(
      `--method ${setup.method.name} fires no fast reaction, so it cannot count --firings. Use an exact method.`,
    );
  }
  const job = { ...setup.job, extras: extrasOf(settings, setup.job, shown) };
  const isDeterministic = setup.method.deterministic === true && !job.draws;
  const paths = isDeterministic ? 1 : settings.paths;
  return { setup, settings, job, paths, isDeterministic, shown, pairs };
}
