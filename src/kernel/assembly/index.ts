// The kernel's exports. The caller has copied `length` bytes to `inputAddress()`. Each pass returns the length of its
// output and fills in the results, or calls `stop`.
import { Option, Result } from '../abi.js';
import { check, fillScalarBytes } from './cbor/check.js';
import { NO_ITEM } from './cbor/head.js';
import { setSeed } from './cbor/keys.js';
import { parseDiagnostic } from './diag/parse.js';
import { printDiagnostic } from './diag/print.js';
import { indentOutput } from './json/indent.js';
import { parseJson } from './json/parse.js';
import { defaultSpelling } from './json/print-rare.js';
import { printJson } from './json/print.js';
import { fillPowersOfTen } from './numbers/powers-of-ten.js';
import { fillDigits } from './numbers/print-integer.js';
import { conform } from './profiles/conform.js';
import { matchItems } from './shapes/match.js';
import { fillSorts, SHAPES } from './shapes/table.js';
import { beginCall, call, endCall, has, inputStart, OUTPUT, RESULTS, TAG_ROLES } from './state.js';
import { fillBase64Values, readBase64, readHex } from './text/base-decoding.js';
import { writeEncoded } from './text/base-encoding.js';
import { fillEscapes } from './text/parse-string.js';
import { printTypedJson } from './typed-json/print.js';
import { unwrapOutput } from './typed-json/read.js';

/** It follows text, where it ends any token and starts none. */
const NO_CHARACTER: u8 = 0;

export function initialize(seedHigh: u32, seedLow: u32): void {
  setSeed(seedHigh, seedLow);
  fillPowersOfTen();
  fillDigits();
  fillScalarBytes();
  fillEscapes();
  fillBase64Values();
  fillSorts();
}

export function inputAddress(): usize {
  return inputStart();
}

export function resultsAddress(): usize {
  return RESULTS;
}

export function tagRolesAddress(): usize {
  return TAG_ROLES;
}

export function shapesAddress(): usize {
  return SHAPES;
}

/** Takes what a helper has written and seen, and gives the address to copy its bytes to. */
export function extendOutput(length: usize, seen: i32): usize {
  OUTPUT.checkRoom(call.out + length);
  call.out += length;
  call.seen |= seen;
  return call.out - length;
}

export function checkCbor(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_ITEM);
  store<i32>(RESULTS + 4 * Result.Depth, check(inputStart(), call.inputEnd, 0, has(Option.Sequence)));
  return endCall();
}

export function jsonToCbor(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_CHARACTER);
  parseJson(inputStart());
  return endCall();
}

export function cborToJson(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_ITEM);
  printJson(inputStart());
  if (has(Option.Pretty) && !has(Option.Lines)) indentOutput();
  return endCall();
}

export function typedJsonToCbor(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_CHARACTER);
  parseJson(inputStart());
  unwrapOutput();
  return endCall();
}

/** The CBOR must have been checked. */
export function cborToTypedJson(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options & ~Option.KeepDuplicates, maxDepth, maxIntegerBytes, NO_ITEM);
  // A repeated key changes how its map is written.
  if ((options & Option.KeepDuplicates) !== 0) check(inputStart(), call.inputEnd, 0, has(Option.Sequence));
  printTypedJson(inputStart());
  if (has(Option.Pretty)) indentOutput();
  return endCall();
}

export function diagnosticToCbor(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_CHARACTER);
  parseDiagnostic(inputStart());
  return endCall();
}

/** The CBOR must have been checked. */
export function cborToDiagnostic(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  // Embedded CBOR is opened only if it has no repeated key.
  beginCall(length, options & ~Option.KeepDuplicates, maxDepth, maxIntegerBytes, NO_ITEM);
  printDiagnostic(inputStart());
  return endCall();
}

/** The CBOR must have been checked. */
export function cborToProfile(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_ITEM);
  conform(inputStart());
  return endCall();
}

/** The CBOR must have been checked, and the shapes copied to `shapesAddress()`. */
export function matchShapes(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_ITEM);
  matchItems(inputStart());
  return endCall();
}

export function hexToBytes(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_CHARACTER);
  readHex(inputStart());
  return endCall();
}

export function base64ToBytes(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_CHARACTER);
  readBase64(inputStart());
  return endCall();
}

/** The options say which digits, as they do for the byte strings of JSON. */
export function bytesToDigits(length: usize, options: i32, maxDepth: i32, maxIntegerBytes: u32): usize {
  beginCall(length, options, maxDepth, maxIntegerBytes, NO_ITEM);
  writeEncoded(inputStart(), length, defaultSpelling());
  return endCall();
}
