import { Char } from '../../../core/text/constants.js';
import { Kind } from '../../../core/wire/constants.js';
import { Option, TagRole } from '../../abi.js';
import { check } from '../cbor/check.js';
import { isWellFormed, scan, Scanner } from '../cbor/scanner.js';
import { MAX_INDENTED_DEPTH, putLineBreak, writeAscii, writeByte } from '../output.js';
import { call, decline, has, isBignum, MAX_DEPTH, OUTPUT, roleOf } from '../state.js';
import { writeIndicator, writeSeparator, writeStep } from './print-item.js';

/** Prints checked CBOR as diagnostic notation that keeps every byte. */
export function printDiagnostic(start: usize): void {
  printItems(scan(start, call.inputEnd, call.maxDepth), 0, true);
}

/**
 * Prints the next item by value, which is the name of a key in JSON.
 * Returns whether it holds a float, a map or a bignum: those can be equal and yet have different names.
 */
export function printNotation(item: Scanner): bool {
  let hasTwoNames = false;
  do {
    OUTPUT.checkRoom(call.out);
    const kind = item.next();
    const role = kind === Kind.Tag ? roleOf(item.argument) : TagRole.None;
    if (kind === Kind.Float || kind === Kind.Map || isBignum(role)) hasTwoNames = true;
    if (role === TagRole.Reference && has(Option.DeclineReferences)) decline();
    if (kind !== Kind.End) writeSeparator(item);
    writeStep(item, false);
  } while (item.depth > 0);
  return hasTwoNames;
}

/** It calls itself for embedded CBOR, which counts as a level of nesting. */
function printItems(item: Scanner, outerIndentation: i32, isOutermost: bool): void {
  const isPretty = has(Option.Pretty);
  let indentation = outerIndentation;
  let role: TagRole = TagRole.None;
  while (!item.isDone) {
    OUTPUT.checkRoom(call.out);
    const kind = item.next();
    const breaks = isPretty && indentation <= MAX_INDENTED_DEPTH;
    if (kind === Kind.End) {
      if (item.closed.kind !== Kind.Tag) indentation--;
      if (breaks && item.closed.kind !== Kind.Tag && item.closed.seen > 0)
        call.out = putLineBreak(call.out, indentation);
    } else if (
      item.parent.kind === Kind.Top
        ? isOutermost && item.index > 0
        : breaks && (item.parent.kind === Kind.Array || item.isKey)
    ) {
      if (item.index > 0) writeByte(Char.Comma);
      else if (load<u8>(call.out - 1) === Char.Space) call.out--;
      call.out = putLineBreak(call.out, indentation);
    } else {
      writeSeparator(item);
    }

    if (kind === Kind.Array || kind === Kind.Map) indentation++;
    if (
      isPretty &&
      kind === Kind.Bytes &&
      holdsCbor(item, item.parent.kind === Kind.Tag ? role : TagRole.None)
    ) {
      writeAscii('<<');
      printItems(item.inner(item.contentStart, item.position, depthWithin(item)), indentation, false);
      OUTPUT.checkRoom(call.out);
      writeAscii('>>');
      writeIndicator(item);
    } else {
      if (kind === Kind.Tag) role = roleOf(item.argument);
      writeStep(item, true);
    }
  }
}

/** Embedded levels share the limit, so that the notation can be read back under it. */
function depthWithin(string: Scanner): i32 {
  return string.maxDepth - string.depth - 1;
}

/** Whether a byte string is valid CBOR, and is tagged as such or holds just one array, map or tag. */
function holdsCbor(string: Scanner, role: TagRole): bool {
  const start = string.contentStart;
  const isSequence = role === TagRole.EmbeddedSequence;
  const first: Kind = load<u8>(start) >> 5;
  const isContainer = string.argument >= 2 && first >= Kind.Array && first <= Kind.Tag;
  if (string.isIndefinite || !(isContainer || isSequence || role === TagRole.EmbeddedItem)) return false;
  const maxDepth = depthWithin(string);
  if (maxDepth <= 0 || !isWellFormed(start, string.position, maxDepth, isSequence, true)) {
    // It may only be deeper than the kernel goes, and still within the caller's limit.
    if (call.maxDepth === MAX_DEPTH && i32(string.argument) >= maxDepth) decline();
    return false;
  }
  check(start, string.position, maxDepth, isSequence);
  return true;
}
