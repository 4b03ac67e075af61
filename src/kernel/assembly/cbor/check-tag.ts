import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { Option, Seen, TagRole } from '../../abi.js';
import { call, decline, has, inputStart, isBignum, OUTPUT } from '../state.js';
import { isWellFormed, lookAhead } from './scanner.js';

/** Notes what a tag is, and on request checks its content, which starts at `content`. */
export function checkTag(role: TagRole, offset: usize, content: usize, end: usize): void {
  if (role === TagRole.Reference) call.seen |= Seen.References;
  if (role === TagRole.Envelope) call.seen |= Seen.Envelopes;
  if (!has(Option.CheckTags)) return;
  if (role === TagRole.Ruled || role === TagRole.Link || role === TagRole.EmbeddedSequence)
    listOffset(offset);
  else if (!suits(role, content, end)) decline();
}

function suits(role: TagRole, content: usize, end: usize): bool {
  const initial = i32(load<u8>(content));
  const kind: Kind = initial >> 5;
  if (isBignum(role)) return kind === Kind.Bytes;
  if (role === TagRole.Set) return kind === Kind.Array;
  if (role === TagRole.Number)
    return kind <= Kind.Negative || (kind === Kind.Simple && (initial & Initial.InfoMask) > Info.OneByte);
  if (role !== TagRole.EmbeddedItem) return true;
  const string = lookAhead(content, end, 0);
  if (string.next() !== Kind.Bytes) return false;
  const start = string.payload();
  return isWellFormed(start, start + usize(string.argument), call.maxDepth, false, false);
}

/** Adds an offset in the input to the list that is the output. */
export function listOffset(address: usize): void {
  OUTPUT.checkRoom(call.out);
  store<u32>(call.out, address - inputStart());
  call.out += 4;
}
