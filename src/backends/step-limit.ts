// What to tell of a run that reached --max-steps. The remedy depends on what a step of its kernel is.
import { RunError } from "../model/errors.js";
import type { Job } from "./contract.js";
import { short } from "./failures.js";

const RAISE = "Raise --max-steps";

/** Kernels of exact paths that only an estimator runs, with no leaping form. */
const OWN_EXACT_PATHS = ["weighted", "antithetic", "shared-noise", "likelihood-ratio", "pathwise"];

function remedyFor({ kernel, network }: Job): string {
  const or = (other: string): string => `${RAISE}, shorten the horizon, or ${other}.`;
  switch (kernel.name) {
    case "ode":
    case "lna":
      return or("raise --relative-tolerance");
    case "fsp":
      return or("draw paths with --method direct");
    case "hybrid":
      return or("take a longer --step and a lower --band");
    case "d-leap":
      return or(kernel.step === undefined ? "raise --epsilon" : "take a longer --step");
    case "exact-pair":
    case "adaptive-exact-pair":
      return or("estimate from the paths of a leaping method, with --estimator monte-carlo");
  }
  if ("epsilon" in kernel) return or("raise --epsilon");
  if ("grid" in kernel) return or("take longer steps");
  const mayLeap = !network.variables.some(({ rate }) => rate) && !("control" in kernel);
  if (!mayLeap || [...OWN_EXACT_PATHS, "slow-scale"].includes(kernel.name)) {
    return `${RAISE}, or shorten the horizon.`;
  }
  const hasDelays = network.reactions.some(({ delay }) => delay);
  return or(hasDelays ? "leap with --method d-leap" : "use a leaping method");
}

export function stepLimit(job: Job, time: number): RunError {
  const steps = `more than ${job.maxSteps} steps`;
  const took: Partial<Record<Job["kernel"]["name"], string>> = {
    ode: `The solver took ${steps}`,
    fsp: `The master equation took ${steps}, counting one for each state at each jump,`,
  };
  const cause = took[job.kernel.name] ?? `A path took ${steps}`;
  return new RunError(`${cause} and had only reached time ${short(time)}. ${remedyFor(job)}`);
}

export function idleLimit({ maxSteps }: Job, time: number): RunError {
  return new RunError(
    `A path stopped more than ${maxSteps} times without a step, for events or for rates that vary ` +
      `with time, and had only reached time ${short(time)}. Check how fast those are, raise ` +
      `--max-steps, or shorten the horizon.`,
  );
}
