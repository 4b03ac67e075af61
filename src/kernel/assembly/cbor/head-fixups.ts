// Text gives a count only at a container's end, so its head gets one byte at first. Widening a head on the spot would
// move the content once for each enclosing level. These note the heads, and widen them all in one pass.
import { Info, Kind } from '../../../core/wire/constants.js';
import { ASSERTS, call, NOTES, OUTPUT } from '../state.js';
import { headLength, putHead, shortestInfo } from './head.js';

@unmanaged
class Fixup {
  head: usize;
  count: u32;
}

/** A container that opens keeps a place of this size, so that the notes are in the order of the heads. */
export const FIXUP_BYTES: usize = 8;

/**
 * Completes a head or notes that it must be widened. Takes the end of the notes, and returns their new end.
 * @inline
 */
export function closeHead(head: usize, kind: Kind, count: u32, place: usize, notesEnd: usize): usize {
  if (ASSERTS) assert(NOTES.start <= place && place < notesEnd);
  store<u8>(head, (kind << 5) | (count & 0x1f));
  if (count < u32(Info.OneByte) && place + FIXUP_BYTES === notesEnd) return place;
  NOTES.checkRoom(notesEnd);
  changetype<Fixup>(place).head = head;
  changetype<Fixup>(place).count = count;
  return notesEnd;
}

/** Widens the heads whose notes lie from `first` to `notesEnd`. All that follows them, up to `call.out`, moves. */
export function widenHeads(first: usize, notesEnd: usize): void {
  let shift: usize = 0;
  for (let place = first; place < notesEnd; place += FIXUP_BYTES)
    shift += extraBytes(changetype<Fixup>(place));
  let end = call.out;
  call.out += shift;
  OUTPUT.checkRoom(call.out);
  for (let place = notesEnd - FIXUP_BYTES; shift > 0; place -= FIXUP_BYTES) {
    const fixup = changetype<Fixup>(place);
    if (extraBytes(fixup) === 0) continue;
    const head = fixup.head;
    const kind: Kind = load<u8>(head) >> 5;
    memory.copy(head + 1 + shift, head + 1, end - head - 1);
    shift -= extraBytes(fixup);
    putHead(head + shift, kind, fixup.count);
    end = head;
  }
}

/** @inline */
function extraBytes(fixup: Fixup): usize {
  return headLength(shortestInfo(fixup.count)) - 1;
}
