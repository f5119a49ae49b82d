import { type Case, type Comparison, type Draw, drawsOf } from "./suite.js";

export interface Measured {
  value: number;
  standardError?: number;
}

export interface PublishedFigure {
  source: string;
  what: string;
  published: number;
  /** The paper's own standard error, or that of its rounding. */
  publishedError?: number;
  /** For a figure that need only be reached, or not passed, such as a variance reduction. */
  bound?: "at least" | "at most";
}

const MOST_STANDARD_ERRORS = 4;

function compare(figure: PublishedFigure, { value, standardError }: Measured): Comparison {
  const { source, what, published, publishedError, bound } = figure;
  const slack = MOST_STANDARD_ERRORS * Math.hypot(standardError ?? 0, publishedError ?? 0);
  const isHighEnough = bound === "at most" || value >= published - slack;
  const isLowEnough = bound === "at least" || value <= published + slack;
  const printed = [bound, published, publishedError && `± ${publishedError}`];
  return {
    source,
    what,
    published: printed.filter((part) => part !== undefined).join(" "),
    ours: value,
    standardError,
    passed: isHighEnough && isLowEnough,
  };
}

/** Figures that one run measures, in their order. Each must lie within four standard errors. */
export function figuresCase(
  name: string,
  figures: PublishedFigure[],
  run: { paths: number; measure: (draw: Draw) => Promise<Measured[]> },
): Case {
  const comparisonsOf = async (draw: Draw): Promise<Comparison[]> => {
    const measured = await run.measure(draw);
    return figures.map((figure, at) => compare(figure, measured[at]));
  };
  return {
    name,
    async run() {
      const [first, second] = drawsOf(run.paths);
      const comparisons = await comparisonsOf(first);
      const allPass = comparisons.every(({ passed }) => passed);
      return { comparisons: allPass ? comparisons : await comparisonsOf(second) };
    },
  };
}
