import type { Feature } from "../model/analysis/features.js";
import type { BackendName } from "../backends/contract.js";
import type { PathKernel } from "./kernels.js";
import type { OptionTable, Settings } from "../options/table.js";

/** The features that something honours on each backend. It does not run on one that is left out. */
export type Support = Partial<Record<BackendName, readonly Feature[]>>;

export interface MethodDefinition<Table extends OptionTable = OptionTable> {
  name: string;
  family: "exact" | "explicit leap" | "stiff leap" | "mixed" | "without sampling";
  /** One line on what it does and when it wins. */
  summary: string;
  paper: string;
  /** Where its mean departs from that of the master equation: "none" for an exact method. */
  bias: string;
  /** Whether the sd of a species in a reversible pair comes out too low. */
  dampsNoise?: boolean;
  amounts: "whole" | "real";
  /** It computes its answer once, and draws no paths. */
  deterministic?: boolean;
  options: Table;
  support: Support;
  /** Takes the place of `support` where these settings narrow it. */
  supportWith?(settings: Settings<Table>): Support;
  kernel(settings: Settings<Table>, until: number): PathKernel;
}

/** Ties an entry's functions to the types of its options. */
export function defineMethod<Table extends OptionTable>(
  method: MethodDefinition<Table>,
): MethodDefinition<Table> {
  return method;
}
