// The stored form of everything that a checkpoint, a shard or a job array holds, and that a key is
// made of. Each field of the code stands beside its stored name. A stored name never changes, so
// fields can be renamed freely, and the type checker asks for the stored name of a new one.
//
// The form of a planning decision stands beside its type, in src/studies. The same rule holds there.
//
// Models, expressions, options and kernels are stored as they are. The first three are public, and
// test/seeded pins the keys of the kernels.
import type { Draws, Extras, Job, Points } from "../backends/contract.js";
import type { PointSummary, Samples, Statistics, Summary, Tallies } from "../backends/summary.js";
import type { ComputedDistribution } from "../master-equation/solver.js";
import type { Draw, EventDraws } from "../model/draws.js";
import type { Burst, Change, DrawnChange, ReactionDelay } from "../model/effects.js";
import type { Warning } from "../model/errors.js";
import type {
  Assignment,
  Network,
  NetworkEvent,
  Observable,
  Reaction,
  Variable,
} from "../model/network.js";
import type { Histogram } from "../numerics/statistics/histogram.js";
import type { Moments } from "../numerics/statistics/moments.js";
import type { CompletedRanges } from "./batching/completed-ranges.js";
import type { Task } from "./batching/runner.js";

/** A stored name, and the form of the value if it is a record, or a list or a map of records. */
type Field = string | readonly [name: string, form: AnyForm];
type AnyForm = { readonly [field: string]: Field };

export type StoredForm<Value> = { readonly [Name in keyof Value]-?: Field };

/**
 * By stored name, the fields that follow from the rest of their job. Keys leave them out, and so
 * stay what they were before these fields existed.
 */
export const DERIVED_FIELDS = [
  "rounding",
  "ungatedLaw",
  "counter",
  "onlyWatches",
  "factors",
  "relatedSets",
];

const change: StoredForm<Change> = { species: "species", amount: "amount" };
const variable: StoredForm<Variable> = {
  name: "name",
  rate: "rate",
  isKept: "isKept",
  isDrawn: "isDrawn",
};
const observable: StoredForm<Observable> = { name: "name", value: "value", factors: "factors" };
const assignment: StoredForm<Assignment> = { target: "target", value: "value", factor: "factor" };

const draw: StoredForm<Draw> = {
  distribution: "distribution",
  operands: "operands",
  target: "target",
};
const drawnChange: StoredForm<DrawnChange> = { species: "species", amount: "amount", mean: "mean" };
const burst: StoredForm<Burst> = { draws: ["draws", draw], products: ["products", drawnChange] };
const eventDraws: StoredForm<EventDraws> = {
  stream: "stream",
  atTrigger: ["atTrigger", draw],
  forPriority: ["forPriority", draw],
  atExecution: ["atExecution", draw],
};

const delay: StoredForm<ReactionDelay> = {
  duration: "duration",
  onStart: ["onStart", change],
  onFinish: ["onFinish", change],
  draws: ["draws", draw],
};

const reaction: StoredForm<Reaction> = {
  name: "name",
  law: "law",
  propensity: "propensity",
  ungatedLaw: "ungatedLaw",
  counter: "counter",
  traffic: "traffic",
  reactants: ["reactants", change],
  changes: ["changes", change],
  delay: ["delay", delay],
  voxel: "voxel",
  bursts: ["bursts", burst],
};

const event: StoredForm<NetworkEvent> = {
  name: "name",
  trigger: "trigger",
  initialValue: "initialValue",
  persistent: "persistent",
  useValuesFromTriggerTime: "useValuesFromTriggerTime",
  delay: "delay",
  priority: "priority",
  assignments: ["assignments", assignment],
  onlyWatches: "onlyWatches",
  comesLast: "comesLast",
  rounding: "rounding",
  draws: ["draws", eventDraws],
};

export const networkForm: StoredForm<Network> = {
  species: "species",
  variables: ["variables", variable],
  parameters: "parameters",
  reactions: ["reactions", reaction],
  events: ["events", event],
  observables: ["observables", observable],
};

export const warningForm: StoredForm<Warning> = { code: "code", message: "message" };

const draws: StoredForm<Draws> = {
  model: "model",
  options: "options",
  laws: "laws",
  varied: "varied",
  isPaired: "isPaired",
  copyVariables: "copyVariables",
};
const extras: StoredForm<Extras> = {
  samples: "samples",
  histograms: "histograms",
  averageFrom: "averageFrom",
};
const points: StoredForm<Points> = {
  size: "size",
  commonNumbers: "commonNumbers",
  isolatesRefusals: "isolatesRefusals",
};

export const jobForm: StoredForm<Job> = {
  network: ["network", networkForm],
  kernel: "kernel",
  times: "times",
  parameterSets: "rows",
  replicatesPerSet: "unitsPerRow",
  firstSet: "firstRow",
  relatedSets: "relatedSets",
  draws: ["draws", draws],
  points: ["points", points],
  seed: "seed",
  stream: "stream",
  maxSteps: "maxSteps",
  cutFlag: "cutFlag",
  record: "record",
  extras: ["extras", extras],
};

export const taskForm: StoredForm<Task> = {
  job: ["job", jobForm],
  first: "first",
  count: "count",
  weight: "weight",
};

export const momentsForm: StoredForm<Moments> = {
  first: "first",
  count: "count",
  mean: "mean",
  squares: "squares",
  cubes: "cubes",
  fourths: "fourths",
};

const histogram: StoredForm<Histogram> = {
  values: "values",
  counts: "counts",
  bits: "bits",
  isWhole: "isWhole",
  undefinedCount: "undefinedCount",
};

const computed: StoredForm<ComputedDistribution> = {
  variance: "variance",
  covariance: "covariance",
  distribution: ["distribution", { values: "values", probabilities: "probabilities" }],
  missing: "missing",
  accuracy: [
    "accuracy",
    { lost: "lost", steppingError: "steppingError", extent: "extent", peakRates: "peakRates" },
  ],
};

const statistics: StoredForm<Statistics> = {
  moments: ["moments", momentsForm],
  histograms: ["histograms", histogram],
  averages: ["averages", momentsForm],
  distributions: ["laws", computed],
};

export const talliesForm: StoredForm<Tallies> = {
  steps: "steps",
  clamped: "clamped",
  rejected: "rejected",
  bounded: "bounded",
  exact: "exact",
  solverSteps: "solverSteps",
  rounded: "rounded",
  divergence: "divergence",
};

const samples: StoredForm<Samples> = { first: "first", values: "values" };
const point: StoredForm<PointSummary> = { ...statistics, size: "size", failure: "failure" };

const summary: StoredForm<Summary> = {
  ...statistics,
  tallies: ["tallies", talliesForm],
  samples: ["samples", samples],
  points: ["points", point],
};

export const completedForm: StoredForm<CompletedRanges> = {
  done: "done",
  summary: ["summary", summary],
};

/** A record that several others share is converted once, and stays shared. */
function converted(root: unknown, rootForm: AnyForm, isWriting: boolean): unknown {
  const known = new Map<object, object>();
  function convert(value: unknown, form: AnyForm): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((each) => convert(each, form));
    if (value instanceof Map)
      return new Map([...value].map(([key, each]) => [key, convert(each, form)]));
    if (known.has(value)) return known.get(value);
    const record: Record<string, unknown> = {};
    for (const [own, field] of Object.entries(form)) {
      const [stored, inner] = typeof field === "string" ? [field] : field;
      const found = (value as Record<string, unknown>)[isWriting ? own : stored];
      if (found !== undefined)
        record[isWriting ? stored : own] = inner ? convert(found, inner) : found;
    }
    known.set(value, record);
    return record;
  }
  return convert(root, rootForm);
}

export function toStored<Value>(value: Value, form: StoredForm<Value>): unknown {
  return converted(value, form, true);
}

export function fromStored<Value>(stored: unknown, form: StoredForm<Value>): Value {
  return converted(stored, form, false) as Value;
}
