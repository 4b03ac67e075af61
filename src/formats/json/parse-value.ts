import { grown } from '../../core/buffers/grown.js';
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { tooDeep } from '../../core/limits.js';
import { Char } from '../../core/text/ascii.js';
import { wordBefore } from '../../core/text/utf8.js';
import { KeyStack } from '../../core/validity/key-stack.js';
import { Initial, Kind } from '../../core/wire/constants.js';
import { headLength, putHead } from '../../core/wire/head.js';
import type { Mode } from '../mode.js';
import { HeadFixups } from './head-fixups.js';
import { parseNumber, putShortDecimal } from './parse-number.js';
import { parseString } from './parse-string.js';
import * as words from './special-bytes.js';
import { refuse, syntaxError } from './syntax-errors.js';
import { Word } from './words.js';

const enum Room {
  /** The output always has room for the rest of the input and this much. Only floats and long strings use it up. */
  Slack = 32,
  Float = 9,
}

/** The slots that an open container saves of its parent. */
const enum Frame {
  Kind = 0,
  Count = 1,
  Head = 2,
  Fixup = 3,
  Size = 4,
}

// V8 looks an import up at every call, but folds a local constant.
const { foldWord, plainBytes, signatureOf, specialBytes } = words;
const keys = new KeyStack();
const fixups = new HeadFixups();
let frames: Int32Array = new Int32Array(1024 * Frame.Size);

export function skipBlanks(input: DataView, start: number, end: number): number {
  let i = start | 0;
  while (i < end) {
    const char = input.getUint8(i);
    if (
      char > Char.Space ||
      (char !== Char.LineFeed && char !== Char.Space && char !== Char.Return && char !== Char.Tab)
    )
      break;
    // Indentation comes in runs.
    for (i = (i + 1) | 0; ((i + 8) | 0) <= end; i = (i + 8) | 0) {
      const first = input.getInt32(i, true) ^ Word.Spaces;
      const second = input.getInt32((i + 4) | 0, true) ^ Word.Spaces;
      if ((first | second) !== 0) {
        i = (i + (first === 0 ? 4 + plainBytes(second) : plainBytes(first))) | 0;
        break;
      }
    }
  }
  return i;
}

/**
 * Writes the JSON value at `start` as CBOR, and returns its end.
 * It is one long loop so that its cursors stay in registers: V8 saves them all around each call that it does not inline.
 */
export function parseValue(source: Source, start: number, output: Output, mode: Mode): number {
  const input = source.view;
  const end = source.end | 0;
  const maxDepth = mode.limits.maxDepth | 0;
  output.reserve(end - start + Room.Slack);
  let view = output.view;
  let i = start | 0;
  let o = output.position | 0;
  let depth = 0;
  let open: Kind = Kind.Top;
  let count = 0;
  let isKey = false;
  keys.reset();
  fixups.reset();

  for (;;) {
    let char = i < end ? input.getUint8(i) : Char.None;
    if (char <= Char.Space) {
      i = skipBlanks(input, i, end);
      char = i < end ? input.getUint8(i) : Char.None;
    }

    if (char === Char.Quote) {
      const quote = i;
      let textStart = (o + 1) | 0;
      let signature = 0;
      let length = -1;
      // Up to 23 plain bytes fit a one-byte head.
      for (let n = 0; n < 24 && ((i + n + 5) | 0) <= end; n = (n + 4) | 0) {
        const word = input.getInt32((i + n + 1) | 0, true);
        view.setInt32((textStart + n) | 0, word, true);
        const flags = specialBytes(word);
        if (flags !== 0) {
          const bits = plainBytes(flags) << 3;
          if (((word >> bits) & 0xff) === Char.Quote) length = (n + (bits >> 3)) | 0;
          signature = foldWord(signature, word & ((1 << bits) - 1));
          break;
        }
        signature = foldWord(signature, word);
      }
      if (length >= 0) {
        view.setUint8(o, Initial.EmptyText | length);
        i = (i + length + 2) | 0;
        o = (textStart + length) | 0;
      } else {
        output.position = o;
        i = parseString(source, quote, output, mode);
        output.reserve(end - i + Room.Slack);
        view = output.view;
        textStart = o + headLength(view.getUint8(o) & Initial.InfoMask);
        o = output.position;
        if (isKey) signature = signatureOf(view, textStart, o);
      }
      if (isKey) {
        if (!keys.add(textStart, o, signature, quote) && keys.search(view) >= 0 && !mode.keepsDuplicates) {
          refuse(mode, 'duplicate-key', 'The key occurs twice in one object.', quote);
        }
        if (i >= end || input.getUint8(i) !== Char.Colon) {
          i = skipBlanks(input, i, end);
          if (source.at(i) !== Char.Colon) throw syntaxError(source, i, 'a colon');
        }
        i = (i + 1) | 0;
        if (i < end && input.getUint8(i) === Char.Space) i = (i + 1) | 0;
        isKey = false;
        continue;
      }
    } else if (isKey) {
      throw syntaxError(source, i, 'a key in double quotes');
    } else if ((char >= Char.Zero && char <= Char.Nine) || char === Char.Minus) {
      const sign = char === Char.Minus ? 1 : 0;
      const first = (i + sign) | 0;
      let at = first;
      let value = 0;
      let point = -1;
      for (char = Char.None; at < end; at = (at + 1) | 0) {
        char = input.getUint8(at);
        if (char >= Char.Zero && char <= Char.Nine) value = (Math.imul(value, 10) + char - Char.Zero) | 0;
        else if (char === Char.Dot && point < 0) point = at;
        else break;
      }
      const whole = ((point < 0 ? at : point) - first) | 0;
      // Up to nine digits, with no exponent and no leading zero.
      const isShort =
        at - first < 10 &&
        (char | 0x20) !== Char.LowerE &&
        (whole === 1 || (whole > 1 && input.getUint8(first) !== Char.Zero));
      if (isShort && point < 0 && value >= sign) {
        o = putHead(view, o, sign, (value - sign) | 0);
        i = at;
      } else if (
        isShort &&
        point >= 0 &&
        at > point + 1 &&
        output.capacity - o > end - i + Room.Slack + Room.Float
      ) {
        o = putShortDecimal(view, o, sign, value, (at - point - 1) | 0, mode);
        i = at;
      } else {
        output.position = o;
        i = parseNumber(source, i, output, mode, depth);
        output.reserve(end - i + Room.Slack);
        view = output.view;
        o = output.position;
      }
    } else if (char === Char.OpenBrace || char === Char.OpenBracket) {
      if (depth >= maxDepth) throw tooDeep(mode.limits, i);
      const kind = char === Char.OpenBrace ? Kind.Map : Kind.Array;
      i = (i + 1) | 0;
      if (i < end && input.getUint8(i) <= Char.Space) i = skipBlanks(input, i, end);
      // In ASCII each closing bracket is two places after its opening one.
      if (i < end && input.getUint8(i) === char + 2) {
        view.setUint8(o, kind << 5);
        i = (i + 1) | 0;
        o = (o + 1) | 0;
      } else {
        const frame = depth * Frame.Size;
        if (frame === frames.length) frames = grown(frames, frame + Frame.Size);
        frames[frame + Frame.Kind] = open;
        frames[frame + Frame.Count] = count;
        frames[frame + Frame.Head] = o;
        frames[frame + Frame.Fixup] = fixups.open();
        depth = (depth + 1) | 0;
        o = (o + 1) | 0;
        open = kind;
        count = 0;
        isKey = kind === Kind.Map;
        if (isKey) keys.open();
        continue;
      }
    } else {
      const word = wordBefore(input, i, end);
      if (word === Word.Null || word === Word.True) {
        view.setUint8(o, word === Word.Null ? Initial.Null : Initial.True);
        i = (i + 4) | 0;
      } else if (word === Word.Fals && source.at(i + 4) === Char.LowerE) {
        view.setUint8(o, Initial.False);
        i = (i + 5) | 0;
      } else {
        throw syntaxError(source, i, 'a value');
      }
      o = (o + 1) | 0;
    }

    for (;;) {
      if (depth === 0) {
        output.position = o;
        fixups.apply(output);
        return i;
      }
      count = (count + 1) | 0;
      char = i < end ? input.getUint8(i) : Char.None;
      if (char <= Char.Space) {
        i = skipBlanks(input, i, end);
        char = i < end ? input.getUint8(i) : Char.None;
      }
      i = (i + 1) | 0;
      if (char === Char.Comma) break;
      if (char !== (open === Kind.Map ? Char.CloseBrace : Char.CloseBracket)) {
        throw syntaxError(source, i - 1, open === Kind.Map ? 'a comma or "}"' : 'a comma or "]"');
      }
      if (open === Kind.Map) keys.close();
      depth = (depth - 1) | 0;
      const frame = depth * Frame.Size;
      fixups.close(view, frames[frame + Frame.Fixup]!, frames[frame + Frame.Head]!, open, count);
      open = frames[frame + Frame.Kind]!;
      count = frames[frame + Frame.Count]!;
    }
    isKey = open === Kind.Map;
  }
}
