/** The base of every error that manyleap raises on purpose. Its message names cause and remedy. */
export class ManyleapError extends Error {
  override name = "ManyleapError";
}

/** The model cannot be read, or means nothing that can be simulated. */
export class ModelError extends ManyleapError {
  override name = "ModelError";
}

/** An option is missing, malformed or at odds with another. */
export class OptionError extends ManyleapError {
  override name = "OptionError";
}

/** The model is sound, but the chosen method or backend cannot honour it. */
export class RefusalError extends ManyleapError {
  override name = "RefusalError";
}

/** A value lies beyond what 32-bit lanes hold. The CPU backend may still run the study. */
export class GpuRangeError extends RefusalError {
  override name = "GpuRangeError";
}

/** The run began and could not finish: a step limit, an exploding population, a lost device. */
export class RunError extends ManyleapError {
  override name = "RunError";
}

/** Something that the user should know about a result that is still valid. */
export interface Warning {
  /** A stable kebab-case label, for scripts. */
  code: string;
  message: string;
}
