// 64-bit unsigned integers, which WGSL lacks.

// Low word, high word.
alias Long = vec2u;

fn longSum(left: Long, right: Long) -> Long {
  let low = left.x + right.x;
  return Long(low, left.y + right.y + u32(low < left.x));
}

fn longDifference(left: Long, right: Long) -> Long {
  return Long(left.x - right.x, left.y - right.y - u32(left.x < right.x));
}

fn longLess(left: Long, right: Long) -> bool {
  return left.y < right.y || (left.y == right.y && left.x < right.x);
}

fn longMin(left: Long, right: Long) -> Long {
  return select(right, left, longLess(left, right));
}

fn longToReal(value: Long) -> f32 {
  return f32(value.y) * 0x1p32f + f32(value.x);
}

fn longFromReal(value: f32) -> Long {
  let high = floor(value * 0x1p-32f);
  return Long(u32(value - high * 0x1p32f), u32(high));
}

fn wideProduct(left: u32, right: u32) -> Long {
  let low = (left & 0xffffu) * (right & 0xffffu);
  let middle = (left >> 16u) * (right & 0xffffu) + (low >> 16u);
  let other = (left & 0xffffu) * (right >> 16u) + (middle & 0xffffu);
  return Long(left * right, (left >> 16u) * (right >> 16u) + (middle >> 16u) + (other >> 16u));
}
