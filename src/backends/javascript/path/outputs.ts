// The outputs of the replicate under way.

/** A method may fill in those that it passes within a time window: see `Stepper.recordsInPassing`. */
export interface Outputs {
  readonly times: Float64Array;
  /** By time, and then by observable. */
  readonly entries: Float64Array;
  /** The first output that has not been recorded. */
  next: number;
  /** The output at which the driver is aiming, and which it records itself. */
  target: number;
}

/** For a caller that observes the paths itself. */
export function noOutputs(): Outputs {
  return { times: new Float64Array(0), entries: new Float64Array(0), next: 0, target: 0 };
}
