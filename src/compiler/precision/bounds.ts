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

export const COUNT: Bounds = {
  least: 0,
  most: 30,
  mayBeZero: true,
  mayBeNegative: false,
  isWhole: true,
};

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
