// Replaces the wrappers in the CBOR of a typed JSON text, where they are spelled as Tagwire prints them.
import { Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import { Option } from '../../abi.js';
import { putDouble, widenFloat } from '../cbor/float.js';
import { argumentAt, finishString, headLength, NO_ITEM, writeHead } from '../cbor/head.js';
import { scan, Scanner } from '../cbor/scanner.js';
import { parseScalar, startsWith } from '../diag/parse-scalar.js';
import { copyBytes, writeBytes } from '../output.js';
import { call, chainPass, decline, has, OUTPUT, SCRATCH } from '../state.js';
import { decodeBase64 } from '../text/base-decoding.js';

/** The note of the array under `$map`. */
const PAIR_LIST: u64 = 1;

export function unwrapOutput(): void {
  const start = chainPass(NO_ITEM);
  for (const item = scan(start, call.inputEnd, call.maxDepth); !item.isDone;) {
    OUTPUT.checkRoom(call.out);
    const kind = item.next();
    if (kind === Kind.End) continue;
    if (kind >= Kind.Array && kind <= Kind.Tag) item.level.note = 0;
    if (item.parent.note === PAIR_LIST) {
      if (kind !== Kind.Array || item.argument !== 2) decline();
    } else if (kind === Kind.Map && item.argument > 0 && isTypeName(item.position)) {
      call.records++;
      unwrap(item);
    } else {
      if (item.isKey && isTypeName(item.offset)) decline();
      writeBytes(item.offset, item.position - item.offset);
    }
  }
}

function isTypeName(key: usize): bool {
  const info = load<u8>(key) & Initial.InfoMask;
  const text = key + headLength(info);
  return info !== 0 && load<u8>(text) === Char.Dollar;
}

function isText(item: Scanner, text: string): bool {
  return item.kind === Kind.Text && item.argument === u64(text.length) && startsWith(item.contentStart, text);
}

/** Reads a wrapper up to the value or the pairs within it, if it has any. */
function unwrap(item: Scanner): void {
  const members = item.argument;
  item.next();
  const isTags = isText(item, '$tags');
  if (members !== (isTags ? 2 : 1)) decline();
  if (isTags) {
    if (item.next() !== Kind.Array) decline();
    while (item.next() !== Kind.End) {
      if (item.kind !== Kind.Unsigned) decline();
      OUTPUT.checkRoom(call.out);
      writeHead(Kind.Tag, item.argument);
    }
    item.next();
    if (!isText(item, 'value')) decline();
  } else if (isText(item, '$map')) {
    if (item.next() !== Kind.Array) decline();
    writeHead(Kind.Map, item.argument);
    item.level.note = PAIR_LIST;
  } else if (isText(item, '$bytes')) {
    if (item.next() !== Kind.Text) decline();
    const head = call.out;
    call.out += 2;
    if (decodeBase64(item.contentStart, item.position, false) !== item.position) decline();
    finishString(head, head + 2, Kind.Bytes);
  } else if (isText(item, '$simple')) {
    if (item.next() !== Kind.Unsigned || item.argument > u64(Simple.Undefined)) decline();
    writeHead(Kind.Simple, item.argument);
  } else if (isText(item, '$int') || isText(item, '$float')) {
    unwrapNumber(item, isText(item, '$float'));
  } else {
    decline();
  }
}

function unwrapNumber(item: Scanner, isFloat: bool): void {
  if (item.next() !== Kind.Text) decline();
  // The number needs a byte after it that ends it.
  const text = SCRATCH.start;
  const end = text + usize(item.argument);
  SCRATCH.checkRoom(end);
  copyBytes(text, item.contentStart, end - text);
  v128.store(end, i8x16.splat(0));
  for (let at = text; at < end; at++)
    if (load<u8>(at) === Char.Underscore || load<u8>(at) === Char.Quote) decline();
  const head = call.out;
  if (parseScalar(text, true) !== end) decline();
  const kind: Kind = load<u8>(head) >> 5;
  const info = load<u8>(head) & Initial.InfoMask;
  if (isFloat ? kind !== Kind.Simple || info <= Info.OneByte : kind > Kind.Negative && kind !== Kind.Tag)
    decline();
  if (isFloat && has(Option.ForceDoubles))
    call.out = putDouble(head, widenFloat(argumentAt(head, info), info));
}
