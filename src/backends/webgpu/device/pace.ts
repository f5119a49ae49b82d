// Keeps each round trip short, by a budget of steps that follows the measured speed.
import type { GpuProgram } from "../printer/gpu-program.js";
import { Packing } from "./packing.js";

/** A watchdog ends a dispatch after about two seconds, and a cancelled run waits for its last. */
const DISPATCH_SECONDS = 0.15;

/** A step's cost per unit of effort, on the slowest kind of adapter that is in common use. */
const ASSUMED_SECONDS = 1e-9;

/** A device works on many lanes at once, so fewer lanes than this are taken to cost as much as this many. */
const ASSUMED_LANES = 1024;

const LEAST_BUDGET = 16;
const MOST_BUDGET = 2 ** 20;
const MOST_GROWTH = 4;

/** Chooses how many steps a lane may take in one round trip. No result depends on it. */
export class Pace {
  readonly packing = new Packing();
  /** As last measured with every lane at work. */
  private secondsPerStep: number;
  private measuredLanes = ASSUMED_LANES;

  constructor({ recipe, network }: GpuProgram) {
    const effort = recipe.effort * network.reactions.length + network.source.species.length;
    this.secondsPerStep = ASSUMED_SECONDS * effort;
  }

  /** Fewer lanes than were measured may take just as long, since they leave the device idle. */
  firstBudget(lanes: number): number {
    return budgetFor(this.secondsPerStep, Math.max(lanes, this.measuredLanes));
  }

  /** Finished lanes idle, which makes a step of the others seem to cost more, so only a full dispatch is remembered. */
  nextBudget(last: Dispatched, lanes: number): number {
    // An unfinished lane has spent its budget, if only on outputs.
    const secondsPerStep = last.seconds / Math.max(last.steps, last.lanes, lanes * last.budget);
    if (last.isFull) {
      this.secondsPerStep = Math.max(secondsPerStep, this.secondsPerStep / 16);
      this.measuredLanes = last.lanes;
    }
    // The lanes that are left may take as long for a step as all did.
    const asMany = Math.max(lanes, last.lanes / 2);
    return Math.min(budgetFor(secondsPerStep, asMany), MOST_GROWTH * last.budget);
  }
}

export interface Dispatched {
  budget: number;
  lanes: number;
  isFull: boolean;
  steps: number;
  seconds: number;
}

function budgetFor(secondsPerStep: number, lanes: number): number {
  const budget = Math.floor(DISPATCH_SECONDS / (secondsPerStep * Math.max(lanes, 1)));
  return Math.max(LEAST_BUDGET, Math.min(budget, MOST_BUDGET));
}
