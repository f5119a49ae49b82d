// What the exact methods have in common.
import type { Network } from "../../model/network.js";
import { defineMethod } from "../define.js";
import type { MethodDefinition } from "../definition.js";
import type { Support } from "../support.js";

/** An exact method on the CPU gets all of these from the driver and from `Path`. */
export const exactSupport = {
  cpu: [
    "timed-events",
    "state-events",
    "scheduled-events",
    "time-dependent-rates",
    "delays",
    "rate-rules",
    "smooth-rates",
    "state-switches",
    "drawn-events",
  ],
} satisfies Support;

/** The direct loop also draws at a firing. */
export const directLoopSupport = {
  cpu: [...exactSupport.cpu, "drawn-delays", "bursts"],
} satisfies Support;

/** The advice at the step limit, for a network that some leap can run. */
export function leapInstead(_: unknown, { variables, reactions }: Network): string | undefined {
  if (variables.some(({ rate }) => rate)) return undefined;
  const isDelayed = reactions.some(({ delay }) => delay);
  if (variables.some(({ isDrawn }) => isDrawn))
    return isDelayed ? undefined : "leap with --method tau";
  return isDelayed ? "leap with --method d-leap" : "use a leaping method";
}

export const exact = {
  family: "exact",
  bias: "none",
  order: () => Infinity,
  amounts: "whole",
  support: exactSupport,
  cost: "event",
  fewerSteps: leapInstead,
} as const;

/** An exact method that has no options, and runs on the CPU only. */
export function plainExactMethod<Name extends string>(
  name: Name,
  about: { paper: string; summary: string },
): MethodDefinition<Record<never, never>, { name: Name }> {
  return defineMethod(name, { ...exact, ...about, options: {}, kernel: () => ({}) });
}
