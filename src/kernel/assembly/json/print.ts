import { Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import { Option, Seen, TagRole } from '../../abi.js';
import { check } from '../cbor/check.js';
import { isFiniteBits, widenFloat } from '../cbor/float.js';
import { depthOf, enter, frameAt, INDEFINITE, innerFrame, outerFrame } from '../cbor/frame.js';
import { argumentAt, headLength } from '../cbor/head.js';
import { addStringKey, mayRepeatKey, openMap } from '../cbor/keys.js';
import { putFloatText, putNarrowFloatText } from '../numbers/print-float.js';
import { isSafeInteger, putInteger, putShort, putUnsigned } from '../numbers/print-integer.js';
import { writeByte } from '../output.js';
import { call, decline, has, isBignum, isReadable, KEYS, OUTPUT, roleOf } from '../state.js';
import { copyPlain, writeEscaped } from '../text/escape.js';
import {
  defaultSpelling,
  dropTag,
  isEncodingHint,
  needsFullCheck,
  printBignumValue,
  printBytes,
  printChunked,
  printKeyName,
  printReadableTag,
  startPrinting,
} from './print-rare.js';
import { TO_CLOSER, Word } from './words.js';

/** The output's slack holds a key and a text of this length. */
const MAX_SHORT_TEXT: u64 = 128;

/** Checks CBOR and prints it as JSON. A sequence becomes one array, or a line for each item. */
export function printJson(start: usize): void {
  const end = call.inputEnd;
  const isArray = has(Option.Sequence) && !has(Option.Lines);
  startPrinting();
  if (isArray) writeByte(Char.OpenBracket);
  if (!has(Option.Sequence) && printItem(start) !== end) decline();
  for (let i = start; has(Option.Sequence) && i !== end;) {
    i = printItem(i);
    if (i !== end || !isArray) writeByte(isArray ? Char.Comma : Char.LineFeed);
  }
  if (isArray) writeByte(Char.CloseBracket);
  if (needsFullCheck) check(start, end, 0, has(Option.Sequence));
}

/**
 * Prints the item at `start`, and returns its end. It is one loop, so that its cursors stay in registers.
 * A head is read without a test of the bounds, because the padding after the input starts no item.
 */
function printItem(start: usize): usize {
  const lastFrame = frameAt(call.maxDepth);
  let frame = frameAt(0);
  let keys = KEYS.start;
  let open: Kind = Kind.Top;
  /** How many items, or entries of a map, are still to come. */
  let remaining = 1;
  let i = start;
  let o = call.out;
  frame.spelling = defaultSpelling();

  while (remaining !== 0) {
    OUTPUT.checkRoom(o);
    if (open === Kind.Map) {
      let length = usize(load<u8>(i)) - Initial.EmptyText;
      let name = i + 1;
      store<u8>(o++, Char.Quote);
      if (length < usize(Info.OneByte) && copyPlain(name, length, o, false)) {
        i = name + length;
      } else if (i32(load<u8>(i)) <= Info.FourBytes) {
        const info = i32(load<u8>(i));
        name = o;
        length = putUnsigned(o, argumentAt(i, info)) - o;
        i += headLength(info);
        call.seen |= Seen.LostKeys;
      } else {
        call.out = name = o;
        i = printKeyName(i, call.maxDepth - depthOf(frame), frame.spelling);
        length = call.out - name;
        OUTPUT.checkRoom(call.out);
      }
      keys = addStringKey(frame, keys, name, length);
      store<u16>(o + length, Word.QuoteColon);
      o += length + 2;
    }

    const offset = i;
    const initial = i32(load<u8>(i++));
    const kind: Kind = initial >> 5;
    const info = initial & Initial.InfoMask;
    let argument = u64(info);
    if (info >= Info.OneByte) {
      if (info <= Info.EightBytes) {
        argument = argumentAt(offset, info);
        i += 1 << (info - Info.OneByte);
      } else if (info !== Info.Indefinite || kind < Kind.Bytes || kind > Kind.Map) {
        decline();
      }
    }

    if (kind === Kind.Unsigned && argument < 100_000_000) {
      o = putShort(o, u32(argument));
    } else if (kind <= Kind.Negative) {
      const isQuoted = has(Option.QuoteBigints) && !isSafeInteger(argument, kind === Kind.Negative);
      store<u8>(o, Char.Quote);
      o = putInteger(o + usize(isQuoted), argument, kind === Kind.Negative);
      store<u8>(o, Char.Quote);
      o += usize(isQuoted);
    } else if (kind <= Kind.Text) {
      if (info === Info.Indefinite) {
        call.out = o;
        i = printChunked(offset, frame.spelling);
        o = call.out;
      } else {
        if (argument > u64.MAX_VALUE >> 1 || u64(i) + argument > u64(call.inputEnd)) decline();
        const length = usize(argument);
        if (kind === Kind.Text) {
          store<u8>(o++, Char.Quote);
          if (argument <= MAX_SHORT_TEXT && copyPlain(i, length, o, false)) {
            o += length;
          } else {
            call.out = o;
            writeEscaped(i, i + length);
            o = call.out;
          }
          store<u8>(o++, Char.Quote);
        } else {
          call.out = o;
          printBytes(i, length, frame.spelling);
          o = call.out;
        }
        i += length;
      }
    } else if (kind === Kind.Simple) {
      o = putSimple(o, info, argument);
    } else if (frame === lastFrame) {
      decline();
    } else if (kind === Kind.Tag) {
      const role = roleOf(argument);
      if (isBignum(role) && load<u8>(i) >> 5 === Kind.Bytes) {
        call.out = o;
        i = printBignumValue(role, i);
        o = call.out;
      } else if (has(Option.HandOverTags) && isReadable(argument)) {
        call.out = o;
        i = printReadableTag(offset, role, depthOf(frame), frame.spelling);
        o = call.out;
      } else {
        dropTag(role, i);
        innerFrame(frame).spelling = frame.spelling;
        frame = enter(frame, open, remaining);
        if (isEncodingHint(role)) frame.spelling = role - TagRole.ExpectBase64Url;
        open = kind;
        remaining = 1;
        continue;
      }
    } else {
      const opener = kind === Kind.Map ? Char.OpenBrace : Char.OpenBracket;
      store<u8>(o++, opener);
      if (info === Info.Indefinite ? load<u8>(i) !== Initial.Break : argument !== 0) {
        if (argument > u64(i32.MAX_VALUE)) decline();
        innerFrame(frame).spelling = frame.spelling;
        frame = enter(frame, open, remaining);
        openMap(frame, keys);
        open = kind;
        remaining = info === Info.Indefinite ? INDEFINITE : i32(argument);
        continue;
      }
      if (info === Info.Indefinite) i++;
      store<u8>(o++, opener + TO_CLOSER);
    }

    while (--remaining <= 0 && open !== Kind.Top) {
      if (remaining < 0) {
        if (load<u8>(i) !== Initial.Break) break;
        i++;
      }
      if (open === Kind.Map) {
        if (mayRepeatKey(frame, keys)) decline();
        keys = frame.firstKey;
        store<u8>(o++, Char.CloseBrace);
      } else if (open === Kind.Array) {
        store<u8>(o++, Char.CloseBracket);
      }
      OUTPUT.checkRoom(o);
      open = frame.parentKind;
      remaining = frame.parentCount;
      frame = outerFrame(frame);
    }
    store<u8>(o++, Char.Comma);
  }
  call.out = o - 1;
  return i;
}

/** @inline */
function putSimple(at: usize, info: i32, argument: u64): usize {
  if (info === Simple.False) {
    store<u32>(at, Word.Fals);
    store<u8>(at, Char.LowerE, 4);
    return at + 5;
  }
  if (info > Info.OneByte) {
    const bits = widenFloat(argument, info);
    if (isFiniteBits(bits))
      return info < Info.EightBytes && has(Option.Interpret)
        ? putNarrowFloatText(at, u32(argument), info)
        : putFloatText(at, bits, false);
  }
  if (info !== Simple.True && info !== Simple.Null) {
    if (info === Info.OneByte && argument < u64(Simple.FirstExtended)) decline();
    call.seen |= Seen.LostValues;
  }
  store<u32>(at, info === Simple.True ? Word.True : Word.Null);
  return at + 4;
}
