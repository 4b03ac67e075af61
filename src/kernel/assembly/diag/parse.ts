// Parses the diagnostic notation that Tagwire prints, with any white space and with comments. The rest of the grammar,
// such as other literals, joined strings and missing commas, is left to the plain path.
import { Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { Option } from '../../abi.js';
import { Frame, frameAt, innerFrame, outerFrame } from '../cbor/frame.js';
import { closeHead, FIXUP_BYTES, widenHeads } from '../cbor/head-fixups.js';
import { finishString, headLength, putWideHead } from '../cbor/head.js';
import { writeByte } from '../output.js';
import { call, decline, has, NOTES, OUTPUT } from '../state.js';
import { isBlank, isDigit, skipBlanks } from '../text/special-bytes.js';
import { isUtf8 } from '../text/utf8.js';
import { applyIndicator, parseScalar, startsWith, widthAt } from './parse-scalar.js';

/** CBOR within a byte string is moved once for each that encloses it. */
const MAX_EMBEDDING: i32 = 8;

let fixups: usize = 0;
let embedding = 0;

export function parseDiagnostic(start: usize): void {
  const lastFrame = frameAt(call.maxDepth);
  let frame = frameAt(0);
  /** `Kind.Bytes` stands for `<< >>`. */
  let open: Kind = Kind.Top;
  let count = 0;
  let i = skipSpace(start);
  fixups = NOTES.start;
  embedding = 0;

  while (true) {
    OUTPUT.checkRoom(call.out);
    const mayClose = open === Kind.Map ? (count & 1) === 0 : open !== Kind.Tag || count === 1;
    if (open === Kind.Top && i === call.inputEnd) break;
    if (mayClose && isCloser(i, open)) {
      i = close(frame, open, count, i);
      open = frame.parentKind;
      count = frame.parentCount;
      frame = outerFrame(frame);
    } else {
      if (count === 1 && (open === Kind.Tag || (open === Kind.Top && !has(Option.Sequence)))) decline();
      const head = call.out;
      let kind = containerAt(i);
      if (kind !== Kind.Top) {
        i = openContainer(kind, i);
      } else {
        const isNumber = isDigit(load<u8>(i));
        i = load<u8>(i) === Char.OpenParen ? parseChunks(i) : parseScalar(i, frame !== lastFrame);
        if (isNumber && load<u8>(i) === Char.OpenParen && load<u8>(head) >> 5 === Kind.Unsigned) {
          kind = Kind.Tag;
          store<u8>(head, load<u8>(head) | (Kind.Tag << 5));
          i++;
        }
      }
      if (kind !== Kind.Top) {
        if (frame === lastFrame) decline();
        frame = innerFrame(frame);
        frame.parentKind = open;
        frame.parentCount = count;
        frame.head = head;
        frame.fixup = fixups;
        if (kind !== Kind.Tag && load<u8>(head) === 0) fixups += FIXUP_BYTES;
        open = kind;
        count = 0;
        i = skipSpace(i);
        continue;
      }
    }
    i = skipSeparator(skipSpace(i), open, ++count);
  }
  widenHeads(NOTES.start, fixups);
}

function skipSeparator(at: usize, open: Kind, count: i32): usize {
  const isAfterKey = open === Kind.Map && (count & 1) === 1;
  if (open !== Kind.Tag && load<u8>(at) === (isAfterKey ? Char.Colon : Char.Comma)) return skipSpace(at + 1);
  if (isAfterKey || (open === Kind.Top ? at !== call.inputEnd : !isCloser(at, open))) decline();
  return at;
}

/** @inline */
function skipSpace(start: usize): usize {
  const at = load<u8>(start) === Char.Space ? start + 1 : start;
  const char = i32(load<u8>(at));
  return char <= Char.Hash || char === Char.Slash ? skipBlanksAndComments(at) : at;
}

function skipBlanksAndComments(start: usize): usize {
  let at = skipBlanks(start);
  while (true) {
    const char = load<u8>(at);
    if (char !== Char.Hash && char !== Char.Slash) return at;
    if (char === Char.Slash && (load<u8>(at, 1) === Char.Slash || load<u8>(at, 1) === Char.Star)) decline();
    const comment = at;
    do if (++at === call.inputEnd) decline();
    while (load<u8>(at) !== (char === Char.Hash ? Char.LineFeed : Char.Slash));
    if (!isUtf8(comment, at)) decline();
    at = skipBlanks(at + 1);
  }
}

/** Gives `Kind.Top` if none starts here. */
function containerAt(at: usize): Kind {
  const char = load<u8>(at);
  if (char === Char.OpenBracket) return Kind.Array;
  if (char === Char.OpenBrace) return Kind.Map;
  return char === Char.LessThan && load<u8>(at, 1) === Char.LessThan ? Kind.Bytes : Kind.Top;
}

function isCloser(at: usize, open: Kind): bool {
  const char = load<u8>(at);
  if (open === Kind.Array) return char === Char.CloseBracket;
  if (open === Kind.Map) return char === Char.CloseBrace;
  return open === Kind.Tag ? char === Char.CloseParen : open === Kind.Bytes && startsWith(at, '>>');
}

/** A head that has to be completed later is a zero for now. */
function openContainer(kind: Kind, start: usize): usize {
  call.records++;
  if (kind === Kind.Bytes && ++embedding > MAX_EMBEDDING) decline();
  if (kind === Kind.Bytes || load<u8>(start, 1) !== Char.Underscore) {
    writeByte(0);
    return start + (kind === Kind.Bytes ? 2 : 1);
  }
  const width = widthAt(start + 1);
  const end = start + (width === 0 ? 2 : 3);
  if (!isBlank(load<u8>(end))) decline();
  store<u8>(call.out, (kind << 5) | (width === 0 ? Info.Indefinite : width));
  call.out += headLength(width);
  return end;
}

function close(frame: Frame, open: Kind, items: i32, at: usize): usize {
  if (open === Kind.Tag) return at + 1;
  const head = frame.head;
  if (open === Kind.Bytes) {
    embedding--;
    widenHeads(frame.fixup + FIXUP_BYTES, fixups);
    fixups = frame.fixup;
    finishString(head, head + 1, Kind.Bytes);
    return applyIndicator(at + 2, head);
  }
  const count = open === Kind.Map ? items >> 1 : items;
  const info = load<u8>(head) & Initial.InfoMask;
  if (info === 0) fixups = closeHead(head, open, count, frame.fixup, fixups);
  else if (info === Info.Indefinite) writeByte(Initial.Break);
  else putWideHead(head, open, count, info);
  return at + 1;
}

/** A string of indefinite length: `(_ "a", "b")`. */
function parseChunks(start: usize): usize {
  if (!startsWith(start, '(_ ')) decline();
  const head = call.out++;
  call.records++;
  let i = start + 2;
  do {
    OUTPUT.checkRoom(call.out);
    const chunk = call.out;
    i = skipSpace(parseScalar(skipSpace(i + 1), false));
    const kind: Kind = load<u8>(chunk) >> 5;
    if ((kind !== Kind.Text && kind !== Kind.Bytes) || kind !== load<u8>(head, 1) >> 5) decline();
    store<u8>(head, (kind << 5) | Info.Indefinite);
  } while (load<u8>(i) === Char.Comma);
  if (load<u8>(i) !== Char.CloseParen) decline();
  writeByte(Initial.Break);
  return i + 1;
}
