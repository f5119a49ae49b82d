import { parseModel, RefusalError, simulate } from "../../src/node/index.js";
import { optionsOf, type Variant } from "./methods.js";
import type { Pitfall } from "./pitfalls.js";

export interface Trial {
  pitfall: Pitfall;
  variant: Variant;
  backend: "cpu" | "gpu" | "wasm";
}

/** A leap keeps its bias, which at these steps is below this share of an answer, or of 1. */
const LEAP_BIAS = 0.05;

function takesFixedStep({ method }: Variant): boolean {
  return method.family !== "exact" && !("epsilon" in method.options);
}

export function canTry({ pitfall, variant, backend }: Trial): boolean {
  const lacksStep = takesFixedStep(variant) && pitfall.step === undefined;
  return backend in variant.method.support && !lacksStep;
}

/** About how many steps a path takes. */
export function stepsOf({ pitfall, variant }: Trial): number {
  const horizon = Math.max(...pitfall.grids[0]);
  const leaps = takesFixedStep(variant) ? horizon / (pitfall.step ?? NaN) : 0;
  return 10 + Math.max(leaps, pitfall.events);
}

/** Observables with the mean that each should have at a time. */
function expectationsOf({ pitfall, variant }: Trial, times: number[]): [string, number, number][] {
  const isBlind = pitfall.isDiscrete && variant.hasRealCounts;
  const answers = pitfall.answers.filter(([, time]) => !isBlind && times.includes(time));
  return answers.flatMap(([name, time, mean, variance]): [string, number, number][] => [
    [name, time, mean],
    ...(variance && !variant.method.dampsNoise
      ? [[`(${name} - ${mean})^2`, time, variance] as [string, number, number]]
      : []),
  ]);
}

async function scoresOnGrid(trial: Trial, times: number[], draw: object): Promise<number[]> {
  const { pitfall, variant, backend } = trial;
  const { invariants = [] } = pitfall;
  const expectations = expectationsOf(trial, times);
  const { observables } = await simulate(parseModel(pitfall.model), {
    ...optionsOf(variant, { step: pitfall.step ?? NaN, epsilon: 0.02 }),
    ...draw,
    method: variant.method.name,
    observe: [...expectations.map(([name]) => name), ...invariants, "0"],
    times,
    backend,
    threads: 1,
  });
  const bias = variant.method.family === "exact" ? 1e-9 : LEAP_BIAS;
  const scores = expectations.map(([, time, expected], at) => {
    const { mean, standardError } = observables[at];
    const gap = Math.abs((mean[times.indexOf(time)] ?? NaN) - expected);
    const beyond = gap - bias * Math.max(1, Math.abs(expected));
    return beyond <= 0 ? 0 : beyond / (standardError[times.indexOf(time)] ?? NaN);
  });
  const conditions = observables.slice(expectations.length, -1).flatMap(({ mean }) => mean);
  return [...scores, conditions.every((share) => share === 1) ? 0 : Infinity];
}

/** How far each answer is off, in standard errors. A refusal is right, unless it is `direct`'s. */
export async function scoresOf(trial: Trial, draw: { paths: number; seed: number }) {
  const { pitfall, variant, backend } = trial;
  const mustRefuse = backend !== "cpu" && pitfall.isBeyond32Bits;
  try {
    const scores = [];
    for (const times of pitfall.grids) scores.push(...(await scoresOnGrid(trial, times, draw)));
    return mustRefuse ? [Infinity] : scores;
  } catch (error) {
    const mayRefuse = mustRefuse || variant.method.name !== "direct";
    if (error instanceof RefusalError && mayRefuse) return [0];
    throw error;
  }
}
