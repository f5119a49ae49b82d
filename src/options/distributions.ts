// The laws from which a value can be drawn, written as in `uniform(0,2)`.
import { OptionError } from "../model/errors.js";
import { didYouMean } from "../model/wording.js";
import { gamma } from "../numerics/distributions/gamma.js";
import { poisson, poissonLogProbability } from "../numerics/distributions/poisson.js";
import type { RandomStream } from "../numerics/random/stream.js";
import { logGamma } from "../numerics/distributions/student.js";
import { numberOrText } from "./kinds.js";

export interface Distribution {
  /** Its mean or its median. */
  typical: number;
  /** Its least and greatest value, if it has both. */
  bounds?: number[];
  draw(random: RandomStream): number;
  /** -Infinity outside its support. */
  logDensity(value: number): number;
}

interface Family {
  parameters: string[];
  demand: string;
  /** Nothing if the demand is not met. */
  member(first: number, second: number): Distribution | false;
}

function uniform(low: number, high: number): Distribution {
  return {
    typical: (low + high) / 2,
    bounds: [low, high],
    draw: (random) => low + (high - low) * random.uniform(),
    logDensity: (value) => (value >= low && value <= high ? -Math.log(high - low) : -Infinity),
  };
}

function normal(mean: number, sd: number): Distribution {
  return {
    typical: mean,
    draw: (random) => mean + sd * random.normal(),
    logDensity: (value) => -(((value - mean) / sd) ** 2 + Math.log(2 * Math.PI * sd * sd)) / 2,
  };
}

function gammaLaw(shape: number, scale: number): Distribution {
  const constant = logGamma(shape) + shape * Math.log(scale);
  return {
    typical: shape * scale,
    draw: (random) => scale * gamma(random, shape),
    logDensity: (value) =>
      value > 0 ? (shape - 1) * Math.log(value) - value / scale - constant : -Infinity,
  };
}

function poissonLaw(mean: number): Distribution {
  return {
    typical: mean,
    draw: (random) => poisson(random, mean),
    logDensity: (value) =>
      Number.isInteger(value) && value >= 0 ? poissonLogProbability(value, mean) : -Infinity,
  };
}

function exponentialOf(logarithm: Distribution): Distribution {
  return {
    typical: Math.exp(logarithm.typical),
    bounds: logarithm.bounds?.map(Math.exp),
    draw: (random) => Math.exp(logarithm.draw(random)),
    logDensity: (value) =>
      value > 0 ? logarithm.logDensity(Math.log(value)) - Math.log(value) : -Infinity,
  };
}

const families: Record<string, Family> = {
  uniform: {
    parameters: ["low", "high"],
    demand: "low below high",
    member: (low, high) => low < high && uniform(low, high),
  },
  loguniform: {
    parameters: ["low", "high"],
    demand: "low above 0 and below high",
    member: (low, high) =>
      low > 0 && low < high && exponentialOf(uniform(Math.log(low), Math.log(high))),
  },
  normal: {
    parameters: ["mean", "sd"],
    demand: "sd above 0",
    member: (mean, sd) => sd > 0 && normal(mean, sd),
  },
  lognormal: {
    parameters: ["mean of log", "sd of log"],
    demand: "the sd above 0",
    member: (mean, sd) => sd > 0 && exponentialOf(normal(mean, sd)),
  },
  gamma: {
    parameters: ["shape", "scale"],
    demand: "both above 0",
    member: (shape, scale) => shape > 0 && scale > 0 && gammaLaw(shape, scale),
  },
  poisson: {
    parameters: ["mean"],
    demand: "the mean above 0",
    member: (mean) => mean > 0 && poissonLaw(mean),
  },
};

export const DISTRIBUTION = /^\s*([a-z-]+)\s*\((.*)\)\s*$/i;

/** `subject` leads an error's message, as in "--set k". */
export function parseDistribution(text: string, subject: string): Distribution {
  const [, written = text, list = ""] = DISTRIBUTION.exec(text) ?? [];
  const name = written.toLowerCase().replace("-", "");
  if (!Object.hasOwn(families, name)) {
    const names = Object.keys(families);
    throw new OptionError(
      `${subject}: "${written}" is none of the distributions ${names.join(", ")}.` +
        didYouMean(name, names),
    );
  }
  const { parameters, demand, member } = families[name];
  const values = list.split(",").map(numberOrText);
  const areNumbers = values.length === parameters.length && values.every(Number.isFinite);
  const distribution = areNumbers && member(values[0] as number, values[1] as number);
  if (distribution) return distribution;
  throw new OptionError(
    `${subject}: write ${name}(${parameters.join(", ")}) in numbers, with ${demand}, ` +
      `not "${text}".`,
  );
}
