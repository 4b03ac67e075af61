import { Char } from '../../../core/text/constants.js';
import { Initial } from '../../../core/wire/constants.js';
import { ProfileOption } from '../../abi.js';
import { headLength } from '../cbor/head.js';
import { compareBytes, leadingBytes } from '../cbor/keys.js';
import { copyBytes } from '../output.js';
import { call, decline, has, KEYS, OUTPUT } from '../state.js';

/** One entry of a map that is in the output. */
@unmanaged
export class Entry {
  start: usize;
  keyEnd: usize;
  end: usize;
  /** Two keys are in the order of their ranks, if those differ. */
  rank: u32;
}

export const ENTRY_BYTES: usize = 16;

/** A map is moved once for each unsorted map around it. Past this many passes, the plain path's one pass wins. */
const MAX_PASSES: u64 = 32;
/** Shorter runs are sorted by insertion. */
const MIN_MERGED_BYTES: usize = 16 * ENTRY_BYTES;

const SLASH_KEY: i32 = (Initial.EmptyText + 1) | (Char.Slash << 8);

let bytesLeft: u64 = 0;

export function startSorting(length: usize): void {
  bytesLeft = MAX_PASSES * u64(length);
}

/** Sorts the map that ends at `end`, whose entries lie from `first` to `top`. */
export function sortEntries(first: usize, top: usize, end: usize): void {
  let isSorted: bool = true;
  call.records += i32((top - first) / ENTRY_BYTES);
  for (let at = first; at < top; at += ENTRY_BYTES) {
    const entry = changetype<Entry>(at);
    entry.end = at + ENTRY_BYTES === top ? end : changetype<Entry>(at + ENTRY_BYTES).start;
    entry.rank = rankOf(entry.start, entry.keyEnd);
    if (isSorted && at !== first) isSorted = isBefore(at - ENTRY_BYTES, at);
  }
  if (isSorted) return;

  const start = changetype<Entry>(first).start;
  const length = end - start;
  if (u64(length) > bytesLeft) decline();
  bytesLeft -= length;
  KEYS.checkRoom(top + (top - first));
  mergeSort(first, top, top);
  const sorted = end + 32;
  OUTPUT.checkRoom(sorted + length);
  for (let at = first, o = sorted; at < top; at += ENTRY_BYTES) {
    const entry = changetype<Entry>(at);
    const size = entry.end - entry.start;
    v128.store(o, v128.load(entry.start));
    v128.store(o, v128.load(entry.start, 16), 16);
    if (size > 32) copyBytes(o + 32, entry.start + 32, size - 32);
    o += size;
  }
  copyBytes(start, sorted, length);
}

/**
 * Where the bytes start that a key is sorted by.
 * @inline
 */
function comparedPart(key: usize): usize {
  return has(ProfileOption.DagJsonKeys) ? key + headLength(load<u8>(key) & Initial.InfoMask) : key;
}

/** @inline */
function rankOf(key: usize, end: usize): u32 {
  if (has(ProfileOption.ShorterKeysFirst))
    return (has(ProfileOption.MajorTypesFirst) ? u32(load<u8>(key) >> 5) << 29 : 0) | u32(end - key);
  if (has(ProfileOption.DagJsonKeys) && load<u16>(key) === SLASH_KEY) decline();
  const start = comparedPart(key);
  return bswap<u32>(u32(leadingBytes(start, min<usize>(end - start, 4))));
}

/** @inline */
function isBefore(left: usize, right: usize): bool {
  const a = changetype<Entry>(left);
  const b = changetype<Entry>(right);
  return a.rank === b.rank ? hasLowerBytes(a, b) : a.rank < b.rank;
}

/** Equal keys have no order, and are declined. A sort compares every two that end up as neighbours. */
function hasLowerBytes(a: Entry, b: Entry): bool {
  const aStart = comparedPart(a.start);
  const bStart = comparedPart(b.start);
  const aLength = a.keyEnd - aStart;
  const bLength = b.keyEnd - bStart;
  const order = compareBytes(aStart, bStart, min(aLength, bLength));
  if (order === 0 && aLength === bLength) decline();
  return order === 0 ? aLength < bLength : order < 0;
}

function mergeSort(first: usize, end: usize, spare: usize): void {
  if (end - first <= MIN_MERGED_BYTES) {
    insertionSort(first, end, spare);
    return;
  }
  const middle = first + (((end - first) >> 1) & ~(ENTRY_BYTES - 1));
  mergeSort(first, middle, spare);
  mergeSort(middle, end, spare);
  copyBytes(spare, first, middle - first);
  const leftEnd = spare + (middle - first);
  for (let left = spare, right = middle, to = first; left < leftEnd; to += ENTRY_BYTES) {
    const takesRight = right < end && isBefore(right, left);
    v128.store(to, v128.load(takesRight ? right : left));
    if (takesRight) right += ENTRY_BYTES;
    else left += ENTRY_BYTES;
  }
}

function insertionSort(first: usize, end: usize, spare: usize): void {
  for (let next = first + ENTRY_BYTES; next < end; next += ENTRY_BYTES) {
    let at = next;
    v128.store(spare, v128.load(next));
    for (; at > first && isBefore(spare, at - ENTRY_BYTES); at -= ENTRY_BYTES)
      v128.store(at, v128.load(at - ENTRY_BYTES));
    v128.store(at, v128.load(spare));
  }
}
