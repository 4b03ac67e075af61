import type { Source } from '../buffers/source.js';
import type { TagwireError } from '../errors.js';
import type { Limits } from '../limits.js';
import { Kind } from '../wire/constants.js';
import { bignumValue, isBignumTag } from '../wire/integer.js';
import { scannerAt } from '../wire/scanner.js';
import { NOT_WELL_FORMED, skipItems } from '../wire/skip.js';
import { diagnosticName } from './diagnostic.js';
import { type KeyNamer, MAX_PATH_LENGTH, PathFinder, withPathFrom } from './path-finder.js';
import { base64Text, isUtf8, utf8Text } from '#platform/bytes';

const MAX_UTF8_PER_UNIT = 3;

/**
 * The name that a key has in JSON with default options, unless it is invalid text.
 * That of an array or map is cut off once it is surely longer than `maxLength`.
 */
export function keyName(
  source: Source,
  offset: number,
  limits: Limits,
  maxLength = MAX_PATH_LENGTH,
): string | undefined {
  const key = scannerAt(source, offset, limits);
  let tag = -1;
  for (; key.kind === Kind.Tag; key.next()) tag = key.argument;
  const { kind } = key;
  if (kind === Kind.Text) return key.holdsUtf8() ? utf8Text(key.payload()) : undefined;
  if (kind !== Kind.Bytes) return diagnosticName(source, key.offset, limits, MAX_UTF8_PER_UNIT * maxLength);
  const isNumber = isBignumTag(tag) && key.argument <= limits.maxIntegerBytes;
  return isNumber ? String(bignumValue(tag, key.payload())) : base64Text(key.payload(), 'base64url');
}

/** The same with `bytes=text`. */
export function keyNameAsText(source: Source, offset: number, limits: Limits): string | undefined {
  const key = scannerAt(source, offset, limits);
  const text = key.kind === Kind.Bytes ? key.payload() : undefined;
  return text !== undefined && isUtf8(text) ? utf8Text(text) : keyName(source, offset, limits);
}

/** The error with the path that belongs to its offset, with keys named as in JSON. */
export function withPath(
  error: TagwireError,
  source: Source,
  limits: Limits,
  isSequence: boolean,
  nameOf: KeyNamer = keyName,
): TagwireError {
  return withPathFrom(error, pathsIn(source, limits, isSequence, nameOf));
}

export function pathsIn(
  source: Source,
  limits: Limits,
  isSequence: boolean,
  nameOf: KeyNamer = keyName,
): PathFinder {
  return new PathFinder(source, limits, isSequence, nameOf, (pair) => {
    const end = skipItems(source, pair, 2, limits);
    return end === NOT_WELL_FORMED ? Infinity : end;
  });
}
