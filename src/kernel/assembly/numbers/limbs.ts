// Arithmetic in place on a long integer: `count` limbs of 32 bits, the lowest first.

/** Multiplies and adds, and returns what is carried out of the last limb. */
export function multiplyLimbs(limbs: usize, count: i32, factor: u32, addend: u32): u32 {
  let carry = u64(addend);
  for (let at = limbs; at < limbs + 4 * count; at += 4) {
    carry += u64(load<u32>(at)) * factor;
    store<u32>(at, u32(carry));
    carry >>= 32;
  }
  return u32(carry);
}

/**
 * Returns the remainder.
 * @inline
 */
export function divideLimbs(limbs: usize, count: i32, divisor: u32): u32 {
  let remainder: u64 = 0;
  for (let at = limbs + 4 * count; at > limbs;) {
    at -= 4;
    const dividend = (remainder << 32) | load<u32>(at);
    store<u32>(at, u32(dividend / divisor));
    remainder = dividend % divisor;
  }
  return u32(remainder);
}
