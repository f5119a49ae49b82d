// The Hilbert curve, by which Array-RQMC can sort chains with several counts.

/**
 * The place along a Hilbert curve of a cell whose coordinates have `bits` bits each, by Skilling's
 * (2004) transform. It overwrites the coordinates. The place must fit in 31 bits.
 */
export function hilbertIndex(cell: Int32Array, bits: number): number {
  for (let level = 1 << (bits - 1); level > 1; level >>= 1) {
    for (let axis = 0; axis < cell.length; axis++) {
      const isSet = (cell[axis] & level) !== 0;
      const flipped = (isSet ? -1 : cell[0] ^ cell[axis]) & (level - 1);
      cell[0] ^= flipped;
      if (!isSet) cell[axis] ^= flipped;
    }
  }
  // The interleaved bits are the Gray code of the place.
  let place = 0;
  for (let bit = bits - 1; bit >= 0; bit--) {
    for (let axis = 0; axis < cell.length; axis++) {
      place = (place << 1) | (((cell[axis] >> bit) ^ place) & 1);
    }
  }
  return place;
}
