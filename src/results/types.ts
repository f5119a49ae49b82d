// What the commands answer. These shapes are the JSON output, and are kept from release to release.
import type { Feature } from "../model/analysis/features.js";
import type { Warning } from "../model/errors.js";

/** Null where a number is undefined, such as the sd of one path. */
export type Figure = number | null;

export type Processor = "cpu" | "gpu";

/** What computes on a processor: `--backend` gpu, wasm or cpu. */
export type Engine = "webgpu" | "wasm" | "javascript";

export interface Envelope<Command extends string> {
  formatVersion: 1;
  command: Command;
  warnings: Warning[];
  /** The names that an SBML model gives beside its ids, by id. */
  labels?: Record<string, string>;
  /** By observable: tables and plots show its numbers times `factor`, in `unit`. */
  units?: Record<string, { unit: string; factor: number }>;
}

export interface RunRecord {
  version: string;
  method: string;
  backend: Processor;
  /** Results of release 0.1.0 lack it. */
  engine?: Engine;
  device: string;
  seed: number;
  /** Paths, chains and coupled pairs, pilots included. */
  paths: number;
  /** Events and leaps, over all paths. */
  steps: number;
  /** Leaps that ended with a negative count, which was reset to 0. */
  clamped: number;
  /** Leaps that would have done so, and were drawn again at half the length. */
  rejected: number;
  /** Leaps that would have done so, and had some of their firings taken back. */
  bounded: number;
  /** The steps for which a leaping method fell back on exact simulation. */
  exactSteps: number;
  seconds: number;
  /** SHA-256 of the model as it was read. */
  modelHash: string;
  /** With the same model, version and device, these options give the same numbers again. */
  options: Record<string, unknown>;
}

/** How far a mean moved when the step was halved. The bias itself is about twice that. */
export interface BiasShift {
  name: string;
  time: number;
  shift: Figure;
  standardError: Figure;
}

export interface Spread {
  mean: Figure;
  sd: Figure;
  standardError: Figure;
}

/** How often each value occurred. From `fsp`, the counts are probabilities. */
export interface Frequencies {
  values: number[];
  counts: number[];
  /** No path's value lies further than this share from the one it is counted under; 0 if exact. */
  relativeError: number;
}

/** Lists run over the output times. */
export interface ObservableCourse {
  name: string;
  mean: Figure[];
  sd: Figure[];
  standardError: Figure[];
  quantiles?: { probability: number; values: Figure[]; relativeError: number }[];
  histogram?: Frequencies[];
  /** Of each path's average over the output times from `from` on. */
  timeAverage?: Spread & { from: number };
}

export interface Covariance {
  names: [string, string];
  covariance: Figure[];
  correlation: Figure[];
}

/** The mean, sd, quantiles and histogram are of the time, among the paths that got there. */
export interface FirstPassage extends Spread {
  condition: string;
  /** The share of paths that have got there, by output time. */
  reached: number[];
  neverReached: number;
  quantiles?: { probability: number; value: Figure; relativeError: number }[];
  histogram?: Frequencies;
}

export interface EnsembleFindings {
  observables: ObservableCourse[];
  covariances?: Covariance[];
  firstPassage?: FirstPassage;
  /** From `fsp`, by output time: no probability is off by more, nor are all of them together. */
  missingProbability?: number[];
}

export interface SimulateResult extends Envelope<"simulate">, EnsembleFindings {
  run: RunRecord;
  times: number[];
  biasCheck?: BiasShift[];
}

export interface SweepPoint extends EnsembleFindings {
  parameters: Record<string, number>;
  /** Why the point failed. It then has no observables. */
  error?: string;
}

export interface SweepResult extends Envelope<"sweep"> {
  run: RunRecord;
  times: number[];
  points: SweepPoint[];
}

/** One path, as the library's `paths` gives it. */
export interface SampledPath {
  /** Counts from 0. */
  path: number;
  times: readonly number[];
  observables: { name: string; values: Float64Array }[];
}

/** What a run with `--shard` gives, for `merge` to read. */
export interface ShardResult extends Envelope<"shard"> {
  /** The command that was sharded. */
  of: string;
  shard: { index: number; count: number };
  /** Equal in the shards of one run. */
  plan: string;
  /** The model, the options and the work, in base64. */
  data: string;
}

export interface Estimate {
  /** With --vary: the point that it belongs to. */
  parameters?: Record<string, number>;
  name: string;
  time: number;
  value: Figure;
  standardError: Figure;
  lower: Figure;
  upper: Figure;
  /** The variance that as many plain paths would leave, over that of this estimate. */
  varianceReduction?: Figure;
}

/** The arrays of an estimator that has them, in the words of its options. */
export interface ArraySetting {
  chains: number;
  pointSet: string;
  sort: string;
}

/** One term of a multilevel sum, for one observable and time. */
export interface Level {
  name: string;
  time: number;
  /** The kind of sample: such as "tau", "array", "leap-pair" or "exact-pair". */
  kind: string;
  /** The leaps of the term's finest leaping path, between two output times or events. */
  leaps: Figure;
  /** In place of `leaps`, the control of that path's adaptive steps. */
  control?: number;
  mean: Figure;
  variance: Figure;
  kurtosis: Figure;
  /** Steps per sample. */
  cost: number;
  samples: number;
}

/** The study at one point of --vary. */
export interface EstimatePoint {
  parameters: Record<string, number>;
  /** With this seed and the parameters in --set, a run of its own gives the same numbers. */
  seed: number;
  estimator?: string;
  converged?: boolean;
  estimates: Estimate[];
  /** Why the point failed. It then has no estimates. */
  error?: string;
}

export interface EstimateResult extends Envelope<"estimate"> {
  run: RunRecord;
  /** The estimator that was used, which is never "auto". */
  estimator: string;
  /** "none", or the source of the error that the intervals leave out, such as "leap". */
  bias: string;
  converged: boolean;
  confidence: number;
  /** What plain paths would cost for such intervals, over the counted cost, pilots included. */
  gain: Figure;
  array?: ArraySetting & { replications: number };
  levels: Level[];
  estimates: Estimate[];
  biasCheck?: BiasShift[];
  points?: EstimatePoint[];
}

export interface Sensitivity extends Estimate {
  parameter: string;
  /** Of a finite difference: how far the parameter was moved. */
  delta?: number;
}

/** What every result with confidence intervals has. */
type Intervals = Omit<EstimateResult, "command" | "gain" | "array" | "biasCheck" | "points">;

export interface SensitivityResult extends Envelope<"sensitivity">, Intervals {
  /** Whether each value is ∂ ln E F / ∂ ln K, and not ∂ E F / ∂ K. */
  relative: boolean;
  estimates: Sensitivity[];
}

export interface Chance extends Estimate {
  /** How many plain hits the paths are worth. */
  effectiveSampleSize: number;
}

export interface ProbabilityResult extends Envelope<"probability">, Intervals {
  /**
   * For each way to meet the condition (`route`, from 0) and each reaction: its bias, or its biases
   * by equal bins of its share of the total propensity.
   */
  biases: { route: number; reaction: string; factors: number[] }[];
  /** At the last time. */
  effectiveSampleSize: number;
  /** That the condition has held by each time. */
  estimates: Chance[];
  points?: EstimatePoint[];
}

/** Where a method or an estimator can run a model; `reason` says why not everywhere. */
export interface Fitness {
  name: string;
  backends: Processor[];
  engines?: Engine[];
  reason: string | null;
}

/** A random draw of a model. Its operands and its mean are those at time 0. */
export interface ListedDraw {
  place: "initial value" | "event" | "delay" | "stoichiometry";
  /** Of the quantity, the event or the reaction. */
  name: string;
  /** As in `gamma(4, 0.5)`. */
  distribution: string;
  mean: Figure;
}

export interface CheckResult extends Envelope<"check"> {
  modelHash: string;
  species: { name: string; initial: Figure }[];
  parameters: { name: string; value: Figure }[];
  /** Real values that events or rate rules change. */
  variables: { name: string; initial: Figure }[];
  reactions: { name: string; equation: string }[];
  events: string[];
  /** Left out if the model has none. */
  draws?: ListedDraw[];
  features: Feature[];
  /** What `simulate` would pick; null if no exact method can run the model. */
  auto: { method: string; backend: Processor; engine?: Engine; reason: string } | null;
  methods: Fitness[];
  estimators: Fitness[];
}

export interface CatalogueEntry {
  name: string;
  summary: string;
  paper: string;
  /** The options of its own, as the library names them. */
  options: string[];
  /** What it honours on each backend that has it. */
  honours: Partial<Record<Processor | "wasm", Feature[]>>;
}

export interface MethodsResult extends Envelope<"methods"> {
  methods: (CatalogueEntry & { family: string; exact: boolean })[];
  estimators: CatalogueEntry[];
}

/** One known answer on one backend. */
export interface BenchmarkRun {
  name: string;
  engine: Engine;
  /** The true mean. */
  expected: number;
  /** Whether it ran, and came within five standard errors of the true mean. */
  passed: boolean;
  /** Of the last and longest run. Times are by the wall, with all threads. */
  measured?: {
    value: Figure;
    standardError: Figure;
    paths: number;
    seconds: number;
    stepsPerSecond: number;
    /** Those of the first run, which has few paths and compiles the kernel. */
    firstSeconds: number;
  };
  /** Why it did not run. */
  error?: string;
}

export interface Benchmark {
  /** The processor and the system, where they are known. */
  machine: string | null;
  passed: boolean;
  runs: BenchmarkRun[];
}

export interface DoctorResult extends Envelope<"doctor"> {
  version: string;
  threads: number;
  adapter: { description: string; kind: "hardware" | "lavapipe" | "slow-software" } | null;
  /** The backend that `auto` takes for a large run. */
  backend: Processor;
  engine?: Engine;
  /** Why it takes that one, to follow "since". */
  reason?: string;
  /** Why WebAssembly SIMD does not start; null if it does. */
  wasmFailure?: string | null;
  /** How to get a faster device; null with a hardware GPU that works. */
  advice: string | null;
  /** What Dawn and the drivers wrote while adapters were listed. A run keeps it off standard error. */
  driverMessages?: string[];
  /** With the option `benchmark`. */
  benchmark?: Benchmark;
}
