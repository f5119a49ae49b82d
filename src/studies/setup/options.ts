// The options that several commands share.
import type { RunControl } from "../../execution/session.js";
import { catalogue, type MethodOptions } from "../../methods/index.js";
import { limits } from "../../model/limits.js";
import type { Model } from "../../model/model.js";
import { areRising, formulas, numberList, oneOf, positive, whole } from "../../options/kinds.js";
import type { Given, Kind, Option } from "../../options/table.js";
import { assignments } from "./assignments.js";
import { inputOptions } from "./inputs.js";
import { spaceOptions } from "./space.js";
import { allBackends } from "../../backends/index.js";

const MOST_TIMES = limits.outputTimes;

function isTimeGrid(times: readonly number[]): boolean {
  return areRising(times) && times.length <= MOST_TIMES && times[times.length - 1] > 0;
}

const scale: Kind<number | "auto"> = {
  ...positive,
  expected: `${positive.expected}, or auto`,
  accepts: (value): value is number | "auto" => value === "auto" || positive.accepts(value),
};

/** The scale of a study. `auto` has become a number before any study sees its options. */
export function scaleOf({
  moleculesPerUnit,
}: {
  moleculesPerUnit?: number | "auto";
}): number | undefined {
  return moleculesPerUnit === "auto" ? undefined : moleculesPerUnit;
}

/** What other simulators call the methods. */
const synonyms = {
  ssa: "auto",
  exact: "auto",
  gillespie: "direct",
  "tau-leaping": "adaptive-tau",
  "tau-leap": "adaptive-tau",
  cle: "langevin",
  deterministic: "ode",
};

export const modelOptions = {
  set: {
    placeholder: "NAME=VALUE",
    help:
      "change a parameter, an initial amount (S=) or a concentration ([S]=); " +
      "with a distribution, such as lognormal(0,0.2), each path draws its own",
    kind: assignments,
  },
  moleculesPerUnit: {
    placeholder: "N",
    help: "how many molecules make one unit of the model's substance; auto follows its units, or resolves its amounts",
    kind: scale,
  },
  netRates: {
    placeholder: "HOW",
    help: "where a rate law is negative: refuse (the default), or reverse, which fires the reaction backwards",
    kind: oneOf(["refuse", "reverse"]),
  },
  ...inputOptions,
  ...spaceOptions,
};

export const outputOptions = {
  until: { placeholder: "T", help: "the time at which a path ends", kind: positive },
  points: {
    placeholder: "N",
    help: "report at N even times from 0 to T",
    kind: whole(2, MOST_TIMES),
  },
  times: {
    placeholder: "LIST",
    help: "report at these times, such as 0,1,5; --until is then optional",
    kind: numberList("a list of rising times, none below 0 and the last above it", isTimeGrid),
  },
  observe: {
    placeholder: "FORMULA",
    help: "what to report: S is an amount, [S] a concentration, and peak, trough, integral and change follow the path; default: every species",
    kind: formulas,
  },
};

export const runOptions = {
  method: {
    placeholder: "NAME",
    help: "how paths are drawn; auto is exact, and `manyleap methods` lists the rest",
    kind: { ...oneOf(["auto", ...catalogue.map(({ name }) => name)]), synonyms },
    fallback: "auto",
  },
  backend: {
    placeholder: "NAME",
    help: "auto; cpu (64 bits); or wasm (the CPU's vector units) or gpu (any WebGPU adapter), which never fall back",
    kind: oneOf(["auto", ...allBackends]),
    fallback: "auto" as const,
  },
  seed: {
    placeholder: "S",
    help: "makes the run repeatable; default: drawn, and reported",
    kind: whole(0),
  },
  threads: {
    placeholder: "N",
    help: "CPU workers; default: one for each core",
    kind: whole(1, 1024),
    incidental: true,
  },
  maxSteps: {
    placeholder: "N",
    help: "the most steps that one path may take",
    kind: whole(1),
    fallback: 1e9,
  },
};

export const sharedOptions = { ...outputOptions, ...modelOptions, ...runOptions };

/** What a caller may give a study whose own options are `Table`. */
export type StudyOptions<Table> = Given<Table & typeof sharedOptions> & MethodOptions & RunControl;

/** An option that picks one of `names`. */
export function choiceOption<Name extends string>(
  names: readonly Name[],
  fallback: NoInfer<Name>,
): Option<Name> & { fallback: Name } {
  return { placeholder: "NAME", help: `one of ${names.join(", ")}`, kind: oneOf(names), fallback };
}

/** An object with at least one field. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  return isObject && Object.keys(value).length > 0;
}

export function isModel(value: unknown): value is Model {
  return typeof value === "object" && value !== null && "quantities" in value;
}
