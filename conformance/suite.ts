/** A figure from a paper, beside ours. */
export interface Comparison {
  /** Such as "Anderson and Higham 2012, table 4". */
  source: string;
  what: string;
  /** As the paper prints it, with its error if it gives one. */
  published: string;
  ours: number;
  standardError?: number;
  passed: boolean;
}

export interface Verdict {
  /** What went wrong. The case passes if there is nothing here and every comparison passes. */
  misses?: string[];
  comparisons?: Comparison[];
  /** What a reader should know about a case that passes. */
  note?: string;
}

export interface Case {
  name: string;
  /** An error that it throws is a miss. */
  run: () => Promise<Verdict>;
}

export interface Suite {
  name: string;
  /** `publicFolder` holds the public models and test suites. */
  cases: (publicFolder: string) => Case[];
}

export const backends = ["cpu", "gpu", "wasm"] as const;

export interface Draw {
  paths: number;
  seed: number;
}

/** A statistical miss is run again once, with the next seed and four times the paths. */
export function drawsOf(paths: number): [first: Draw, second: Draw] {
  return [
    { paths, seed: 1 },
    { paths: 4 * paths, seed: 2 },
  ];
}
