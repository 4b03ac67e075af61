// Finds repeated keys. Each key sets one bit of its map's filter, and only a map in which two keys set the same bit is
// searched, when it closes.
import { ASSERTS, KEYS } from '../state.js';
import { Frame } from './frame.js';

/** Two keys are taken for equal if their signatures and their bytes are. A key that is no string has no bytes. */
@unmanaged
class Key {
  signature: u64;
  start: usize;
  length: usize;
}

const KEY_BYTES: usize = 16;
/** 2^64 divided by the golden ratio. */
const SPREAD: u64 = 0x9e3779b97f4a7c15;
/** Up to this many keys, even equal signatures cost little. A wider map's table goes by all the bytes of a key. */
const NARROW_MAP_KEYS: usize = 64;
/** Keys that collide this often were made to, and are left to the plain path. */
const MAX_PROBES_PER_KEY: usize = 32;

/** A word from these has ones in its last bytes, or in its first. */
const WORD_MASKS = memory.data<u64>([0, u64.MAX_VALUE, 0], 32);

/** Random for each instance, so that nobody can prepare keys that collide. */
let seed: u64 = 0;

export function setSeed(high: u32, low: u32): void {
  seed = (u64(high) << 32) | low;
}

/** @inline */
export function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * SPREAD;
  return product ^ (product >> 29);
}

/**
 * The first `length` bytes at `start`, for a length up to 8.
 * @inline
 */
export function leadingBytes(start: usize, length: usize): u64 {
  if (ASSERTS) assert(length <= 8);
  return load<u64>(start) & load<u64>(16 - length, WORD_MASKS);
}

export function hashBytes(initial: u64, start: usize, length: usize): u64 {
  let hash = mix(initial ^ seed, length);
  let left = length;
  let at = start;
  for (; left > 8; left -= 8, at += 8) hash = mix(hash, load<u64>(at));
  return mix(hash, leadingBytes(at, left));
}

/** @inline */
export function openMap(frame: Frame, top: usize): void {
  frame.filterLow = 0;
  frame.filterHigh = 0;
  frame.firstKey = top;
}

/**
 * Adds a key at `top`, and returns the new top.
 * @inline
 */
export function addKey(frame: Frame, top: usize, word: u64, start: usize, length: usize): usize {
  KEYS.checkRoom(top);
  const signature = word * SPREAD;
  const key = changetype<Key>(top);
  key.signature = signature;
  key.start = start;
  key.length = length;
  const half = changetype<usize>(frame) + (usize(signature >> 54) & 8);
  store<u64>(half, load<u64>(half) | (u64(1) << (signature >> 58)));
  return top + KEY_BYTES;
}

/**
 * The signature is made of the first and the last eight bytes.
 * @inline
 */
export function addStringKey(frame: Frame, top: usize, start: usize, length: usize): usize {
  const width = min<usize>(length, 8);
  const first = leadingBytes(start, width);
  const last = load<u64>(start + length - 8) & load<u64>(width, WORD_MASKS);
  return addKey(frame, top, first + rotl<u64>(last, 23) + length, start, length);
}

/**
 * Whether two keys of the map that ends at `top` may be equal.
 * @inline
 */
export function mayRepeatKey(frame: Frame, top: usize): bool {
  if (ASSERTS) assert(KEYS.start <= frame.firstKey && frame.firstKey <= top);
  const distinct = usize(popcnt(frame.filterLow) + popcnt(frame.filterHigh));
  return distinct * KEY_BYTES !== top - frame.firstKey && searchKeys(frame.firstKey, top);
}

/** Puts the keys into a hash table that is built after the last of them. */
function searchKeys(first: usize, table: usize): bool {
  const count = (table - first) / KEY_BYTES;
  const isWide = count > NARROW_MAP_KEYS;
  const bits = 32 - clz(u32(count)) + (isWide ? 1 : 2);
  const tableBytes = usize(4) << bits;
  KEYS.checkRoom(table + tableBytes);
  for (let at: usize = 0; at < tableBytes; at += 16) v128.store(table + at, i32x4.splat(0));
  let probesLeft = MAX_PROBES_PER_KEY * count;
  for (let address = first; address < table; address += KEY_BYTES) {
    const key = changetype<Key>(address);
    if (isWide) key.signature = hashBytes(key.signature, key.start, key.length) * SPREAD;
    // The top bits chose the filter's bit, which is known to collide.
    let slot = usize(key.signature >> 24) & (tableBytes - 4);
    for (let other = load<usize>(table + slot); other !== 0; other = load<usize>(table + slot)) {
      if (--probesLeft === 0 || isSameKey(key, changetype<Key>(other))) return true;
      slot = (slot + 4) & (tableBytes - 4);
    }
    store<usize>(table + slot, address);
  }
  return false;
}

/** @inline */
function isSameKey(key: Key, other: Key): bool {
  return (
    key.signature === other.signature &&
    key.length === other.length &&
    compareBytes(key.start, other.start, key.length) === 0
  );
}

/** Negative, zero or positive, as the first bytes that differ are. */
export function compareBytes(left: usize, right: usize, length: usize): i32 {
  for (let done: usize = 0; done < length; done += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(left + done), v128.load(right + done)));
    if (differing === 0) continue;
    const at = done + ctz(differing);
    return at < length ? i32(load<u8>(left + at)) - i32(load<u8>(right + at)) : 0;
  }
  return 0;
}
