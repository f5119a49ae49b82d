// Whether an explicit leap is stable, judged along one pilot path on the CPU.
import type { Job } from "../backends/contract.js";
import { jacobianTermsOf } from "../model/analysis/kinetics/couplings.js";
import { partialDerivativesOf } from "../model/analysis/kinetics/rate-laws.js";
import type { Warning } from "../model/errors.js";
import { evaluator, type Scope, slot } from "../model/expression.js";
import { type Network, ownLawOf, startingScope } from "../model/network.js";
import { significant } from "../model/wording.js";
import { spectralRadius } from "../numerics/linear-algebra/spectral-radius.js";
import { probe, PROBE_STREAMS } from "./probe.js";
import { definitionOf } from "../methods/index.js";

/** The pilot's bounds, in steps times reactions and in states times reactions. */
const MOST_PILOT_WORK = 400_000;
const MOST_STATE_WORK = 20_000;
const MOST_STATES = 16;

function watchingState(network: Network): Network {
  const values = [
    ...network.species.map((_, at) => slot("species", at)),
    ...network.variables.map((_, at) => slot("variable", at)),
  ];
  return { ...network, observables: values.map((value) => ({ name: "", value })) };
}

/** The start, and as many later states as a small budget reaches. */
async function pilotStates(job: Job, step: number, signal?: AbortSignal): Promise<Scope[]> {
  const { network, parameterSets, seed } = job;
  const start = startingScope(network, parameterSets);
  const size = Math.max(1, network.reactions.length);
  const maxSteps = Math.floor(MOST_PILOT_WORK / size);
  const leaps = Math.min(Math.floor(job.times[job.times.length - 1] / step), maxSteps >> 1);
  const count = Math.min(leaps, MOST_STATES, Math.floor(MOST_STATE_WORK / size));
  if (count === 0) return [start];
  const times = Array.from(
    { length: count },
    (_, at) => step * Math.round((leaps * (at + 1)) / count),
  );
  const given = {
    kernel: job.kernel,
    times,
    parameterSets,
    seed,
    stream: PROBE_STREAMS.stability,
    maxSteps,
  };
  const pilot: Job = { ...given, network: watchingState(network), record: "samples" };
  const path = (await probe(pilot, 1, { signal }))?.paths[0];
  if (!path) return [start];
  const later = times.map((time, at): Scope => {
    const species = path.subarray(at * pilot.network.observables.length);
    return { ...start, time, species, variable: species.subarray(network.species.length) };
  });
  return [start, ...later];
}

/** For a state and the time for which each rate is frozen: that time over the fastest time scale. */
function stiffnessOf(network: Network): (scope: Scope, times: number[]) => number {
  const { reactions, species } = network;
  const derivatives = partialDerivativesOf(reactions.map(ownLawOf));
  const terms = jacobianTermsOf(derivatives, reactions);
  const rows = Int32Array.from(terms, ({ row }) => row);
  const columns = Int32Array.from(terms, ({ column }) => column);
  return (scope, times) => {
    const evaluate = evaluator(scope);
    const values = derivatives.map(({ reaction, value }) => times[reaction] * evaluate(value));
    const entries = Float64Array.from(terms, ({ derivative, amount }) =>
      Number.isFinite(values[derivative]) ? amount * values[derivative] : 0,
    );
    return spectralRadius({ rows, columns, entries }, species.length);
  };
}

/** An explicit leap is unstable once it is twice the fastest time scale (Rathinam et al. 2003). */
export async function stabilityWarnings(job: Job, signal?: AbortSignal): Promise<Warning[]> {
  const { kernel, network } = job;
  const definition = definitionOf(kernel);
  const step = definition.explicitStep?.(kernel);
  if (step === undefined) return [];
  const stiffness = stiffnessOf(network);
  for (const scope of await pilotStates(job, step, signal)) {
    const frozen = definition.frozenTimes?.(kernel, network, scope.species);
    const ratio = stiffness(scope, frozen ?? network.reactions.map(() => step));
    if (ratio < 2) continue;
    const message =
      `The step is unstable for this model: at time ${significant(scope.time, 6)} it is ` +
      `${significant(ratio)} times the fastest time scale, and must be well below 2. ` +
      `Take a smaller step, or use --method adaptive-tau or integral-tau.`;
    return [{ code: "unstable-step", message }];
  }
  return [];
}

/** At this share of its time scale, an explicit leap makes a species' sd 15% too large. */
const INFLATING_SHARE = 0.5;

/**
 * Near a steady state of large counts, nothing changes by ε in many time scales. So a leap that
 * chooses its steps by ε takes them too long, and the noise grows (Cao, Petzold, Rathinam and
 * Gillespie 2004). `step` is the mean length of the run's steps.
 */
export async function inflatedNoiseWarnings(
  job: Job,
  step: number,
  signal?: AbortSignal,
): Promise<Warning[]> {
  const { network } = job;
  const states = await pilotStates(job, step, signal);
  if (states.length < 2) return [];
  const scope = states[states.length - 1];
  const evaluate = evaluator(scope);
  // A reaction that fires a few times in a step at most is taken in exact steps, or has died out.
  const frozen = network.reactions.map(({ propensity }) =>
    step * evaluate(propensity) > 100 ? step : 0,
  );
  const ratio = stiffnessOf(network)(scope, frozen);
  if (!(ratio > INFLATING_SHARE)) return [];
  const message =
    `The leaps were ${significant(ratio, 2)} times the fastest time scale on average, which makes ` +
    `the sd of the fastest species too large. Use --method tau --step ${significant((0.1 * step) / ratio, 1)}, ` +
    `or for longer steps trapezoidal-tau.`;
  return [{ code: "inflated-noise", message }];
}
