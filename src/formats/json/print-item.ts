import { grown } from '../../core/buffers/grown.js';
import { isBignumTag } from '../../core/tags/registry.js';
import { Char } from '../../core/text/ascii.js';
import { writeEncoded } from '../../core/text/base-encoding.js';
import { KeyStack } from '../../core/validity/key-stack.js';
import { Info, Initial, Kind, Simple } from '../../core/wire/constants.js';
import { Loss } from '../loss.js';
import { putFloatText } from './print-float.js';
import { putDigits, putHugeInteger } from './print-integer.js';
import { judgeClash, printOtherKey } from './print-key.js';
import {
  defaultEncoding,
  dropTag,
  hintedEncoding,
  invalid,
  isEncodingHint,
  noteLoss,
  printBignum,
  printChunked,
  type Printing,
} from './print-rare.js';
import { writeEscaped } from './print-string.js';
import * as words from './special-bytes.js';
import { Word } from './words.js';

const enum Room {
  /** A short key and a short value, with punctuation and overshoot. Each open level needs one byte more. */
  Entry = 128,
  ShortText = 64,
}

/** Stands for any argument of 2^31 or more. */
const enum Argument {
  Huge = 0x7fffffff,
}

// V8 looks an import up at every call, but folds a local constant.
const { foldWord, signatureOf, specialBytes } = words;
const keys = new KeyStack();
/** For each open level: its parent's kind and byte encoding, and the entries that the parent has left. */
let frames: Int32Array = new Int32Array(2048);

/**
 * Prints the CBOR item at `start` as JSON, and returns its end. It leaves UTF-8 for the caller to check.
 * It is one long loop so that its cursors stay in registers: V8 saves them all around each call that it does not inline.
 */
export function printItem(printing: Printing, start: number): number {
  const { source, output, mode } = printing;
  const input = source.view;
  const end = source.end | 0;
  const maxDepth = mode.limits.maxDepth | 0;
  let view = output.view;
  let capacity = output.capacity | 0;
  let i = start | 0;
  let o = output.position | 0;
  let depth = 0;
  let open: Kind = Kind.Top;
  /** Counts down to zero, or down from -1 for an indefinite length. */
  let remaining = 1;
  let encoding = defaultEncoding(mode);
  keys.reset();

  for (;;) {
    if (capacity - o - depth < Room.Entry) {
      output.position = o;
      output.reserve(depth + Room.Entry);
      view = output.view;
      capacity = output.capacity;
    }

    if (open === Kind.Map) {
      const keyOffset = i;
      view.setUint8(o, Char.Quote);
      const nameStart = (o + 1) | 0;
      const length = i < end ? input.getUint8(i) - Initial.EmptyText : -1;
      let signature = 0;
      let flags = 1;
      const stop = (i + 1 + length) | 0;
      if (length >= 0 && length < Info.OneByte && stop >= 4 && stop <= end) {
        flags = 0;
        o = nameStart;
        for (i = (i + 1) | 0; ((i + 4) | 0) <= stop; i = (i + 4) | 0, o = (o + 4) | 0) {
          const word = input.getInt32(i, true);
          view.setInt32(o, word, true);
          flags |= specialBytes(word);
          signature = foldWord(signature, word);
        }
        const tailBits = (length & 3) << 3;
        const tail = (input.getInt32(stop - 4, true) >>> 8) >>> (24 - tailBits);
        view.setInt32(o, tail, true);
        flags |= specialBytes(tail) & ((1 << tailBits) - 1);
        signature = foldWord(signature, tail);
        i = stop;
        o = (nameStart + length) | 0;
      }
      if (flags !== 0) {
        output.position = nameStart;
        i = printOtherKey(printing, keyOffset, depth, encoding);
        output.reserve(depth + Room.Entry);
        view = output.view;
        capacity = output.capacity;
        o = output.position;
        signature = signatureOf(view, nameStart, o);
      }
      if (!keys.add(nameStart, o, signature, keyOffset)) {
        const earlier = keys.search(view);
        if (earlier >= 0) judgeClash(printing, earlier, keyOffset);
      }
      view.setUint16(o, Word.QuoteColon, true);
      o = (o + 2) | 0;
    }

    if (i >= end) throw invalid();
    const offset = i;
    const initial = input.getUint8(i);
    const kind: Kind = initial >> 5;
    const info = initial & Initial.InfoMask;
    let argument = info;
    i = (i + 1) | 0;
    if (info >= Info.OneByte) {
      if (info <= Info.EightBytes) {
        const at = i;
        i = (i + (1 << (info - Info.OneByte))) | 0;
        if (i > end) throw invalid();
        if (info === Info.OneByte) argument = input.getUint8(at);
        else if (info === Info.TwoBytes) argument = input.getUint16(at);
        else if (info === Info.FourBytes) argument = input.getInt32(at);
        else argument = input.getInt32(at) === 0 ? input.getInt32(at + 4) : -1;
        if (argument < 0) argument = Argument.Huge;
      } else if (info === Info.Indefinite && kind >= Kind.Bytes && kind <= Kind.Map) {
        argument = -1;
      } else {
        throw invalid();
      }
    }

    let usedOutput = false;
    if (kind <= Kind.Negative) {
      if (argument === Argument.Huge) {
        o = putHugeInteger(view, o, input, offset, mode.quotesBigints);
      } else {
        view.setUint8(o, Char.Minus);
        o = putDigits(view, (o + kind) | 0, (argument + kind) | 0);
      }
    } else if (kind <= Kind.Text) {
      if (argument > end - i) throw invalid();
      const stop = (i + argument) | 0;
      let flags = 1;
      view.setUint8(o, Char.Quote);
      if (kind === Kind.Text && argument >= 0 && argument <= Room.ShortText && stop >= 4) {
        let from = i;
        let to = (o + 1) | 0;
        for (flags = 0; ((from + 4) | 0) <= stop; from = (from + 4) | 0, to = (to + 4) | 0) {
          const word = input.getInt32(from, true);
          view.setInt32(to, word, true);
          flags |= specialBytes(word);
        }
        const tailBits = (argument & 3) << 3;
        const tail = (input.getInt32(stop - 4, true) >>> 8) >>> (24 - tailBits);
        view.setInt32(to, tail, true);
        flags |= specialBytes(tail) & ((1 << tailBits) - 1);
      }
      if (flags === 0) {
        o = (o + argument + 2) | 0;
        view.setUint8(o - 1, Char.Quote);
        i = stop;
      } else if (argument < 0) {
        output.position = o;
        i = printChunked(printing, offset, encoding);
        usedOutput = true;
      } else {
        output.position = o + 1;
        if (kind === Kind.Bytes) {
          noteLoss(printing, Loss.Bytes, offset);
          writeEncoded(output, source, i, stop, encoding);
        } else {
          writeEscaped(output, input, i, stop);
        }
        output.byte(Char.Quote);
        i = stop;
        usedOutput = true;
      }
    } else if (kind === Kind.Simple) {
      let stop = -1;
      if (initial === Initial.False) {
        view.setInt32(o, Word.Fals, true);
        view.setUint8(o + 4, Char.LowerE);
        stop = o + 5;
      } else if (initial === Initial.True || initial === Initial.Null) {
        view.setInt32(o, initial === Initial.True ? Word.True : Word.Null, true);
        stop = o + 4;
      } else if (info > Info.OneByte) {
        stop = putFloatText(view, o, input, offset, info);
      } else if (info === Info.OneByte && argument < Simple.FirstExtended) {
        throw invalid();
      }
      if (stop < 0) {
        noteLoss(printing, Loss.Values, offset);
        view.setInt32(o, Word.Null, true);
        stop = o + 4;
      }
      o = stop | 0;
    } else if (depth >= maxDepth) {
      throw invalid();
    } else if (kind === Kind.Tag && isBignumTag(argument) && source.at(i) >> 5 === Kind.Bytes) {
      output.position = o;
      i = printBignum(printing, argument, offset, i);
      usedOutput = true;
    } else if (kind !== Kind.Tag && (argument === 0 || (argument < 0 && source.at(i) === Initial.Break))) {
      view.setUint16(o, kind === Kind.Map ? Word.EmptyObject : Word.EmptyArray, true);
      o = (o + 2) | 0;
      if (argument < 0) i = (i + 1) | 0;
    } else {
      if (2 * depth === frames.length) frames = grown(frames, 2 * depth + 2);
      frames[2 * depth] = open | (encoding << 4);
      frames[2 * depth + 1] = remaining;
      depth = (depth + 1) | 0;
      open = kind;
      remaining = argument;
      if (kind === Kind.Tag) {
        remaining = 1;
        const isHint = isEncodingHint(argument);
        if (isHint) encoding = hintedEncoding(argument);
        if (!isHint || source.at(i) >> 5 !== Kind.Bytes) dropTag(printing, argument, offset);
      } else {
        view.setUint8(o, kind === Kind.Map ? Char.OpenBrace : Char.OpenBracket);
        o = (o + 1) | 0;
        if (kind === Kind.Map) keys.open();
      }
      continue;
    }
    if (usedOutput) {
      output.reserve(depth + 1);
      view = output.view;
      capacity = output.capacity;
      o = output.position;
    }

    for (remaining = (remaining - 1) | 0; remaining <= 0; remaining = (frames[2 * depth + 1]! - 1) | 0) {
      if (remaining < 0) {
        if (source.at(i) !== Initial.Break) break;
        i = (i + 1) | 0;
      }
      if (depth === 0) {
        output.position = o;
        return i;
      }
      if (open !== Kind.Tag) {
        view.setUint8(o, open === Kind.Map ? Char.CloseBrace : Char.CloseBracket);
        o = (o + 1) | 0;
        if (open === Kind.Map) keys.close();
      }
      depth = (depth - 1) | 0;
      const frame = frames[2 * depth]!;
      open = frame & 0xf;
      encoding = frame >> 4;
    }
    view.setUint8(o, Char.Comma);
    o = (o + 1) | 0;
  }
}
