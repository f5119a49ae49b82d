// Finite differences. Both paths of a pair are one path of a network that holds the model twice.
import { catalogue } from "../../methods/catalogue/index.js";
import { oneOf, positive } from "../../methods/catalogue/kinds.js";
import { epsilon, onCpu } from "../../methods/catalogue/leap-options.js";
import type { Settings } from "../../methods/catalogue/options.js";
import type { Kernel } from "../../methods/kernels.js";
import { apart, coupled, type Instance } from "../../model/combine.js";
import { OptionError, type Warning } from "../../model/errors.js";
import { apply, literal } from "../../model/expression.js";
import { allFeatures, type Feature } from "../../model/features.js";
import type { Row } from "../../model/network.js";
import { groupsOf } from "../../model/reaction-groups.js";
import type { Setup } from "../setup.js";
import { type Brief, defineDifferentiator, type Design, type Experiment } from "./design.js";
import type { Lever } from "./levers.js";
import { staircasesOf, stairWarnings } from "./stairs.js";

const options = {
  delta: {
    placeholder: "H",
    help: "how far the parameter is moved, in its own units; default: 1% of it",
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

/** What moves a count, a dose or a threshold must move it by whole molecules. */
function defaultDelta({ job, prepared }: Setup, lever: Lever): number {
  const { name, value, slopes } = lever;
  const moves = prepared.countsIn(slopes);
  const moved = moves.findIndex((slope) => slope !== 0);
  if (moved >= 0) {
    const molecules = DEFAULT_SHARE * prepared.countsIn(job.rows)[moved];
    return Math.max(1, Math.round(molecules)) / Math.abs(moves[moved]);
  }
  const density = staircasesOf(job.network, job.rows, lever).find((each) => each.density)?.density;
  if (density) return Math.max(1, Math.round(DEFAULT_SHARE * Math.abs(value) * density)) / density;
  if (value !== 0) return DEFAULT_SHARE * Math.abs(value);
  throw new OptionError(
    `"${name}" is 0, which gives no scale. Give --delta and --difference forward.`,
  );
}

function endsOf(setup: Setup, lever: Lever, settings: Settings<typeof options>): number[] {
  const { name, value } = lever;
  const delta = settings.delta ?? defaultDelta(setup, lever);
  const lower = settings.difference === "central" ? value - delta : value;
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

function rowAt({ job, prepared }: Setup, lever: Lever, value: number): Row {
  const { name, startAt, slopes } = lever;
  const { row, warnings } = startAt([value]);
  const [before, after, moves] = [job.rows, row, slopes].map(prepared.countsIn);
  // Rounding does no harm where it takes the same from a count at both values.
  const isFaithful = moves.every(
    (slope, at) => Math.abs(after[at] - before[at] - slope * (value - lever.value)) < 1e-6,
  );
  if (isFaithful || warnings.every(({ code }) => code !== "rounded-initial-amount")) return row;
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

function differenceDesign(
  { setup, levers }: Brief,
  settings: Settings<typeof options>,
  { join, kernel = setup.job.kernel }: Pairing,
): Design {
  const { job } = setup;
  const ends = levers.map((lever) => endsOf(setup, lever, settings));
  const starts = ends.map((values, at) => values.map((value) => rowAt(setup, levers[at], value)));
  const experiments = ends.map(([upper, lower], lever): Experiment => {
    const [above, below] = starts[lever].map((rows): Instance => ({ ...job, rows }));
    const { network, rows } = join(above, below);
    const observables = network.observables.map(({ name, value }) => ({
      name,
      value: apply("multiply", [literal(1 / (upper - lower)), value]),
    }));
    return {
      job: { ...job, kernel, rows, network: { ...network, observables } },
      places: job.times.flatMap((_, time) =>
        observables.map((_, observable) => ({ lever, observable, time })),
      ),
    };
  });
  const needsCpu = ends.some(
    ([upper, lower]) => upper - lower < LEAST_SHARE_ON_GPU * Math.abs(upper),
  );
  const warnings = ends.flatMap(([upper, lower], at) =>
    stairWarnings(job.network, levers[at], { rows: starts[at], span: upper - lower }),
  );
  return { needsCpu, warnings, experiments: () => experiments };
}

function stiffnessWarnings({ job }: Setup): Warning[] {
  const isReversible = groupsOf(job.network.reactions).some(({ backward }) => backward.length > 0);
  const message = isReversible
    ? "coupled-implicit damps fast noise: trust it only for outputs that are linear in fast species."
    : "The model has no reversible pair for coupled-implicit to gain on. Use --estimator coupled.";
  return [{ code: isReversible ? "damped-noise" : "not-stiff", message }];
}

const finite = { bias: "finite-difference", options };
const anywhere = { cpu: allFeatures, gpu: allFeatures };
const events: Feature[] = ["timed-events", "state-events"];
const sharingNoise = {
  methods: [],
  support: { ...anywhere, gpu: [...events, "time-dependent-rates"] as Feature[] },
};
const exactMethods = catalogue.filter(({ family }) => family === "exact").map(({ name }) => name);

export const differences = [
  defineDifferentiator({
    ...finite,
    name: "coupled",
    summary: "Two paths that fire together as far as their rates allow; usually the least variance",
    paper: "Anderson 2012",
    support: anywhere,
    methods: [...exactMethods, "tau", "midpoint-tau"],
    design: (brief, settings) => differenceDesign(brief, settings, { join: coupled }),
  }),
  defineDifferentiator({
    ...finite,
    ...sharingNoise,
    name: "common-path",
    summary: "Two paths in which each reaction reads the same random numbers",
    paper: "Rathinam, Sheppard and Khammash 2010",
    design: (brief, settings) =>
      differenceDesign(brief, settings, {
        join: apart,
        kernel: { name: "shared-noise", streams: "each" },
      }),
  }),
  defineDifferentiator({
    ...finite,
    ...sharingNoise,
    name: "common-numbers",
    summary: "Two runs of the direct method on the same random numbers",
    paper: "Rathinam, Sheppard and Khammash 2010",
    design: (brief, settings) =>
      differenceDesign(brief, settings, {
        join: apart,
        kernel: { name: "shared-noise", streams: "one" },
      }),
  }),
  defineDifferentiator({
    ...finite,
    name: "independent",
    summary: "Two unrelated paths, by any method; for comparison",
    paper: "Rathinam, Sheppard and Khammash 2010",
    support: anywhere,
    design: (brief, settings) => differenceDesign(brief, settings, { join: apart }),
  }),
  defineDifferentiator({
    name: "coupled-implicit",
    summary: "Two coupled paths of implicit leaps; for stiff networks with fast reversible pairs",
    paper: "Morshed, Ingalls and Ilie 2018",
    bias: "finite-difference and leap",
    options: { ...options, epsilon: { ...epsilon, fallback: 0.05 } },
    support: onCpu,
    methods: [],
    design(brief, { epsilon, ...settings }) {
      const kernel = { name: "coupled-implicit", epsilon } as const;
      const { warnings = [], ...design } = differenceDesign(brief, settings, {
        join: apart,
        kernel,
      });
      return { ...design, warnings: [...warnings, ...stiffnessWarnings(brief.setup)] };
    },
  }),
] as const;
