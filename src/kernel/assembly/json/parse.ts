import { Char } from '../../../core/text/constants.js';
import { Initial, Kind } from '../../../core/wire/constants.js';
import { Option } from '../../abi.js';
import { frameAt, innerFrame, outerFrame } from '../cbor/frame.js';
import { closeHead, FIXUP_BYTES, widenHeads } from '../cbor/head-fixups.js';
import { headLength } from '../cbor/head.js';
import { addStringKey, mayRepeatKey, openMap } from '../cbor/keys.js';
import { call, decline, has, KEYS, NOTES } from '../state.js';
import { copyAscii, isWholeAndShort, parseRestOfString, putShortHead } from '../text/parse-string.js';
import { equalTo, skipBlanks, startsNumber } from '../text/special-bytes.js';
import { commasPassed, parseNumbers, parseShortInteger } from './parse-numbers.js';
import { TO_CLOSER, Word } from './words.js';

/** Writes one JSON text as CBOR, or in a sequence any number of them. */
export function parseJson(start: usize): void {
  const end = call.inputEnd;
  for (let i = skipBlanks(start); i < end;) {
    const valueEnd = parseValue(i);
    const next = skipBlanks(valueEnd);
    if (next < end && (!has(Option.Sequence) || next === valueEnd)) decline();
    if (has(Option.Lines)) {
      const lineEnd = findLineFeed(i, next);
      if (lineEnd < valueEnd || (lineEnd === next && next < end)) decline();
    }
    i = next;
  }
}

/** Gives `end` if there is none. */
function findLineFeed(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 32) {
    const found =
      i8x16.bitmask(equalTo(v128.load(at), Char.LineFeed)) |
      (i8x16.bitmask(equalTo(v128.load(at, 16), Char.LineFeed)) << 16);
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/**
 * Writes the value at `start`, and returns its end. It is one loop, so that its cursors stay in registers.
 * It tests no bounds: the zeros after the input end every token, and no CBOR is more than 2.25 times its JSON.
 */
function parseValue(start: usize): usize {
  const lastFrame = frameAt(call.maxDepth);
  let frame = frameAt(0);
  let keys = KEYS.start;
  let fixups = NOTES.start;
  let open: Kind = Kind.Top;
  let count = 0;
  let i = start;
  let o = call.out;

  while (true) {
    let char = i32(load<u8>(i));
    if (open === Kind.Map) {
      if (char !== Char.Quote) {
        i = skipBlanks(i);
        if (load<u8>(i) !== Char.Quote) decline();
      }
      let key = i + 1;
      let length = copyAscii(key, o);
      if (isWholeAndShort(key, length)) {
        o = putShortHead(o, length);
        i = key + length + 1;
      } else {
        i = parseRestOfString(key, o, length);
        key = o + headLength(load<u8>(o) & Initial.InfoMask);
        o = call.out;
        length = o - key;
      }
      keys = addStringKey(frame, keys, key, length);
      if (load<u8>(i) !== Char.Colon) {
        i = skipBlanks(i);
        if (load<u8>(i) !== Char.Colon) decline();
      }
      char = i32(load<u8>(++i));
    }
    if (char <= Char.Space) {
      if (char === Char.Space) char = i32(load<u8>(++i));
      if (char <= Char.Space) {
        i = skipBlanks(i);
        char = i32(load<u8>(i));
      }
    }

    if (char === Char.Quote) {
      const length = copyAscii(++i, o);
      if (isWholeAndShort(i, length)) {
        o = putShortHead(o, length);
        i += length + 1;
      } else {
        i = parseRestOfString(i, o, length);
        o = call.out;
      }
    } else if (startsNumber(char)) {
      const end = open === Kind.Map ? parseShortInteger(i, o) : 0;
      if (end !== 0) {
        i = end;
      } else {
        i = parseNumbers(i, o, open === Kind.Array, frame !== lastFrame);
        count += commasPassed;
      }
      o = call.out;
    } else if ((char | 0x20) === Char.OpenBrace) {
      if (frame === lastFrame) decline();
      const kind = char === Char.OpenBrace ? Kind.Map : Kind.Array;
      i = skipBlanks(i + 1);
      if (load<u8>(i) !== char + TO_CLOSER) {
        frame = innerFrame(frame);
        frame.parentKind = open;
        frame.parentCount = count;
        frame.head = o++;
        frame.fixup = fixups;
        fixups += FIXUP_BYTES;
        openMap(frame, keys);
        open = kind;
        count = 0;
        continue;
      }
      store<u8>(o++, kind << 5);
      i++;
    } else {
      const word = load<i32>(i);
      const isFalse = word === Word.Fals && load<u8>(i, 4) === Char.LowerE;
      if (!isFalse && word !== Word.Null && word !== Word.True) decline();
      store<u8>(o++, isFalse ? Initial.False : word === Word.Null ? Initial.Null : Initial.True);
      i += isFalse ? 5 : 4;
    }

    while (true) {
      if (open === Kind.Top) {
        call.out = o;
        if (fixups !== NOTES.start) widenHeads(NOTES.start, fixups);
        return i;
      }
      count++;
      if (load<u8>(i) !== Char.Comma) i = skipBlanks(i);
      char = i32(load<u8>(i++));
      if (char === Char.Comma) break;
      if (open === Kind.Map) {
        if (char !== Char.CloseBrace || (mayRepeatKey(frame, keys) && !has(Option.KeepDuplicates))) decline();
        keys = frame.firstKey;
      } else if (char !== Char.CloseBracket) {
        decline();
      }
      fixups = closeHead(frame.head, open, count, frame.fixup, fixups);
      open = frame.parentKind;
      count = frame.parentCount;
      frame = outerFrame(frame);
    }
  }
}
