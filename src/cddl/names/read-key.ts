import { isDigit } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { writeInteger } from '../../core/wire/integer.js';
import { NO_MATCH } from '../match/plan.js';
import { behindNames } from '../model.js';
import { type Choice, Kinds } from './choice.js';
import type { Reader } from './reader.js';
import { integerOf, keyInNotation, writeSpelledBytes } from './scalars.js';

/** Writes the likeliest key that has this name in plain JSON, and is of the type. */
export function writeKey(reader: Reader, key: Choice, at: number): boolean {
  const { json, output, mode, matcher } = reader;
  const { kinds, plan } = key;
  const { position: start } = output;
  const name = { document: json, offset: at };
  const isKept = (isWritten: boolean): boolean => {
    if (isWritten && reader.hasWritten(plan, start)) return true;
    output.position = start;
    return false;
  };
  const first = json.bytes[json.contentOf(at)]!;
  const mayBeInteger = kinds & (Kinds.Integer | Kinds.Tag) && (isDigit(first) || first === Char.Minus);
  const integer =
    mayBeInteger && behindNames(key.type).kind !== 'any' ? integerOf(json.textAt(at), mode) : undefined;
  if (integer !== undefined) writeInteger(output, integer);
  if (isKept(integer !== undefined)) return true;
  const end = matcher.test(plan, json, at);
  if (end !== NO_MATCH) output.append(json.bytes, at, end);
  if (end !== NO_MATCH || isKept((kinds & Kinds.Bytes) !== 0 && writeSpelledBytes(name, output, mode)))
    return true;
  const other = keyInNotation(name, mode);
  if (other !== undefined) output.append(other);
  return isKept(other !== undefined);
}
