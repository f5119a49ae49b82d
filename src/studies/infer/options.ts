// The options of `infer` that do not belong to one sampler.
import type { DataSet } from "../../formats/data.js";
import { namedNumbers, numberList, oneOf, whole, textWhere } from "../../options/kinds.js";
import type { Kind } from "../../options/table.js";
import { goalOptions } from "../sampling/goal.js";
import { modelOptions, runOptions, isRecord } from "../setup/options.js";
import { NOISE } from "./problem/index.js";
import { samplers } from "./samplers/index.js";

function isDataSet(value: unknown): value is DataSet {
  const { times, columns, conditions = {}, timeUnit = "" } = (value ?? {}) as Partial<DataSet>;
  if (!Array.isArray(times) || typeof columns !== "object" || columns === null) return false;
  const isColumn = (values: unknown): boolean =>
    Array.isArray(values) &&
    values.length === times.length &&
    values.every((each) => each === null || Number.isFinite(each));
  const rises = times.every(
    (time, at) => Number.isFinite(time) && time >= 0 && !(time <= times[at - 1]),
  );
  return (
    rises &&
    typeof timeUnit === "string" &&
    Object.values(columns).every(isColumn) &&
    namedNumbers.accepts(conditions)
  );
}

const data: Kind<DataSet | readonly DataSet[]> = {
  expected:
    "data from loadData or parseData: rising times, and columns of as many numbers or nulls",
  accepts: (value): value is DataSet[] =>
    [value].flat().length > 0 && [value].flat().every(isDataSet),
  fromTexts: (texts) => texts,
  repeatable: true,
};

const prior: Kind<Readonly<Record<string, string>>> = {
  ...namedNumbers,
  expected: "names with a distribution each, such as k=uniform(0,2)",
  accepts: (value): value is Record<string, string> =>
    isRecord(value) && Object.values(value).every((text) => typeof text === "string"),
};

const noise = textWhere("none, poisson or gaussian(SD)", (text) => NOISE.test(text));

const names = samplers.map(({ name }) => name);

export const ownOptions = {
  data: {
    placeholder: "FILE",
    help: "a table of times and measured formulas; FILE@k=1,S=50 gives it conditions of its own",
    kind: data,
  },
  prior: {
    placeholder: "NAME=LAW",
    help: "an unknown and its prior: uniform, loguniform, normal, lognormal or gamma",
    kind: prior,
  },
  noise: {
    placeholder: "LAW",
    help: "the measurements' noise: none, poisson, gaussian(2), or gaussian(NAME) with a prior",
    kind: noise,
    fallback: "none",
  },
  sampler: {
    placeholder: "NAME",
    help: `auto, which uses a likelihood where it can, or ${names.join(", ")}`,
    kind: oneOf(["auto", ...names]),
    fallback: "auto",
  },
  samples: {
    placeholder: "N",
    help: "how many samples, over all chains; default: by sampler",
    kind: whole(2, 1e7),
  },
  quantiles: {
    placeholder: "LIST",
    help: "the quantiles to report",
    kind: numberList("a list of numbers from 0 to 1", (values) =>
      values.every((value) => value >= 0 && value <= 1),
    ),
    fallback: [0.025, 0.5, 0.975],
  },
  budget: { ...goalOptions.budget, help: "the most steps to spend in all", fallback: 1e12 },
  maxSteps: {
    ...runOptions.maxSteps,
    help: "a longer path is cut, and counts as a miss",
    fallback: 1e7,
  },
};

export const inferenceOptions = { ...modelOptions, ...runOptions, ...ownOptions };
