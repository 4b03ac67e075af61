// The state of one call. Every call sets all of it anew, and reads no byte of an area before it has written that byte.
import { Layout, Result, Stop, TagRole } from '../abi.js';
import { checkTime, stop } from './host.js';

/** Whether this is the tests' build with assertions. The compiler would evaluate their conditions in any build. */
export const ASSERTS: bool = !ASC_NO_ASSERT;

/** Deeper input is left to the plain path. */
export const MAX_DEPTH: i32 = 2048;

const SLOW_STEPS_PER_CHECK: u32 = 256;

/** In the build with assertions, these are the last bytes of each area's slack, which no store may reach. */
const GUARD: u64 = 0xa5a5a5a5a5a5a5a5;

export const RESULTS = memory.data(4 * Result.Count, 16);
export const TAG_ROLES = memory.data(Layout.TagTableSize, 16);

/** A part of the memory, with `Layout.Slack` bytes after its `limit`. */
@unmanaged
export class Area {
  start: usize;
  limit: usize;

  /** @inline */
  checkRoom(end: usize): void {
    if (end > this.limit) outOfRoom();
  }

  /** Takes `size` bytes from `start` on, and returns their end. */
  take(start: usize, size: usize): usize {
    this.start = start;
    this.limit = start + size - Layout.Slack;
    if (ASSERTS) store<u64>(this.limit + Layout.Slack - 8, GUARD);
    return start + size;
  }

  /** @inline */
  assertIntact(): void {
    assert(load<u64>(this.limit + Layout.Slack - 8) === GUARD);
  }
}

export const OUTPUT = changetype<Area>(memory.data(offsetof<Area>()));
/** The keys of the open maps. */
export const KEYS = changetype<Area>(memory.data(offsetof<Area>()));
/** What a pass notes about containers, for itself or for the next pass. */
export const NOTES = changetype<Area>(memory.data(offsetof<Area>()));
/** The joined chunks of one string. */
export const SCRATCH = changetype<Area>(memory.data(offsetof<Area>()));

@unmanaged
class Call {
  inputEnd: usize;
  /** Where the next byte of output goes. The tuned loops keep it in a local, and store it before they call out. */
  out: usize;
  options: i32;
  maxDepth: i32;
  maxIntegerBytes: u32;
  seen: i32;
  records: i32;
}

export const call = changetype<Call>(memory.data(offsetof<Call>()));

/** @inline */
export function inputStart(): usize {
  return (__heap_base + Layout.Slack) & ~63;
}

/** Divides the memory after the input into areas, and fills the input's slack with a byte that starts no token. */
export function beginCall(
  length: usize,
  options: i32,
  maxDepth: i32,
  maxIntegerBytes: u32,
  padding: u8,
): void {
  const inputEnd = inputStart() + length;
  pad(inputEnd, padding);
  const free = (inputEnd + Layout.Slack) & ~63;
  const eighth = (((usize(memory.size()) << 16) - free) >> 3) & ~63;
  SCRATCH.take(NOTES.take(KEYS.take(OUTPUT.take(free, 4 * eighth), 2 * eighth), eighth), eighth);
  call.inputEnd = inputEnd;
  call.out = free;
  call.options = options;
  call.maxDepth = min(maxDepth, MAX_DEPTH);
  call.maxIntegerBytes = maxIntegerBytes;
  call.seen = 0;
  call.records = 0;
}

/** Makes the output so far the input of another pass, and returns where that starts. */
export function chainPass(padding: u8): usize {
  const start = OUTPUT.start;
  call.inputEnd = call.out;
  OUTPUT.start = call.out + Layout.Slack;
  OUTPUT.checkRoom(OUTPUT.start);
  pad(call.inputEnd, padding);
  call.out = OUTPUT.start;
  return start;
}

/** Returns the length of the output. */
export function endCall(): usize {
  if (ASSERTS) assert(OUTPUT.start <= call.out && call.out <= OUTPUT.limit + Layout.Slack);
  if (ASSERTS) assertAreasIntact();
  store<usize>(RESULTS + 4 * Result.OutputStart, OUTPUT.start);
  store<i32>(RESULTS + 4 * Result.Seen, call.seen);
  store<i32>(RESULTS + 4 * Result.Records, call.records);
  return call.out - OUTPUT.start;
}

/** @inline */
function assertAreasIntact(): void {
  OUTPUT.assertIntact();
  KEYS.assertIntact();
  NOTES.assertIntact();
  SCRATCH.assertIntact();
}

/** @inline */
function pad(at: usize, padding: u8): void {
  const bytes = i8x16.splat(padding);
  v128.store(at, bytes);
  v128.store(at, bytes, 16);
  v128.store(at, bytes, 32);
}

/** @inline */
export function has(option: i32): bool {
  return (call.options & option) !== 0;
}

/** @inline */
function tagEntry(tag: u64): i32 {
  return load<u8>(TAG_ROLES + usize(min(tag, Layout.TagTableSize - 1)));
}

/** @inline */
export function roleOf(tag: u64): TagRole {
  return tagEntry(tag) & ~TagRole.Readable;
}

/** @inline */
export function isReadable(tag: u64): bool {
  return (tagEntry(tag) & TagRole.Readable) !== 0;
}

/** @inline */
export function isBignum(role: TagRole): bool {
  return role === TagRole.PositiveBignum || role === TagRole.NegativeBignum;
}

let slowSteps: u32 = 0;

/**
 * Work that is many times slower for each byte than the tuned loops calls this, so that it can be interrupted.
 * @inline
 */
export function countSlowStep(): void {
  if (++slowSteps % SLOW_STEPS_PER_CHECK === 0) checkTime();
}

/** @inline */
export function decline(): void {
  if (ASSERTS) assertAreasIntact();
  stop(Stop.Declined);
  unreachable();
}

/** @inline */
function outOfRoom(): void {
  if (ASSERTS) assertAreasIntact();
  stop(Stop.OutOfRoom);
  unreachable();
}
