import { Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { Option, TagRole } from '../../abi.js';
import { check } from '../cbor/check.js';
import { depthOf, enter, frameAt, INDEFINITE, outerFrame } from '../cbor/frame.js';
import { argumentAt, headLength, shortestInfo } from '../cbor/head.js';
import { isWellFormed, scan } from '../cbor/scanner.js';
import { TO_CLOSER } from '../json/words.js';
import { putInteger, putUnsigned } from '../numbers/print-integer.js';
import { MAX_INDENTED_DEPTH, putLineBreak, writeAscii } from '../output.js';
import { call, decline, has, isBignum, MAX_DEPTH, OUTPUT, roleOf } from '../state.js';
import { copyPlain, writeEscapedForTerminal } from '../text/escape.js';
import { isPreferredBignum, putIndicator, writeFloat, writeSimple, writeStep } from './print-item.js';

/** Prints checked CBOR as diagnostic notation that keeps every byte. */
export function printDiagnostic(start: usize): void {
  for (let i = start; i !== call.inputEnd;) {
    if (i !== start) writeAscii(',\n');
    i = printItem(i, 0, 0);
  }
}

/**
 * Prints the item at `start`, and returns its end. It is one loop, so that its cursors stay in registers.
 * It is called again for embedded CBOR, which counts as a level of nesting.
 */
function printItem(start: usize, outerDepth: i32, outerIndentation: i32): usize {
  const lastFrame = frameAt(call.maxDepth);
  /** Up to this indentation, each element and each entry has a line. */
  const maxIndentation = has(Option.Pretty) ? MAX_INDENTED_DEPTH : -1;
  let frame = frameAt(outerDepth);
  let open: Kind = Kind.Top;
  /** How many items are still to come. In a map it is even before a key. */
  let remaining = 1;
  let indentation = outerIndentation;
  let role: TagRole = TagRole.None;
  let i = start;
  let o = call.out;

  while (true) {
    OUTPUT.checkRoom(o);
    const offset = i;
    const kind: Kind = load<u8>(i) >> 5;
    const info = load<u8>(i++) & Initial.InfoMask;
    let argument = u64(info);
    let isShortest: bool = true;
    if (info >= Info.OneByte) {
      if (info > Info.EightBytes && info !== Info.Indefinite) decline();
      argument = info === Info.Indefinite ? 0 : argumentAt(offset, info);
      isShortest = info === shortestInfo(argument);
      i = offset + headLength(info);
    }

    if (kind <= Kind.Negative) {
      o = kind === Kind.Unsigned ? putUnsigned(o, argument) : putInteger(o, argument, true);
      if (!isShortest) o = putIndicator(o, info);
    } else if (kind === Kind.Text && isShortest) {
      if (argument > u64(call.inputEnd - offset)) decline();
      const length = usize(argument);
      OUTPUT.checkRoom(o + length);
      store<u8>(o++, Char.Quote);
      if (copyPlain(i, length, o, true)) {
        o += length;
      } else {
        call.out = o;
        writeEscapedForTerminal(i, i + length);
        o = call.out;
      }
      store<u8>(o++, Char.Quote);
      i += length;
    } else if (kind <= Kind.Text) {
      call.out = o;
      i = printString(offset, open === Kind.Tag ? role : TagRole.None, depthOf(frame), indentation);
      o = call.out;
    } else if (kind === Kind.Simple) {
      call.out = o;
      if (info > Info.OneByte) writeFloat(offset, argument, info, true);
      else writeSimple(i32(argument));
      o = call.out;
    } else if (frame === lastFrame) {
      decline();
    } else if (kind === Kind.Tag) {
      role = roleOf(argument);
      call.out = o;
      const end = isBignum(role) ? printAsDigits(offset) : 0;
      if (end === 0) {
        o = putUnsigned(o, argument);
        if (!isShortest) o = putIndicator(o, info);
        store<u8>(o++, Char.OpenParen);
        frame = enter(frame, open, remaining);
        open = kind;
        remaining = 1;
        continue;
      }
      i = end;
      o = call.out;
    } else {
      const opener = kind === Kind.Map ? Char.OpenBrace : Char.OpenBracket;
      const isEmpty = info === Info.Indefinite ? load<u8>(i) === Initial.Break : argument === 0;
      store<u8>(o++, opener);
      if (!isShortest) o = putIndicator(o, info);
      if (!isEmpty && indentation < maxIndentation) o = putLineBreak(o, indentation + 1);
      else if (!isShortest) store<u8>(o++, Char.Space);
      if (!isEmpty) {
        frame = enter(frame, open, remaining);
        open = kind;
        remaining = info === Info.Indefinite ? INDEFINITE : i32(argument) << i32(kind === Kind.Map);
        indentation++;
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
      OUTPUT.checkRoom(o);
      if (open !== Kind.Tag && indentation-- <= maxIndentation) o = putLineBreak(o, indentation);
      store<u8>(
        o++,
        open === Kind.Map ? Char.CloseBrace : open === Kind.Array ? Char.CloseBracket : Char.CloseParen,
      );
      open = frame.parentKind;
      remaining = frame.parentCount;
      frame = outerFrame(frame);
    }
    if (open === Kind.Top) break;
    const isValueNext = open === Kind.Map && (remaining & 1) === 1;
    store<u16>(o, (isValueNext ? Char.Colon : Char.Comma) | (Char.Space << 8));
    o = indentation <= maxIndentation && !isValueNext ? putLineBreak(o + 1, indentation) : o + 2;
  }
  call.out = o;
  return i;
}

/** Returns the end of the bignum, or 0 if its digits would not encode to the same bytes. */
function printAsDigits(offset: usize): usize {
  const tag = scan(offset, call.inputEnd, 1);
  tag.next();
  if (!isPreferredBignum(tag)) return 0;
  writeStep(tag, true);
  return tag.position;
}

/** Returns the end of the string. `role` is that of the tag that encloses it. */
function printString(offset: usize, role: TagRole, depth: i32, indentation: i32): usize {
  const string = scan(offset, call.inputEnd, 0);
  const mayEmbed = string.next() === Kind.Bytes && !string.isIndefinite && has(Option.Pretty);
  const start = string.contentStart;
  const end = string.position;
  const info = string.info;
  if (!mayEmbed || !holdsCbor(start, end, role, depth + 1)) {
    writeStep(string, true);
    return end;
  }
  writeAscii('<<');
  for (let i = start; i !== end;) {
    if (i !== start) writeAscii(', ');
    i = printItem(i, depth + 1, indentation);
  }
  OUTPUT.checkRoom(call.out);
  writeAscii('>>');
  if (info !== shortestInfo(end - start)) call.out = putIndicator(call.out, info);
  return end;
}

/**
 * Whether bytes are valid CBOR, and are tagged as such or hold just one array, map or tag.
 * Embedded levels share the limit, so that the notation can be read back under it.
 */
function holdsCbor(start: usize, end: usize, role: TagRole, depth: i32): bool {
  const isSequence = role === TagRole.EmbeddedSequence;
  const first: Kind = load<u8>(start) >> 5;
  const isContainer = end - start >= 2 && first >= Kind.Array && first <= Kind.Tag;
  if (!(isContainer || isSequence || role === TagRole.EmbeddedItem)) return false;
  const maxDepth = call.maxDepth - depth;
  if (maxDepth <= 0 || !isWellFormed(start, end, maxDepth, isSequence, true)) {
    // It may only be deeper than the kernel goes, and still within the caller's limit.
    if (call.maxDepth === MAX_DEPTH && i32(end - start) >= maxDepth) decline();
    return false;
  }
  check(start, end, depth, isSequence);
  return true;
}
