import { TagwireError } from '../core/errors.js';
import { isBytes } from '../core/realms.js';
import { excerpt } from '../core/text/escape.js';
import { Simple } from '../core/wire/constants.js';
import { QUIET_NAN } from '../core/wire/float.js';
import { magnitudeOf } from '../core/wire/integer.js';
import { MAX_ARGUMENT } from '../core/wire/kinds.js';
import { checkSimpleValue, checkText } from '../core/wire/writer.js';
import { NO_TAGS } from './base.js';
import { CborMap } from './containers.js';
import { keyIdentity } from './equality.js';
import { CborInteger } from './integer.js';
import type { CborElement } from './kinds.js';
import {
  type CborBoolean,
  CborBytes,
  CborFloat,
  type CborNull,
  type CborSimple,
  type CborText,
  type CborUndefined,
  Primitive,
} from './scalars.js';
import { latin1Text } from '#platform/bytes';

export const NULL: CborNull = new Primitive('null', null, NO_TAGS);
export const UNDEFINED: CborUndefined = new Primitive('undefined', undefined, NO_TAGS);
const FALSE: CborBoolean = new Primitive('boolean', false, NO_TAGS);
const TRUE: CborBoolean = new Primitive('boolean', true, NO_TAGS);
const NAMED_SIMPLE = [FALSE, TRUE, NULL, UNDEFINED];

export function integer(value: number | bigint): CborInteger {
  if ((typeof value === 'bigint' && magnitudeOf(value) <= MAX_ARGUMENT) || Number.isSafeInteger(value)) {
    return new CborInteger(BigInt(value), NO_TAGS);
  }
  throw new TagwireError(
    'out-of-range',
    `${value} is not a safe integer, or a bigint from -2^64 to 2^64 - 1.`,
  );
}

export function float(value: number): CborFloat {
  if (typeof value !== 'number') throw new TypeError('A float is a number.');
  return new CborFloat(Number.isNaN(value) ? QUIET_NAN : value, NO_TAGS);
}

export function text(value: string): CborText {
  checkText(value);
  return new Primitive('text', value, NO_TAGS);
}

export function bytes(value: Uint8Array): CborBytes {
  if (!isBytes(value)) throw new TypeError('A byte string is a Uint8Array.');
  return new CborBytes(latin1Text(value), NO_TAGS);
}

export function boolean(value: boolean): CborBoolean {
  return value ? TRUE : FALSE;
}

/** Values 20 to 23 give the kinds that have those numbers. */
export function simple(value: number): CborSimple | CborBoolean | CborNull | CborUndefined {
  checkSimpleValue(value);
  return NAMED_SIMPLE[value - Simple.False] ?? new Primitive('simple', value + 0, NO_TAGS);
}

/** Takes the list of keys and values over. */
export function uniqueMap(keysAndValues: readonly CborElement[]): CborMap {
  const seen = new Set<string>();
  for (let index = 0; index < keysAndValues.length; index += 2) {
    const key = keysAndValues[index]!;
    if (seen.size === seen.add(keyIdentity(key)).size) {
      throw new TagwireError('duplicate-key', `The key ${excerpt(key.toString())} occurs twice in one map.`);
    }
  }
  return new CborMap(keysAndValues, NO_TAGS);
}
