// The layout of a kernel's memory, which the printer and the runtime share. After the reserved words
// and the literals comes a block for each vector of four lanes. A block is a row of cells, and a cell
// holds one value for each of those lanes.

/** A kernel steps this many vectors in turn, so that one's arithmetic fills another's waits. */
export const VECTORS = 4;
export const LANES = 4 * VECTORS;

/** The reserved words: the address of the first block, that after the last in use, and a block's bytes. */
export const RESERVED = { start: 0, end: 1, stride: 2 } as const;

/** The cells that every kernel has, as words from the start of a block. */
export const CELLS = {
  /** In f64: how long the lane may go on from the host's last stop, and how much of that has passed. */
  limit: 0,
  passed: 8,
  /** In f64, on the same clock: the next output that the lane does not stop for, and the start of the last burst. */
  output: 16,
  burstStart: 24,
  /** The kernel clears the first where the host is needed, and sets the second at the limit. */
  isGoing: 32,
  hasArrived: 36,
  failure: 40,
  /** The steps and refused candidates after which the host must look at the step limit. */
  allowance: 44,
  /** For a fixed step: the leaps that lead to the limit. */
  leapsLeft: 48,
  leapLength: 52,
  /** Where the host's last stop lies in the panel of the smooth signals, from -1 to 1, and the panel's length. */
  place: 56,
  panelLength: 60,
  /** See src/backends/divergence.ts. */
  divergence: 64,
  /** Four cells. */
  generator: 68,
  steps: 84,
  /** Candidates that thinning refused. */
  refused: 88,
  clamped: 92,
  rejected: 96,
  exact: 100,
  /** 1 more than the index of a reaction that has just fired, and whose delay or burst is for the host. */
  started: 104,
} as const;

export const FIXED_WORDS = 108;

export const FAILURES = {
  none: 0,
  badPropensity: 1,
  outOfRange: 2,
  lostDigits: 3,
  /** No fault, unless the host finds the path past its limit. */
  allowanceSpent: 4,
} as const;

/**
 * An exact path need not stop at an output. Its kernel notes the time of each step of a burst, since the
 * burst's start, and the observed counts before the step. Each is the first cell of an array.
 */
export interface TraceLayout {
  steps: number;
  elapsed: number;
  counts: { species: number; word: number }[];
  /** If every observable is a count, the first cell of each one's notes. */
  entries?: number[];
}

/** The cells of one path of a lane. */
export interface PathLayout {
  /** By species. */
  counts: number[];
  /** The variables that the kernel reads, signals among them. */
  variables: { index: number; word: number }[];
  /** The last value of each trigger that a firing can change. */
  triggers: { event: number; word: number }[];
}

/** Cells that the host fills from a table, with a row of words for each stop or parameter set. */
export interface CellTable {
  cells: Int32Array;
  rows: Int32Array;
}
