// Sobol' (1967) sequences: a primitive polynomial for each dimension, and initial numbers that
// are drawn from a numbered stream. scripts/search-points.ts finds the best stream for each.
import { RandomStream } from "../random/stream.js";

/** A point set has at most 2^MOST_POINT_BITS points. */
export const MOST_POINT_BITS = 20;

/** Polynomials over GF(2) are words, with the coefficient of x^i in bit i. */
function degreeOf(polynomial: number): number {
  return 31 - Math.clz32(polynomial);
}

function productModulo(left: number, right: number, modulus: number): number {
  let product = 0;
  for (let bit = degreeOf(right); bit >= 0; bit--) {
    product = (product << 1) ^ ((right >> bit) & 1 ? left : 0);
    product = Math.min(product, product ^ modulus);
  }
  return product;
}

function powerOfX(exponent: number, modulus: number): number {
  let power = 1;
  for (let bit = degreeOf(exponent); bit >= 0; bit--) {
    power = productModulo(power, power, modulus);
    if ((exponent >> bit) & 1) power = productModulo(power, 2, modulus);
  }
  return power;
}

/** Whether x has the greatest possible order modulo the polynomial. */
function isPrimitive(polynomial: number): boolean {
  const order = 2 ** degreeOf(polynomial) - 1;
  const returnsAfter = (exponent: number): boolean => powerOfX(exponent, polynomial) === 1;
  if (!returnsAfter(order)) return false;
  for (let factor = 3; factor * factor <= order; factor += 2) {
    if (order % factor === 0 && (returnsAfter(factor) || returnsAfter(order / factor)))
      return false;
  }
  return true;
}

const primitives = [0b11];

export function primitivePolynomial(index: number): number {
  for (let next = primitives[primitives.length - 1] + 2; primitives.length <= index; next += 2) {
    if (isPrimitive(next)) primitives.push(next);
  }
  return primitives[index];
}

/**
 * What each bit of a point's index adds to its coordinate, with the digits in reverse: bit 0 of a
 * word is the first digit after the point. Every `candidate` gives a valid sequence.
 */
export function directionNumbers(dimension: number, candidate: number): Uint32Array {
  const numbers = new Uint32Array(MOST_POINT_BITS);
  if (dimension === 0) return numbers.map((_, bit) => 1 << bit);
  const polynomial = primitivePolynomial(dimension - 1);
  const degree = degreeOf(polynomial);
  const random = new RandomStream().reset(0, dimension, candidate);
  for (let bit = 0; bit < numbers.length; bit++) {
    if (bit < degree) {
      numbers[bit] = (1 << bit) | (random.word() & ((1 << bit) - 1));
      continue;
    }
    numbers[bit] = numbers[bit - degree] << degree;
    for (let back = 1; back <= degree; back++) {
      if ((polynomial >> (degree - back)) & 1) numbers[bit] ^= numbers[bit - back];
    }
  }
  return numbers;
}
