import { Kind } from '../../../core/wire/constants.js';
import { decline } from '../state.js';
import { isNaNBits, QUIET_NAN, SIGN_BIT, widenFloat } from './float.js';
import { hashBytes, mix } from './keys.js';
import { lookAhead } from './scanner.js';

/** A key within a key is hashed again for each, so the sum is bounded to keep the time linear. */
const MAX_PASSES: u64 = 8;

let bytesLeft: u64 = 0;

export function startHashing(length: usize): void {
  bytesLeft = MAX_PASSES * u64(length);
}

/**
 * A hash of the item at `start` that is equal for equal values, however they are encoded (RFC 8949 section 5.6.1).
 * It is the sum of a hash for each item within, by its value and its place. A map's entries all have the same place.
 */
export function hashItem(start: usize, end: usize, maxDepth: i32): u64 {
  const item = lookAhead(start, end, maxDepth);
  let sum: u64 = 0;
  do {
    const kind = item.next();
    if (kind === Kind.End) continue;
    const index = item.parent.kind === Kind.Map ? item.index & 1 : item.index;
    const place = mix(item.parent.note + 1, (u64(index) << 4) | kind);
    if (kind >= Kind.Array && kind <= Kind.Tag) item.level.note = place;
    let value = item.argument;
    if (kind === Kind.Array || kind === Kind.Map) value = 0;
    else if (kind === Kind.Float) value = floatIdentity(widenFloat(value, item.info));
    else if (kind === Kind.Text || kind === Kind.Bytes) value = hashBytes(0, item.payload(), usize(value));
    sum += mix(mix(place, value), place);
  } while (item.depth > 0);
  if (u64(item.position - start) > bytesLeft) decline();
  bytesLeft -= item.position - start;
  return sum;
}

function floatIdentity(bits: u64): u64 {
  if (isNaNBits(bits)) return QUIET_NAN;
  return bits === SIGN_BIT ? 0 : bits;
}
