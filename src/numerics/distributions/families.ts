// The families of distributions that a model can draw from: those of SBML's `distrib` package (Smith
// and others 2020), with the geometric and the negative binomial. variates.ts adds truncation.
import type { RandomStream } from "../random/stream.js";
import { binomial } from "./binomial.js";
import { gamma, gammaTails } from "./gamma.js";
import { normalTails } from "./normal.js";
import { poisson } from "./poisson.js";

/** The chances of a value below and above a point. Each keeps its digits when it is small. */
export type Tails = [below: number, above: number];

/** Its functions take the family's one or two parameters last. */
export interface DistributionFamily {
  parameters: readonly string[];
  /** What `accepts` asks beyond finite parameters, in words. */
  demand: string;
  accepts(first: number, second: number): boolean;
  draw(random: RandomStream, first: number, second: number): number;
  /** NaN if it has none. */
  mean(first: number, second: number): number;
  /** Only a continuous family that can be truncated has them. */
  tails?(point: number, first: number, second: number): Tails;
  /** Only for a family on the whole numbers from 0. */
  counts?: {
    /** P(count + 1) / P(count). */
    ratio(count: number, first: number, second: number): number;
    /** Draws the sum of so many independent values. */
    sum(random: RandomStream, terms: number, first: number, second: number): number;
  };
  /** It takes no bounds. */
  isBounded?: boolean;
}

const isChance = (value: number): boolean => value >= 0 && value <= 1;

/** Rounding in a formula, as in a concentration times a volume, may leave a count this far from whole. */
const isCount = (value: number): boolean =>
  value >= 0 && Math.abs(value - Math.round(value)) <= 1e-9 * value;

const tailsAtHazard = (hazard: number): Tails => [-Math.expm1(-hazard), Math.exp(-hazard)];

/** A family that is symmetric about its location. `tail` is the standard one's, from 0 up. */
function symmetric(
  standard: (random: RandomStream) => number,
  tail: (distance: number) => number,
): Omit<DistributionFamily, "parameters" | "demand"> {
  return {
    accepts: (_, scale) => scale >= 0,
    draw: (random, location, scale) => location + scale * standard(random),
    mean: (location) => location,
    tails(point, location, scale) {
      const outer = tail(Math.abs(point - location) / scale || 0);
      return point < location ? [outer, 1 - outer] : [1 - outer, outer];
    },
  };
}

/** A Poisson count whose mean is gamma distributed. */
function negativeBinomial(random: RandomStream, mean: number, size: number): number {
  return mean > 0 ? poisson(random, (gamma(random, size) * mean) / size) : 0;
}

function binomialRatio(count: number, trials: number, chance: number): number {
  return count < trials ? ((trials - count) * chance) / ((count + 1) * (1 - chance)) : 0;
}

const table = {
  normal: {
    parameters: ["mean", "sd"],
    demand: "an sd of 0 or more",
    ...symmetric(
      (random) => random.zigguratNormal(),
      (distance) => normalTails(distance)[1],
    ),
  },
  uniform: {
    parameters: ["min", "max"],
    demand: "min at most max",
    accepts: (min, max) => min <= max,
    draw: (random, min, max) => min + (max - min) * random.uniform(),
    mean: (min, max) => (min + max) / 2,
    isBounded: true,
  },
  bernoulli: {
    parameters: ["p"],
    demand: "p from 0 to 1",
    accepts: isChance,
    draw: (random, chance) => Number(random.uniform() < chance),
    mean: (chance) => chance,
    counts: { ratio: (count, chance) => binomialRatio(count, 1, chance), sum: binomial },
    isBounded: true,
  },
  binomial: {
    parameters: ["n", "p"],
    demand: "a whole n of 0 or more, and p from 0 to 1",
    accepts: (trials, chance) => isCount(trials) && isChance(chance),
    draw: (random, trials, chance) => binomial(random, Math.round(trials), chance),
    mean: (trials, chance) => Math.round(trials) * chance,
    counts: {
      ratio: (count, trials, chance) => binomialRatio(count, Math.round(trials), chance),
      sum: (random, terms, trials, chance) => binomial(random, terms * Math.round(trials), chance),
    },
  },
  cauchy: {
    parameters: ["location", "scale"],
    demand: "a scale of 0 or more",
    ...symmetric(
      (random) => Math.tan(Math.PI * (random.uniform() - 0.5)),
      (distance) => Math.atan2(1, distance) / Math.PI,
    ),
    mean: () => NaN,
  },
  chisquare: {
    parameters: ["degrees of freedom"],
    demand: "degrees of freedom above 0",
    accepts: (freedom) => freedom > 0,
    draw: (random, freedom) => 2 * gamma(random, freedom / 2),
    mean: (freedom) => freedom,
    tails: (point, freedom) => gammaTails(point / 2, freedom / 2),
  },
  exponential: {
    parameters: ["rate"],
    demand: "a rate above 0",
    accepts: (rate) => rate > 0,
    draw: (random, rate) => random.exponential() / rate,
    mean: (rate) => 1 / rate,
    tails: (point, rate) => tailsAtHazard(Math.max(0, point) * rate),
  },
  gamma: {
    parameters: ["shape", "scale"],
    demand: "a shape and a scale above 0",
    accepts: (shape, scale) => shape > 0 && scale > 0,
    draw: (random, shape, scale) => scale * gamma(random, shape),
    mean: (shape, scale) => shape * scale,
    tails: (point, shape, scale) => gammaTails(point / scale, shape),
  },
  laplace: {
    parameters: ["location", "scale"],
    demand: "a scale of 0 or more",
    ...symmetric(
      (random) => (random.signedWord() < 0 ? -1 : 1) * random.exponential(),
      (distance) => Math.exp(-distance) / 2,
    ),
  },
  lognormal: {
    parameters: ["mean of log", "sd of log"],
    demand: "an sd of 0 or more",
    accepts: (_, sd) => sd >= 0,
    draw: (random, mean, sd) => Math.exp(mean + sd * random.zigguratNormal()),
    mean: (mean, sd) => Math.exp(mean + (sd * sd) / 2),
    tails: (point, mean, sd) => normalTails((Math.log(Math.max(0, point)) - mean) / sd || 0),
  },
  poisson: {
    parameters: ["mean"],
    demand: "a mean of 0 or more",
    accepts: (mean) => mean >= 0,
    draw: poisson,
    mean: (mean) => mean,
    counts: {
      ratio: (count, mean) => mean / (count + 1),
      sum: (random, terms, mean) => poisson(random, terms * mean),
    },
  },
  rayleigh: {
    parameters: ["scale"],
    demand: "a scale above 0",
    accepts: (scale) => scale > 0,
    draw: (random, scale) => scale * Math.sqrt(2 * random.exponential()),
    mean: (scale) => scale * Math.sqrt(Math.PI / 2),
    tails: (point, scale) => tailsAtHazard((Math.max(0, point) / scale) ** 2 / 2),
  },
  geometric: {
    parameters: ["p"],
    demand: "p above 0 and at most 1",
    accepts: (chance) => chance > 0 && chance <= 1,
    draw: (random, chance) => Math.floor(random.exponential() / -Math.log1p(-chance)),
    mean: (chance) => (1 - chance) / chance,
    counts: {
      ratio: (_, chance) => 1 - chance,
      sum: (random, terms, chance) =>
        negativeBinomial(random, (terms * (1 - chance)) / chance, terms),
    },
  },
  negbinomial: {
    parameters: ["mean", "size"],
    demand: "a mean of 0 or more, and a size above 0",
    accepts: (mean, size) => mean >= 0 && size > 0,
    draw: negativeBinomial,
    mean: (mean) => mean,
    counts: {
      ratio: (count, mean, size) => ((count + size) * mean) / ((count + 1) * (mean + size)),
      sum: (random, terms, mean, size) => negativeBinomial(random, terms * mean, terms * size),
    },
  },
} satisfies Record<string, DistributionFamily>;

export type DistributionName = keyof typeof table;

export const families: Readonly<Record<DistributionName, DistributionFamily>> = table;
