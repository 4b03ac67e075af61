import { Kind } from '../../../core/wire/constants.js';
import { ASSERTS, MAX_DEPTH } from '../state.js';

/** An open container of a tuned loop. The loop keeps the innermost one's kind and count in locals. */
@unmanaged
export class Frame {
  /** One of 128 bits for each key of a map, chosen by its signature. */
  filterLow: u64;
  filterHigh: u64;
  /** Where the map's keys start. */
  firstKey: usize;
  parentKind: Kind;
  parentCount: i32;
  /** For text to CBOR: where the container's head is, and its place among the heads to be widened. */
  head: usize;
  fixup: usize;
  /** For CBOR to JSON: how byte strings are spelled within it. */
  spelling: i32;
}

/** The count of a container of indefinite length. It is even, and never reaches zero. */
export const INDEFINITE: i32 = -2;

const FRAME_BYTES: usize = 48;
const FRAMES = memory.data((MAX_DEPTH + 2) * i32(FRAME_BYTES), 16);

/** @inline */
export function frameAt(depth: i32): Frame {
  if (ASSERTS) assert(u32(depth) <= u32(MAX_DEPTH));
  return changetype<Frame>(FRAMES + usize(depth) * FRAME_BYTES);
}

/** @inline */
export function depthOf(frame: Frame): i32 {
  return i32((changetype<usize>(frame) - FRAMES) / FRAME_BYTES);
}

/** @inline */
export function innerFrame(frame: Frame): Frame {
  if (ASSERTS) assert(depthOf(frame) < MAX_DEPTH);
  return changetype<Frame>(changetype<usize>(frame) + FRAME_BYTES);
}

/** @inline */
export function outerFrame(frame: Frame): Frame {
  if (ASSERTS) assert(changetype<usize>(frame) > FRAMES);
  return changetype<Frame>(changetype<usize>(frame) - FRAME_BYTES);
}

/**
 * Opens a container within the one whose kind and count the loop has held so far.
 * @inline
 */
export function enter(outer: Frame, open: Kind, remaining: i32): Frame {
  const frame = innerFrame(outer);
  frame.parentKind = open;
  frame.parentCount = remaining;
  return frame;
}
