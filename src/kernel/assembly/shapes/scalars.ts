// The rules of shapes that do not recurse.
import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { Test } from '../../abi.js';
import { putDouble, putShortestFloat, widenFloat } from '../cbor/float.js';
import { argumentAt, headLength, shortestInfo } from '../cbor/head.js';
import { scan } from '../cbor/scanner.js';
import { MAX_SAFE_INTEGER } from '../numbers/print-integer.js';
import { call, decline } from '../state.js';
import { loadLeading } from '../text/utf8.js';
import { replace } from './rewrite.js';
import { Rule } from './table.js';

/** In the place of an item's end. The second is for an item that has to be handed over. */
export const NO_MATCH: usize = 0;
export const UNDECIDED: usize = 1;

/** Alternatives read an item again and again. Past this, the plain path and its own limit take over. */
const STEPS_PER_BYTE: i64 = 16;
const FREE_STEPS: i64 = 4096;
/** As a signed byte, the first that is no continuation of a character. */
const PAST_CONTINUATIONS: i8 = -64;

let stepsLeft: i64 = 0;

export function startSpending(length: usize): void {
  stepsLeft = FREE_STEPS + STEPS_PER_BYTE * i64(length);
}

/** @inline */
export function spend(steps: usize): void {
  stepsLeft -= i64(steps);
  if (stepsLeft < 0) decline();
}

/** Whether it is an integer or a string in its shortest form, and so differs from a literal that has other bytes. */
export function isPlainLiteral(item: usize): bool {
  const info = load<u8>(item) & Initial.InfoMask;
  if (load<u8>(item) >> 5 > Kind.Text || info === Info.Indefinite) return false;
  return info === shortestInfo(argumentAt(item, info));
}

export function skipItem(item: usize): usize {
  let i = item;
  for (let due: usize = 1; due > 0; due--) {
    const kind: Kind = load<u8>(i) >> 5;
    const info = load<u8>(i) & Initial.InfoMask;
    spend(1);
    if (info > Info.EightBytes) {
      i = skipIndefinite(i);
      continue;
    }
    const argument = usize(argumentAt(i, info));
    i += headLength(info);
    if (kind === Kind.Bytes || kind === Kind.Text) i += argument;
    else if (kind === Kind.Tag) due++;
    else if (kind === Kind.Array || kind === Kind.Map) due += argument << usize(kind === Kind.Map);
  }
  return i;
}

function skipIndefinite(start: usize): usize {
  const item = scan(start, call.inputEnd, call.maxDepth);
  do item.next();
  while (item.depth > 0);
  spend(item.position - start);
  return item.position;
}

export function matchNumber(rule: Rule, item: usize): usize {
  const kind: Kind = load<u8>(item) >> 5;
  const info = load<u8>(item) & Initial.InfoMask;
  const argument = argumentAt(item, info);
  const end = item + headLength(info);
  let value = kind === Kind.Negative ? -1 - f64(argument) : f64(argument);
  if (kind === Kind.Simple) value = reinterpret<f64>(widenFloat(argument, info));
  if (!(abs(value) <= f64(MAX_SAFE_INTEGER))) return UNDECIDED;
  if (!rule.allows(value)) return NO_MATCH;
  if (rule.test === Test.Range) return end;
  replace(item, end);
  const bits = reinterpret<u64>(value);
  call.out = rule.test === Test.AsDouble ? putDouble(call.out, bits) : putShortestFloat(call.out, bits);
  return end;
}

export function matchString(rule: Rule, item: usize): usize {
  const info = load<u8>(item) & Initial.InfoMask;
  if (info === Info.Indefinite) return UNDECIDED;
  const start = item + headLength(info);
  const end = start + usize(argumentAt(item, info));
  let size = end - start;
  for (let at = start; at < end && rule.test === Test.Characters; at += 16) {
    spend(1);
    const bytes = loadLeading(at, min<usize>(end - at, 16));
    size -= popcnt(i8x16.bitmask(i8x16.lt_s(bytes, i8x16.splat(PAST_CONTINUATIONS))));
  }
  return rule.allows(f64(size)) ? end : NO_MATCH;
}
