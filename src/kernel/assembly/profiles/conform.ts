import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { ProfileOption } from '../../abi.js';
import { SIGN_BIT } from '../cbor/float.js';
import { enter, frameAt, INDEFINITE, outerFrame } from '../cbor/frame.js';
import { argumentAt, headLength, putHead } from '../cbor/head.js';
import { lookAhead, scan } from '../cbor/scanner.js';
import { call, decline, has, KEYS, NOTES, OUTPUT } from '../state.js';
import {
  needsShortening,
  noteOtherKey,
  putProfileFloat,
  putSimple,
  putString,
  writeBignum,
} from './rules.js';
import { Entry, ENTRY_BYTES, sortEntries, startSorting } from './sort-entries.js';

/**
 * Writes checked CBOR in a profile. It declines what the profile forbids, for the plain path to say why.
 * It is one loop, so that its cursors stay in registers.
 */
export function conform(start: usize): void {
  const lastFrame = frameAt(call.maxDepth);
  const sorts = has(ProfileOption.SortKeys);
  let frame = frameAt(0);
  let open: Kind = Kind.Top;
  /** How many items are still to come. In a map it is even before a key. */
  let remaining = 0;
  let entries = KEYS.start;
  /** The next of the counts of indefinite lengths, once they are needed. */
  let counts: usize = 0;
  let i = start;
  let o = call.out;
  startSorting(call.inputEnd - start);

  while (i !== call.inputEnd || open !== Kind.Top) {
    OUTPUT.checkRoom(o);
    const offset = i;
    const kind: Kind = load<u8>(i) >> 5;
    const info = load<u8>(i) & Initial.InfoMask;
    if (info > Info.EightBytes && info !== Info.Indefinite) decline();
    const argument = info === Info.Indefinite ? 0 : argumentAt(i, info);
    i += headLength(info);
    if (open === Kind.Map && (remaining & 1) === 0) {
      if (kind !== Kind.Text) noteOtherKey(kind);
      KEYS.checkRoom(entries);
      changetype<Entry>(entries).start = o;
      if (sorts) entries += ENTRY_BYTES;
    } else if (open === Kind.Map && sorts) {
      changetype<Entry>(entries - ENTRY_BYTES).keyEnd = o;
    }

    if (kind <= Kind.Negative) {
      if (kind === Kind.Negative && argument >= SIGN_BIT && has(ProfileOption.ForbidHugeNegatives)) decline();
      o = putHead(o, kind, argument);
    } else if (kind <= Kind.Text && info !== Info.Indefinite) {
      if (argument > u64(call.inputEnd - offset)) decline();
      o = putString(o, kind, i, usize(argument));
      i += usize(argument);
    } else if (kind <= Kind.Text) {
      const string = scan(offset, call.inputEnd, 0);
      string.next();
      o = putString(o, kind, string.payload(), usize(string.argument));
      i = string.position;
    } else if (kind === Kind.Simple) {
      o = info > Info.OneByte ? putProfileFloat(o, argument, info) : putSimple(o, u32(argument));
    } else if (frame === lastFrame) {
      decline();
    } else if (kind === Kind.Tag && needsShortening(argument, i)) {
      call.out = o;
      i = writeBignum(argument, i);
      o = call.out;
    } else {
      let length = argument;
      if (info === Info.Indefinite) {
        if (counts === 0) counts = countIndefinite(start);
        length = load<u32>(counts);
        counts += 4;
      }
      o = putHead(o, kind, length);
      if (kind === Kind.Tag || length !== 0) {
        frame = enter(frame, open, remaining);
        frame.firstKey = entries;
        open = kind;
        if (info === Info.Indefinite) remaining = INDEFINITE;
        else remaining = kind === Kind.Tag ? 1 : i32(length) << i32(kind === Kind.Map);
        continue;
      }
      if (info === Info.Indefinite) i++;
    }

    while (open !== Kind.Top && --remaining <= 0) {
      if (remaining < 0) {
        if (load<u8>(i) !== Initial.Break) break;
        i++;
      }
      if (entries !== frame.firstKey) sortEntries(frame.firstKey, entries, o);
      entries = frame.firstKey;
      open = frame.parentKind;
      remaining = frame.parentCount;
      frame = outerFrame(frame);
    }
  }
  call.out = o;
}

/** Lists the count of each array and map of indefinite length, in the order of their heads. */
function countIndefinite(start: usize): usize {
  let next = NOTES.start;
  for (const item = lookAhead(start, call.inputEnd, call.maxDepth); !item.isDone;) {
    const kind = item.next();
    if (kind === Kind.End) {
      const closed = item.closed;
      if (closed.isIndefinite) store<u32>(usize(closed.note), closed.seen >> u32(closed.kind === Kind.Map));
    } else if (item.isIndefinite && kind >= Kind.Array) {
      NOTES.checkRoom(next);
      item.level.note = next;
      next += 4;
    }
  }
  return NOTES.start;
}
