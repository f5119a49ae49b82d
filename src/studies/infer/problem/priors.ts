// The unknowns and their priors. Samplers work on points, in which an unknown with a log or gamma
// prior stands as its logarithm.
import { OptionError } from "../../../model/errors.js";
import type { Point } from "../../../numerics/distributions/gaussian.js";
import { RandomStream } from "../../../numerics/random/stream.js";
import { type Distribution, parseDistribution } from "../../../options/distributions.js";

/** The transform between an unknown's value and its coordinate (`place`) in a point. */
interface ParameterScale {
  place(value: number): number;
  value(place: number): number;
  /** The log of the derivative of the value by the coordinate. */
  logJacobian(place: number): number;
}

const linear: ParameterScale = {
  place: (value) => value,
  value: (place) => place,
  logJacobian: () => 0,
};

const logarithmic: ParameterScale = {
  place: (value) => Math.log(Math.max(value, Number.MIN_VALUE)),
  value: Math.exp,
  logJacobian: (place) => place,
};

/** Maps the part of a scale between two values onto the whole line, by the logit. */
function stretched(axis: ParameterScale, bounds: readonly number[]): ParameterScale {
  const [low, high] = bounds.map(axis.place);
  const inner = (place: number): number => low + (high - low) / (1 + Math.exp(-place));
  return {
    place: (value) => Math.log((axis.place(value) - low) / (high - axis.place(value))),
    value: (place) => axis.value(inner(place)),
    logJacobian: (place) =>
      axis.logJacobian(inner(place)) - Math.abs(place) - 2 * Math.log1p(Math.exp(-Math.abs(place))),
  };
}

export interface Unknown {
  name: string;
  distribution: Distribution;
  axis: ParameterScale;
  /** The prior is truncated below this value, since the model or the noise forbids lower ones. */
  least: number;
}

const TRIAL_DRAWS = 2000;

/** Samplers take squares of values, and steps that are small beside a prior's width. */
const [LEAST_WIDTH, LARGEST_VALUE] = [1e-100, 1e100];
const LEAST_RELATIVE_WIDTH = 1e-9;

export function trialDraws(distribution: Distribution): number[] {
  const random = new RandomStream().reset(0, 0, 0);
  return Array.from({ length: TRIAL_DRAWS }, () => distribution.draw(random));
}

function checkRange(name: string, distribution: Distribution): void {
  const draws = trialDraws(distribution);
  const [low, high] = [Math.min(...draws), Math.max(...draws)];
  const largest = Math.max(-low, high);
  if (!(largest <= LARGEST_VALUE)) {
    throw new OptionError(`--prior ${name} gives values beyond ${LARGEST_VALUE}. Narrow it.`);
  }
  if (high - low > Math.max(LEAST_WIDTH, LEAST_RELATIVE_WIDTH * largest)) return;
  throw new OptionError(`--prior ${name} is as good as one value. Widen it, or use --set.`);
}

export function unknownOf(name: string, text: string): Unknown {
  if (/^\s*poisson/i.test(text)) {
    throw new OptionError(
      `--prior ${name} must be continuous. A count is rounded, so gamma will do.`,
    );
  }
  const distribution = parseDistribution(text, `--prior ${name}`);
  checkRange(name, distribution);
  const axis = /^\s*(log|gamma)/i.test(text) ? logarithmic : linear;
  return { name, distribution, axis, least: -Infinity };
}

export class Prior {
  /** Along each axis, a step so small that it counts as none. */
  readonly grain: number[];

  constructor(readonly unknowns: readonly Unknown[]) {
    const random = new RandomStream().reset(0, 0, 0);
    const draws = Array.from({ length: 16 }, () => this.draw(random));
    this.grain = unknowns.map((_, axis) => {
      const values = draws.map((point) => point[axis]);
      return 1e-9 * (Math.max(...values) - Math.min(...values));
    });
  }

  /** The same prior on points without bounds. A ridge that runs into a corner is then straight. */
  unbounded(): Prior {
    return new Prior(
      this.unknowns.map((each) =>
        each.distribution.bounds
          ? { ...each, axis: stretched(each.axis, each.distribution.bounds) }
          : each,
      ),
    );
  }

  draw(random: RandomStream): number[] {
    return this.unknowns.map(({ distribution, axis, least }) => {
      let value = distribution.draw(random);
      while (value < least) value = distribution.draw(random);
      return axis.place(value);
    });
  }

  valuesAt(point: Point): number[] {
    return point.map((entry, axis) => this.unknowns[axis].axis.value(entry));
  }

  /** The log of the prior's density at a point, up to a constant. */
  logDensity(point: Point): number {
    return this.valuesAt(point).reduce((sum, value, at) => {
      const { distribution, axis, least } = this.unknowns[at];
      if (value <= least || value === Infinity) return -Infinity;
      return sum + distribution.logDensity(value) + axis.logJacobian(point[at]);
    }, 0);
  }
}
