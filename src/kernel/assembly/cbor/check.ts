import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import { Option, TagRole } from '../../abi.js';
import { call, decline, has, KEYS, roleOf } from '../state.js';
import { isUtf8 } from '../text/utf8.js';
import { checkTag, listOffset } from './check-tag.js';
import { depthOf, enter, Frame, frameAt, INDEFINITE, innerFrame, outerFrame } from './frame.js';
import { hashItem, startHashing } from './hash-item.js';
import { argumentAt, headLength } from './head.js';
import { addKey, addStringKey, mayRepeatKey, openMap } from './keys.js';
import { lookAhead } from './scanner.js';

/** An array under tag 258. Its members must differ, as the keys of a map do. */
const SET: Kind = Kind.Top + 1;

/** By its initial byte, the length of an item that is valid whatever its other bytes are; or 0. */
const SCALAR_BYTES = memory.data(256);

export function fillScalarBytes(): void {
  for (let info = 0; info <= Info.EightBytes; info++) {
    const length = u8(headLength(info));
    store<u8>(SCALAR_BYTES + (Kind.Unsigned << 5) + info, length);
    store<u8>(SCALAR_BYTES + (Kind.Negative << 5) + info, length);
    if (info !== Info.OneByte) store<u8>(SCALAR_BYTES + (Kind.Simple << 5) + info, length);
  }
}

/** @inline */
function scalarBytes(initial: i32): usize {
  return load<u8>(initial, SCALAR_BYTES);
}

/**
 * Whether the item is ASCII text with a head of one byte. It may reach into the padding, where no item follows it.
 * @inline
 */
function isShortAscii(item: usize, initial: i32): bool {
  const length = initial - Initial.EmptyText;
  if (u32(length) >= u32(Info.OneByte)) return false;
  const high = i8x16.bitmask(v128.load(item, 1)) | (i8x16.bitmask(v128.load(item, 17)) << 16);
  return ctz(high) >= length;
}

/**
 * Declines unless the CBOR is well-formed, with valid text and no repeated key. Returns how deep it nests.
 * It leaves the frames up to `outerDepth` alone. What follows `end` must be padding, unless the CBOR is known to be well-formed.
 */
export function check(start: usize, end: usize, outerDepth: i32, isSequence: bool): i32 {
  const maxDepth = call.maxDepth - outerDepth;
  const top = frameAt(outerDepth);
  const lastFrame = frameAt(call.maxDepth);
  let deepest = top;
  let frame = top;
  let keys = KEYS.start;
  let open: Kind = Kind.Top;
  /** How many items are still to come. In a map it is even before a key. */
  let remaining = 1;
  let setStart: usize = 0;
  let i = start;
  /** Whether the next item is a key, or a member of a set. */
  let needsKey = false;
  startHashing(end - start);
  if (isSequence && start === end) return 0;

  while (remaining !== 0) {
    let initial = i32(load<u8>(i));
    // These two loops make no call, so the engine keeps their variables in registers. They leave the last item to the rest.
    if (open === Kind.Array) {
      for (let size = scalarBytes(initial); size !== 0 && remaining > 1; size = scalarBytes(initial)) {
        const repeated = initial;
        do {
          i += size;
          initial = i32(load<u8>(i));
        } while (--remaining > 1 && initial === repeated);
      }
    } else if (needsKey) {
      while (open === Kind.Map && isShortAscii(i, initial)) {
        const length = usize(initial - Initial.EmptyText);
        keys = addStringKey(frame, keys, i + 1, length);
        i += 1 + length;
        initial = i32(load<u8>(i));
        needsKey = false;
        if (--remaining <= 1) break;
        if (scalarBytes(initial) !== 0) i += scalarBytes(initial);
        else if (isShortAscii(i, initial)) i += 1 + initial - Initial.EmptyText;
        else break;
        initial = i32(load<u8>(i));
        needsKey = true;
        remaining--;
      }
      if (needsKey) {
        keys =
          initial < Info.OneByte
            ? addKey(frame, keys, u64(initial) << 1, 0, 0)
            : addOtherKey(frame, keys, i, end, maxDepth);
      }
    }

    const offset = i;
    const kind: Kind = initial >> 5;
    const info = initial & Initial.InfoMask;
    let argument = u64(info);
    i++;
    if (info >= Info.OneByte) {
      if (info <= Info.EightBytes) {
        i += 1 << (info - Info.OneByte);
        // The value of a number is of no interest.
        if (u32(kind - Kind.Bytes) <= u32(Kind.Tag - Kind.Bytes)) argument = argumentAt(offset, info);
        else if (initial === Initial.ExtendedSimple && load<u8>(offset, 1) < u8(Simple.FirstExtended))
          decline();
      } else if (info !== Info.Indefinite || kind < Kind.Bytes || kind > Kind.Map) {
        decline();
      } else {
        argument = 0;
        if (kind <= Kind.Text) i = skipChunked(offset, end);
      }
    }

    if (kind === Kind.Text || kind === Kind.Bytes) {
      if (argument > u64(end - offset)) decline();
      const content = i;
      i += usize(argument);
      if (i > end || (kind === Kind.Text && !isUtf8(content, i))) decline();
    } else if (u32(kind - Kind.Array) <= u32(Kind.Tag - Kind.Array)) {
      if (frame === lastFrame) decline();
      const inner = innerFrame(frame);
      if (changetype<usize>(inner) > changetype<usize>(deepest)) deepest = inner;
      let count = 1;
      if (kind === Kind.Tag) {
        const role = roleOf(argument);
        if (role !== TagRole.None) checkTag(role, offset, i, end);
        if (role === TagRole.Set && has(Option.CheckTags)) setStart = i;
      } else if (info === Info.Indefinite) {
        count = load<u8>(i) === Initial.Break ? 0 : INDEFINITE;
        if (count === 0) i++;
      } else {
        if (argument > u64(end - offset) >> u64(kind === Kind.Map)) decline();
        count = i32(argument) << i32(kind === Kind.Map);
      }
      if (count !== 0) {
        frame = enter(frame, open, remaining);
        open = offset === setStart ? SET : kind;
        remaining = count;
        needsKey = open === Kind.Map || open === SET;
        if (needsKey) openMap(frame, keys);
        continue;
      }
    }

    while (--remaining <= 0) {
      if (remaining < 0) {
        if (load<u8>(i) !== Initial.Break || (open === Kind.Map && (remaining & 1) === 1)) break;
        i++;
      }
      if (frame === top) {
        if (has(Option.ListItems)) listOffset(i);
        if (i !== end && !isSequence) decline();
        remaining = i32(i !== end);
        break;
      }
      if (open === Kind.Map || open === SET) {
        if ((open === SET || !has(Option.KeepDuplicates)) && mayRepeatKey(frame, keys)) decline();
        keys = frame.firstKey;
      }
      open = frame.parentKind;
      remaining = frame.parentCount;
      frame = outerFrame(frame);
    }
    needsKey = open === SET || (open === Kind.Map && (remaining & 1) === 0);
  }
  return depthOf(deepest);
}

/** Adds a key that the loop then reads as any other item. */
function addOtherKey(frame: Frame, keys: usize, offset: usize, end: usize, maxDepth: i32): usize {
  // Hashes and addresses are common keys.
  const initial = i32(load<u8>(offset));
  if ((initial | (1 << 5)) === (Initial.EmptyText | Info.OneByte) && offset + 2 + load<u8>(offset, 1) <= end)
    return addStringKey(frame, keys, offset + 2, load<u8>(offset, 1));
  const key = lookAhead(offset, end, maxDepth);
  const kind = key.next();
  if (kind <= Kind.Negative) return addKey(frame, keys, rotl<u64>(key.argument, 1) ^ kind, 0, 0);
  if (kind > Kind.Text) return addKey(frame, keys, hashItem(offset, end, maxDepth), 0, 0);
  // The joined chunks would not outlast the next string.
  if (key.isIndefinite) decline();
  return addStringKey(frame, keys, key.contentStart, usize(key.argument));
}

function skipChunked(offset: usize, end: usize): usize {
  const string = lookAhead(offset, end, 0);
  if (string.next() === Kind.Text && !string.holdsUtf8()) decline();
  return string.position;
}
