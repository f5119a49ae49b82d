// What the leaping methods have in common. A definition spreads the parts that apply to it.
import type { Support } from "../support.js";
import type { LeapGrid } from "./grid.js";

const eventsAndTime = [
  "timed-events",
  "state-events",
  "time-dependent-rates",
  "smooth-rates",
] as const;

/** A leap gets all of these from its backend's driver. */
export const leapSupport = {
  cpu: [...eventsAndTime, "scheduled-events", "state-switches"],
  gpu: [...eventsAndTime, "smooth-formulas"],
} satisfies Support;

/** A first-order leap on whole counts, which runs on both backends. */
export const leap = {
  bias: "leap",
  order: () => 1,
  amounts: "whole",
  support: leapSupport,
} as const;

/** For a kernel that steps along a `LeapGrid`. */
export const fixedStep = {
  cost: "leap",
  grid: ({ grid }: { grid: LeapGrid }) => grid,
  halved: <Kernel extends { grid: LeapGrid }>(kernel: Kernel): Kernel => ({
    ...kernel,
    grid: { ...kernel.grid, step: kernel.grid.step / 2 },
  }),
  fewerSteps: () => "take longer steps",
} as const;

/** The same, if the step is explicit and so can be unstable. */
export const explicitFixedStep = {
  ...fixedStep,
  explicitStep: ({ grid }: { grid: LeapGrid }) => grid.step,
} as const;

/** For a kernel that chooses each step by ε. Its steps are priced as events, which many of them are. */
export const adaptiveStep = {
  cost: "event",
  halved: <Kernel extends { epsilon: number }>(kernel: Kernel): Kernel => ({
    ...kernel,
    epsilon: kernel.epsilon / 2,
  }),
  fewerSteps: () => "raise --epsilon",
} as const;
