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
