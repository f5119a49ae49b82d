// The parts that all results share. Like the results, these shapes are kept from release to release.
import type { Warning } from "../model/errors.js";

/** Null where a number is undefined, such as the sd of one path. */
export type Figure = number | null;

export type Processor = "cpu" | "gpu";

export interface Envelope<Command extends string> {
  formatVersion: 1;
  command: Command;
  warnings: Warning[];
}

export interface RunRecord {
  version: string;
  method: string;
  backend: Processor;
  device: string;
  seed: number;
  /** Paths, chains and coupled pairs, pilots included. */
  paths: number;
  /** Events and leaps, over all paths. */
  steps: number;
  /** Leaps that ended with a negative count, which was reset to 0. */
  clamped: number;
  /** Leaps that would have done so, and were drawn again at half the length. */
  rejected: number;
  /** Leaps that would have done so, and had some of their firings taken back. */
  bounded: number;
  /** The steps for which a leaping method fell back on exact simulation. */
  exactSteps: number;
  seconds: number;
  /** SHA-256 of the model as it was read. */
  modelHash: string;
  /** With the same model, version and device, these options give the same numbers again. */
  options: Record<string, unknown>;
}

/** How far a mean moved when the step was halved. The bias itself is about twice that. */
export interface BiasShift {
  name: string;
  time: number;
  shift: Figure;
  standardError: Figure;
}
