import type { Source } from '../core/buffers/source.js';
import type { TagwireError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { PathFinder, withPathFrom } from '../core/notation/path-finder.js';
import { Kind } from '../core/wire/constants.js';
import { readFloat } from '../core/wire/float.js';
import { scannerAt } from '../core/wire/scanner.js';
import { utf8Text } from '#platform/bytes';

/** The error with the path to its offset. The path ends before a key that is neither text nor a number. */
export function withValuePath(
  error: TagwireError,
  source: Source,
  limits: Limits,
  isSequence: boolean,
): TagwireError {
  return withPathFrom(error, new PathFinder(source, limits, isSequence, nameOfKey));
}

function nameOfKey(source: Source, offset: number, limits: Limits): string | undefined {
  const key = scannerAt(source, offset, limits);
  if (key.kind === Kind.Text) return key.holdsUtf8() ? utf8Text(key.payload()) : undefined;
  if (key.kind === Kind.Float) return String(readFloat(source.view, offset, key.info));
  return key.kind <= Kind.Negative ? String(key.integer()) : undefined;
}
