// What is known, before a run, of the sizes that a value can take.

export interface Bounds {
  /** log2 of the least and the greatest size, 0 apart. */
  least: number;
  most: number;
  mayBeZero: boolean;
  mayBeNegative: boolean;
  isWhole: boolean;
}

/** Sizes from 2^-RANGE to 2^RANGE are normal numbers in f32, with room to spare. */
const RANGE = 120;

/** What is left of a difference is taken as 0 once it is this many bits below its terms. */
const CANCELLED_BITS = 23;

export const COUNT: Bounds = {
  least: 0,
  most: 30,
  mayBeZero: true,
  mayBeNegative: false,
  isWhole: true,
};

export const TRUTH: Bounds = { ...COUNT, most: 0 };

export function signedBounds(least: number, most: number): Bounds {
  return { least, most, mayBeZero: true, mayBeNegative: true, isWhole: false };
}

/** A smaller real count may underflow in a product, where it is as good as 0. */
export const REAL_COUNT: Bounds = signedBounds(-8, COUNT.most + 1);

/** A real count between two steps. */
export const AMOUNT: Bounds = { ...REAL_COUNT, mayBeNegative: false };

export function fitsF32({ least, most }: Bounds): boolean {
  return least >= -RANGE && most <= RANGE;
}

export function boundsOfValues(values: Iterable<number>): Bounds {
  let [least, most, mayBeZero, mayBeNegative] = [Infinity, 0, false, false];
  for (const value of values) {
    mayBeZero ||= value === 0;
    mayBeNegative ||= value < 0;
    if (value !== 0) least = Math.min(least, Math.abs(value));
    most = Math.max(most, Math.abs(value));
  }
  if (most === 0) [least, most] = [1, 1];
  return {
    least: Math.log2(least),
    most: Math.log2(most),
    mayBeZero,
    mayBeNegative,
    isWhole: false,
  };
}

/** The bounds of a value that may be any one of several. */
export function union(all: Bounds[]): Bounds {
  return all.reduce((a, b) => ({
    least: Math.min(a.least, b.least),
    most: Math.max(a.most, b.most),
    mayBeZero: a.mayBeZero || b.mayBeZero,
    mayBeNegative: a.mayBeNegative || b.mayBeNegative,
    isWhole: a.isWhole && b.isWhole,
  }));
}

export function sumBounds(a: Bounds, b: Bounds): Bounds {
  const either = union([a, b]);
  const most = Math.log2(2 ** a.most + 2 ** b.most);
  if (either.mayBeNegative) {
    const least = either.isWhole ? 0 : either.least - CANCELLED_BITS;
    return { ...either, least, most, mayBeZero: true };
  }
  const floors = [a, b].filter((term) => !term.mayBeZero).map((term) => term.least);
  return { ...either, least: Math.max(either.least, ...floors), most, mayBeZero: !floors.length };
}

export function productBounds(a: Bounds, b: Bounds): Bounds {
  return { ...union([a, b]), least: a.least + b.least, most: a.most + b.most };
}

export function reciprocalBounds(a: Bounds): Bounds {
  return { ...a, least: -a.most, most: -a.least, isWhole: false };
}

export function maximumBounds(a: Bounds, b: Bounds): Bounds {
  const either = { ...union([a, b]), mayBeNegative: a.mayBeNegative && b.mayBeNegative };
  const floor = [a, b].find(({ mayBeZero, mayBeNegative }) => !mayBeZero && !mayBeNegative);
  return floor ? { ...either, least: floor.least, mayBeZero: false } : either;
}

/** For a positive exponent. */
export function powerBounds(base: Bounds, exponent: Bounds): Bounds {
  const highest = 2 ** exponent.most;
  return {
    ...base,
    least: Math.min(base.least, 0) * highest,
    most: Math.max(base.most, 0) * highest,
    isWhole: false,
  };
}

export function exponentialBounds(power: Bounds): Bounds {
  const most = 2 ** power.most * Math.LOG2E;
  return { least: -most, most, mayBeZero: false, mayBeNegative: false, isWhole: false };
}
