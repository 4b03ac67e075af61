// Matches checked CBOR against shapes. Each function gives the end of its item, or one of the two other verdicts.
import { Info, Initial } from '../../../core/wire/constants.js';
import { Test } from '../../abi.js';
import { argumentAt, headLength } from '../cbor/head.js';
import { handOver } from '../host.js';
import { writeBytes } from '../output.js';
import { call, decline, KEYS } from '../state.js';
import { checkpoint, finishRewriting, replace, resumeAt, rollBack, startRewriting } from './rewrite.js';
import {
  isPlainLiteral,
  matchNumber,
  matchString,
  NO_MATCH,
  skipItem,
  spend,
  startSpending,
  UNDECIDED,
} from './scalars.js';
import { ACCEPTING_RULE, lengthOf, NONE, Part, Rule, ruleOf, SHAPES } from './table.js';

/** It recurses for containers and choices, so it leaves deeper input to the plain path. */
const MAX_LEVELS: i32 = 128;

/** The end of the marks with which the open maps note the fields that they have had. */
let marksEnd: usize = 0;

/** Declines unless each item has the first shape. */
export function matchItems(start: usize): void {
  marksEnd = KEYS.start;
  startSpending(call.inputEnd - start);
  startRewriting(start);
  for (let i = start; i < call.inputEnd;) {
    i = decide(0, ruleOf(0, load<u8>(i)), i, 0);
    if (i === NO_MATCH) decline();
  }
  finishRewriting(start);
}

/**
 * It never leaves an item undecided, and writes nothing for one that does not match.
 * @inline
 */
function matchShape(shape: usize, item: usize, depth: i32): usize {
  const initial = load<u8>(item);
  const rule = ruleOf(shape, initial);
  const length = lengthOf(initial);
  if (rule !== ACCEPTING_RULE) return decide(shape, rule, item, depth);
  return length === 0 ? skipItem(item) : item + length;
}

function decide(shape: usize, rule: usize, item: usize, depth: i32): usize {
  const before = checkpoint();
  let end = matchRule(rule, item, depth);
  if (end > UNDECIDED) return end;
  rollBack(before);
  if (end === NO_MATCH) return end;
  replace(item, item);
  end = handOver(item, i32(shape), depth);
  if (end === NO_MATCH) rollBack(before);
  else resumeAt(end);
  return end;
}

function matchRule(offset: usize, item: usize, depth: i32): usize {
  const rule = changetype<Rule>(SHAPES + offset);
  switch (rule.test) {
    case Test.Accept:
      return skipItem(item);
    case Test.Refuse:
      return NO_MATCH;
    case Test.Range:
    case Test.AsShortestFloat:
    case Test.AsDouble:
      return matchNumber(rule, item);
    case Test.Length:
    case Test.Characters:
      return matchString(rule, item);
    case Test.Literals:
      return matchLiteral(rule, item);
    case Test.Repetitions:
    case Test.Positions:
      return matchArray(rule, item, depth + 1);
    case Test.Fields:
      return matchMap(rule, item, depth + 1);
    case Test.Tag:
    case Test.Retag:
      return matchTag(rule, item, depth + 1);
    case Test.First:
    case Test.Only:
      return matchChoice(rule, item, depth + 1);
    default:
      return UNDECIDED;
  }
}

/**
 * How many elements or pairs a container has, or -1 if it ends with a break.
 * @inline
 */
function countAt(container: usize, depth: i32): i32 {
  if (depth > MAX_LEVELS) decline();
  const info = load<u8>(container) & Initial.InfoMask;
  return info === Info.Indefinite ? -1 : i32(argumentAt(container, info));
}

/** @inline */
function contentOf(item: usize): usize {
  return item + headLength(load<u8>(item) & Initial.InfoMask);
}

/** @inline */
function hasMore(count: i32, seen: i32, at: usize): bool {
  return count < 0 ? load<u8>(at) !== Initial.Break : seen < count;
}

function matchArray(rule: Rule, array: usize, depth: i32): usize {
  const count = countAt(array, depth);
  let i = contentOf(array);
  let seen = 0;
  let isMatch: bool = true;
  for (let index: usize = 0; index < rule.partCount && isMatch; index++) {
    const run = rule.partAt(index);
    const first = seen;
    for (; seen - first < run.max && hasMore(count, seen, i); seen++) {
      const end = matchShape(run.target, i, depth);
      if (end === NO_MATCH) {
        isMatch = rule.test === Test.Repetitions;
        break;
      }
      i = end;
    }
    if (seen - first < run.min) isMatch = false;
  }
  spend(seen + rule.partCount);
  return isMatch && !hasMore(count, seen, i) && rule.allows(seen) ? i + usize(count < 0) : NO_MATCH;
}

function matchMap(rule: Rule, map: usize, depth: i32): usize {
  const marks = marksEnd;
  marksEnd += rule.partCount;
  KEYS.checkRoom(marksEnd);
  for (let at = marks; at < marksEnd; at += 16) v128.store(at, i8x16.splat(0));
  spend(1 + (rule.partCount >> 4));
  const end = matchPairs(rule, map, marks, depth);
  marksEnd = marks;
  return end;
}

/** @inline */
function matchPairs(rule: Rule, map: usize, marks: usize, depth: i32): usize {
  const count = countAt(map, depth);
  let i = contentOf(map);
  let seen = 0;
  let required = 0;
  // Records mostly have their keys in one order, so each key guesses the next.
  let guess = changetype<usize>(rule) + offsetof<Rule>('firstKey');
  for (; hasMore(count, seen, i); seen++) {
    spend(1);
    let key = changetype<Part>(SHAPES + load<usize>(guess));
    if (rule.partCount === 0 || !key.isAt(i)) {
      const index = rule.search(i);
      if (index < 0) {
        i = matchOtherPair(rule, i, depth);
        if (i <= UNDECIDED) return i;
        continue;
      }
      key = rule.partAt(index);
      store<usize>(guess, changetype<usize>(key) - SHAPES);
    }
    guess = changetype<usize>(key) + offsetof<Part>('next');
    if (key.target === NONE || load<u8>(marks + key.field) !== 0) return UNDECIDED;
    store<u8>(marks + key.field, 1);
    required += key.min;
    if (key.written !== NONE) writeInPlaceOf(key, i);
    i = matchShape(key.target, i + key.length, depth);
    if (i === NO_MATCH) return key.isCut ? NO_MATCH : UNDECIDED;
  }
  return required === rule.requiredCount && rule.allows(seen) ? i + usize(count < 0) : NO_MATCH;
}

function matchOtherPair(rule: Rule, key: usize, depth: i32): usize {
  if (!isPlainLiteral(key)) return UNDECIDED;
  if (rule.otherKey === NONE) return NO_MATCH;
  const value = matchShape(rule.otherKey, key, depth);
  const end = value === NO_MATCH ? NO_MATCH : matchShape(rule.otherValue, value, depth);
  return end === NO_MATCH ? UNDECIDED : end;
}

function writeInPlaceOf(part: Part, start: usize): void {
  replace(start, start + part.length);
  writeBytes(SHAPES + part.written, part.writtenLength);
}

/** @inline */
function matchLiteral(rule: Rule, item: usize): usize {
  const index = rule.search(item);
  if (index >= 0) return item + rule.partAt(index).length;
  return isPlainLiteral(item) ? NO_MATCH : UNDECIDED;
}

function matchTag(rule: Rule, tag: usize, depth: i32): usize {
  const part = rule.partAt(0);
  if (depth > MAX_LEVELS) decline();
  spend(1);
  if (rule.test === Test.Tag) {
    const isAllowed = rule.allows(f64(argumentAt(tag, load<u8>(tag) & Initial.InfoMask)));
    return isAllowed ? matchShape(part.target, contentOf(tag), depth) : NO_MATCH;
  }
  if (!part.isAt(tag)) return UNDECIDED;
  if (part.written !== NONE) writeInPlaceOf(part, tag);
  const content = tag + part.length;
  return matchRule(ruleOf(part.target, load<u8>(content)), content, depth);
}

function matchChoice(rule: Rule, item: usize, depth: i32): usize {
  const before = checkpoint();
  let chosen = NONE;
  if (depth > MAX_LEVELS) decline();
  for (let index: usize = 0; index < rule.partCount; index++) {
    spend(1);
    const alternative = rule.partAt(index).target;
    const end = matchRule(alternative, item, depth);
    if (end === UNDECIDED || (end !== NO_MATCH && rule.test === Test.First)) return end;
    if (end !== NO_MATCH && chosen !== NONE) return NO_MATCH;
    if (end !== NO_MATCH) chosen = alternative;
    rollBack(before);
  }
  return chosen === NONE ? NO_MATCH : matchRule(chosen, item, depth);
}
