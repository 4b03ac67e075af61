import { ProfileOption } from '../../abi.js';
import { compareBytes } from '../cbor/keys.js';
import { copyBytes } from '../output.js';
import { call, decline, has, KEYS, OUTPUT } from '../state.js';

/** One entry of a map that is in the output. */
@unmanaged
export class Entry {
  start: usize;
  keyEnd: usize;
  end: usize;
}

export const ENTRY_BYTES: usize = 16;

/** A map is moved once for each unsorted map around it. Past this many passes, the plain path's one pass wins. */
const MAX_PASSES: u64 = 32;
/** Shorter runs are sorted by insertion. */
const MIN_MERGED_BYTES: usize = 8 * ENTRY_BYTES;

let bytesLeft: u64 = 0;

export function startSorting(length: usize): void {
  bytesLeft = MAX_PASSES * u64(length);
}

/** Sorts the map that ends at `call.out`, whose entries lie from `first` to `top`. */
export function sortEntries(first: usize, top: usize): void {
  let isSorted: bool = true;
  for (let at = first; at < top; at += ENTRY_BYTES) {
    const isLast = at + ENTRY_BYTES === top;
    changetype<Entry>(at).end = isLast ? call.out : changetype<Entry>(at + ENTRY_BYTES).start;
    if (isSorted && !isLast) isSorted = isBefore(at, at + ENTRY_BYTES);
  }
  if (isSorted) return;

  const start = changetype<Entry>(first).start;
  const length = call.out - start;
  if (u64(length) > bytesLeft) decline();
  bytesLeft -= length;
  KEYS.checkRoom(top + (top - first));
  mergeSort(first, top, top);
  const sorted = call.out + 16;
  OUTPUT.checkRoom(sorted + length);
  for (let at = first, o = sorted; at < top; at += ENTRY_BYTES) {
    const entry = changetype<Entry>(at);
    copyBytes(o, entry.start, entry.end - entry.start);
    o += entry.end - entry.start;
  }
  copyBytes(start, sorted, length);
}

/** Equal keys have no order, and are declined. A sort compares every two that end up as neighbours. */
function isBefore(left: usize, right: usize): bool {
  const a = changetype<Entry>(left);
  const b = changetype<Entry>(right);
  const aLength = a.keyEnd - a.start;
  const bLength = b.keyEnd - b.start;
  let order = 0;
  if (has(ProfileOption.MajorTypesFirst)) order = i32(load<u8>(a.start) >> 5) - i32(load<u8>(b.start) >> 5);
  if (order === 0 && has(ProfileOption.ShorterKeysFirst)) order = i32(aLength - bLength);
  if (order === 0) order = compareBytes(a.start, b.start, min(aLength, bLength));
  if (order === 0) decline();
  return order < 0;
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
