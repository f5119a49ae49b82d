// Finite differences. For a parameter θ and a step h (`delta`):
//
// 1. Draw a pair of paths at θ + h and θ - h, or at θ for a forward difference. The pair is one
//    path of a network that holds the model twice. All parameters and steps share that network.
// 2. Average the difference of their outputs, divided by the distance between the two values.
//
// The estimators differ in how they couple the pair, which sets the variance:
// - `coupled` splits each reaction into a shared channel and one for each path (Anderson 2012, SIAM
//   Journal on Numerical Analysis).
// - `common-path` gives each reaction the same Poisson process in both paths, and `common-numbers`
//   gives both the same uniforms (Rathinam, Sheppard and Khammash 2010, Journal of Chemical
//   Physics, doi:10.1063/1.3280166).
// - `coupled-implicit` couples implicit leaps (Morshed, Ingalls and Ilie 2018, IET Systems Biology,
//   doi:10.1049/iet-syb.2017.0048).
import { everywhere } from "../../methods/support.js";
import type { StoredForm } from "../../execution/stored-form.js";
import { catalogue } from "../../methods/index.js";
import type { Kernel } from "../../methods/kernels.js";
import { epsilon } from "../../methods/leaping/options.js";
import { allFeatures } from "../../model/analysis/features.js";
import { groupsOf } from "../../model/analysis/kinetics/reaction-groups.js";
import { OptionError, type Warning } from "../../model/errors.js";
import { apply } from "../../model/expression.js";
import type { Instance, ParameterSet } from "../../model/network.js";
import { apart, coupled } from "../../model/transforms/combine.js";
import { withNumbersAsParameters } from "../../model/transforms/derived.js";
import { oneOf, positive } from "../../options/kinds.js";
import type { Settings } from "../../options/table.js";
import type { Setup } from "../setup/index.js";
import {
  type DefaultStep,
  defaultStepForm,
  settledStep,
  type StepFamily,
  stepFromZero,
} from "./default-step.js";
import {
  defineSensitivityEstimator,
  type Experiment,
  type SensitivityDesign,
  type SensitivityEstimator,
  type SensitivityProblem,
} from "./design.js";
import { discontinuitiesOf, discontinuityWarnings } from "./discontinuities.js";
import type { SensitivityParameter } from "./parameters.js";
import { coupledImplicit } from "../../methods/coupled/coupled-implicit/definition.js";
import { backendNamed } from "../../backends/index.js";
import { sharedNoise } from "../../methods/coupled/common-noise/definition.js";

const options = {
  delta: {
    placeholder: "H",
    help: "how far the parameter is moved, in its own units; default: 1% of it, or less if that is too far",
    kind: positive,
  },
  difference: {
    placeholder: "NAME",
    help: "central, from K - H to K + H, or forward, from K to K + H",
    kind: oneOf(["central", "forward"]),
    fallback: "central" as const,
  },
};

const DEFAULT_SHARE = 0.01;

/** Below this share of a value, f32 rounds a step by over a thousandth. */
const LEAST_SHARE_ON_GPU = 1e-4;
const LEAST_SHARE = 1e-12;
/** A default step is never cut below this share of the value. */
const LEAST_DEFAULT_SHARE = 1e-9;

/**
 * A parameter that moves a count, a dose or a threshold must move it by whole molecules. Undefined
 * for any other. `perUnit` are the molecules that one unit of it stands for, and `count` those of its value.
 */
function wholeStepOf(
  { setup, rules }: SensitivityProblem,
  parameter: SensitivityParameter,
): { perUnit: number; count: number } | undefined {
  const { job, prepared } = setup;
  const moves = prepared.countsIn(parameter.derivatives);
  const moved = moves.findIndex((derivative) => derivative !== 0);
  if (moved >= 0) {
    return { perUnit: Math.abs(moves[moved]), count: prepared.countsIn(job.parameterSets)[moved] };
  }
  // Between two whole doses the mean is straight, so there any small step will do.
  const { density } =
    discontinuitiesOf(job.network, job.parameterSets, parameter).find(
      ({ density, isDose }) =>
        density &&
        (!isDose ||
          !rules.interpolatesDoses ||
          Number.isInteger(Math.fround(parameter.value * density))),
    ) ?? {};
  return density ? { perUnit: density, count: Math.abs(parameter.value) * density } : undefined;
}

/** The values at the two ends of a difference, the upper first. */
function endsOf(
  { name, value }: SensitivityParameter,
  delta: number,
  isCentral: boolean,
): number[] {
  const lower = isCentral ? value - delta : value;
  if (delta < LEAST_SHARE * Math.abs(value)) {
    throw new OptionError(`--delta ${delta} is lost in rounding beside "${name}". Raise it.`);
  }
  if (lower < 0 && value >= 0) {
    throw new OptionError(
      `A central difference would take "${name}" to ${lower}. ` +
        `Use --difference forward, or a smaller --delta.`,
    );
  }
  return [value + delta, lower];
}

function parameterSetAt(
  { job, prepared }: Setup,
  parameter: SensitivityParameter,
  value: number,
): ParameterSet {
  const { name, startAt, derivatives } = parameter;
  const { parameterSet, warnings } = startAt([value]);
  const [before, after, moves] = [job.parameterSets, parameterSet, derivatives].map(
    prepared.countsIn,
  );
  // Rounding does no harm where it takes the same from a count at both values.
  const isFaithful = moves.every(
    (derivative, at) =>
      Math.abs(after[at] - before[at] - derivative * (value - parameter.value)) < 1e-6,
  );
  if (isFaithful || warnings.every(({ code }) => code !== "rounded-initial-amount"))
    return parameterSet;
  throw new OptionError(
    `With "${name}" at ${value} an initial count is not whole. ` +
      `Give a --delta that moves it by whole molecules.`,
  );
}

interface Pairing {
  join(upper: Instance, lower: Instance): Instance;
  /** Left out, the pair runs by the method. */
  kernel?: Kernel;
}

interface Difference {
  delta: number;
  ends: number[];
  /** The parameter sets at those ends. */
  starts: ParameterSet[];
  experiment: Experiment;
}

function differenceAt(
  { setup, parameters }: SensitivityProblem,
  { join, kernel = setup.job.kernel }: Pairing,
  { parameter, delta, isCentral }: { parameter: number; delta: number; isCentral: boolean },
): Difference {
  const { job } = setup;
  const ends = endsOf(parameters[parameter], delta, isCentral);
  const starts = ends.map((value) => parameterSetAt(setup, parameters[parameter], value));
  const [above, below] = starts.map((parameterSets): Instance => ({ ...job, parameterSets }));
  const pair = join(above, below);
  const { observables } = pair.network;
  const quotient = withNumbersAsParameters(pair, "difference quotient", (number) => ({
    ...pair.network,
    observables: observables.map(({ name, value }) => ({
      name,
      value: apply("multiply", [number(1 / (ends[0] - ends[1])), value]),
    })),
  }));
  const varied = { targets: [parameters[parameter].name], values: ends.map((value) => [value]) };
  const copyVariables = job.network.variables.length;
  const draws = job.draws && { ...job.draws, varied, isPaired: true, copyVariables };
  const experiment = {
    job: { ...job, ...quotient, kernel, draws },
    places: job.times.flatMap((_, time) =>
      observables.map((_, observable) => ({ parameter, observable, time })),
    ),
  };
  return { delta, ends, starts, experiment };
}

type DefaultDelta = DefaultStep & { isCentral: boolean };

const defaultDeltaForm: StoredForm<DefaultDelta> = { ...defaultStepForm, isCentral: "isCentral" };

async function defaultDelta(
  problem: SensitivityProblem,
  pairing: Pairing,
  { parameter, isCentral: isAsked }: { parameter: number; isCentral: boolean },
): Promise<DefaultDelta> {
  const { name, value } = problem.parameters[parameter];
  const whole = wholeStepOf(problem, problem.parameters[parameter]);
  const usual = whole
    ? Math.max(1, Math.round(DEFAULT_SHARE * whole.count)) / whole.perUnit
    : DEFAULT_SHARE * Math.abs(value);
  // A parameter that is not negative may have to stay so, and then takes a forward difference.
  const isCentral = isAsked && (value < 0 || (value > 0 && usual <= value));
  const least =
    backendNamed(problem.setup.backend).precision === 32
      ? 2 * LEAST_SHARE_ON_GPU
      : LEAST_DEFAULT_SHARE;
  const family: StepFamily = {
    subject: `--delta of "${name}"`,
    experimentsAt: (delta) => [
      differenceAt(problem, pairing, { parameter, delta, isCentral }).experiment,
    ],
    rounded: (delta) =>
      whole ? Math.max(1, Math.round(delta * whole.perUnit)) / whole.perUnit : delta,
    least: Math.min(usual, least * Math.abs(value)),
    order: isCentral ? 2 : 1,
  };
  const first = usual || (await stepFromZero(problem, family));
  return { ...(await settledStep(problem, family, first)), isCentral };
}

async function differenceDesign(
  problem: SensitivityProblem,
  { delta, difference }: Settings<typeof options>,
  pairing: Pairing,
): Promise<SensitivityDesign> {
  const asked = { step: delta as number, isCentral: difference === "central", warnings: [] };
  const { network } = problem.setup.job;
  const differences: Difference[] = [];
  const warnings: Warning[] = [];
  for (const [parameter, { name }] of problem.parameters.entries()) {
    const plan = (): Promise<DefaultDelta> =>
      defaultDelta(problem, pairing, { parameter, isCentral: asked.isCentral });
    const chosen =
      delta === undefined
        ? await problem.decide(`delta of ${name}`, defaultDeltaForm, plan)
        : asked;
    const { step, isCentral } = chosen;
    const taken = differenceAt(problem, pairing, { parameter, delta: step, isCentral });
    const ofJumps = discontinuityWarnings(network, problem.parameters[parameter], taken);
    differences.push(taken);
    warnings.push(...chosen.warnings, ...ofJumps);
  }
  return {
    needsCpu: differences.some(
      ({ ends: [upper, lower] }) => upper - lower < LEAST_SHARE_ON_GPU * Math.abs(upper),
    ),
    warnings,
    deltas: differences.map((each) => each.delta),
    experiments: () => differences.map(({ experiment }) => experiment),
  };
}

function stiffnessWarnings({ job }: Setup): Warning[] {
  const isReversible = groupsOf(job.network.reactions).some(({ backward }) => backward.length > 0);
  const message = isReversible
    ? "coupled-implicit damps fast noise: trust it only for outputs that are linear in fast species."
    : "The model has no reversible pair for coupled-implicit to gain on. Use --estimator coupled.";
  return [{ code: isReversible ? "damped-noise" : "not-stiff", message }];
}

const finite = { bias: "finite-difference", options };
const anywhere = everywhere(allFeatures);

const exactMethods = catalogue.filter(({ family }) => family === "exact").map(({ name }) => name);

/** An estimator whose two paths share a random stream for each reaction, or one for all. */
function sharingNoise(
  streams: "each" | "one",
  name: string,
  summary: string,
): SensitivityEstimator<typeof options> {
  const pairing: Pairing = { join: apart, kernel: { name: "shared-noise", streams } };
  return {
    ...finite,
    name,
    summary,
    paper: "Rathinam, Sheppard and Khammash 2010",
    support: sharedNoise.support,
    methods: [],
    design: (problem, settings) => differenceDesign(problem, settings, pairing),
  };
}

export const differences = [
  defineSensitivityEstimator({
    ...finite,
    name: "coupled",
    summary: "Two paths that fire together as far as their rates allow; usually the least variance",
    paper: "Anderson 2012",
    support: anywhere,
    methods: [...exactMethods, "tau", "midpoint-tau"],
    design: (problem, settings) => differenceDesign(problem, settings, { join: coupled }),
  }),
  sharingNoise(
    "each",
    "common-path",
    "Two paths in which each reaction reads the same random numbers",
  ),
  sharingNoise("one", "common-numbers", "Two runs of the direct method on the same random numbers"),
  defineSensitivityEstimator({
    ...finite,
    name: "independent",
    summary: "Two unrelated paths, by any method; for comparison",
    paper: "Rathinam, Sheppard and Khammash 2010",
    support: anywhere,
    design: (problem, settings) => differenceDesign(problem, settings, { join: apart }),
  }),
  defineSensitivityEstimator({
    name: "coupled-implicit",
    summary: "Two coupled paths of implicit leaps; for stiff networks with fast reversible pairs",
    paper: "Morshed, Ingalls and Ilie 2018",
    bias: "finite-difference and leap",
    options: { ...options, epsilon: { ...epsilon, fallback: 0.05 } },
    support: coupledImplicit.support,
    methods: [],
    async design(problem, { epsilon, ...settings }) {
      const kernel = { name: "coupled-implicit", epsilon } as const;
      const { warnings = [], ...design } = await differenceDesign(problem, settings, {
        join: apart,
        kernel,
      });
      return { ...design, warnings: [...warnings, ...stiffnessWarnings(problem.setup)] };
    },
  }),
] as const;
