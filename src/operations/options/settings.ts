import { Type } from 'typebox';
import { LIMITS, MAX_BYTES } from '../../core/limits.js';
import { type Declaration, wholeNumber } from '../../core/options/declare.js';
import { type ReadLimits, resolveReadLimits } from '../../formats/limits.js';

function count(declaration: Declaration<number>, description: string): Type.TUnsafe<number> {
  return Type.Unsafe<number>({ ...declaration, description });
}

/** A number of bytes, which can be written with a unit. */
function bytes(declaration: Declaration<number>, description: string): Type.TUnsafe<number> {
  return Type.Unsafe<number>({ ...declaration, description, 'x-size': true });
}

export function whole(
  description: string,
  initial: number,
  minimum = 1,
  maximum = MAX_BYTES,
): Type.TUnsafe<number> {
  return count(wholeNumber(minimum, maximum, initial), description);
}

export function size(
  description: string,
  initial: number | undefined,
  minimum = 1,
  maximum = MAX_BYTES,
): Type.TUnsafe<number> {
  return bytes(wholeNumber(minimum, maximum, initial), description);
}

/** The settings that the service and the subcommands share. */
export const SHARED_SETTINGS = {
  maxBodyBytes: bytes(LIMITS.maxBodyBytes, 'The size of the largest input, also after decompression.'),
  maxOutputBytes: bytes(LIMITS.maxOutputBytes, 'The size of the largest output.'),
  maxDepth: count(LIMITS.maxDepth, 'How deep arrays, maps and tags may nest.'),
  maxItems: count(LIMITS.maxItems, 'How many items there may be where each becomes an object.'),
  maxIntegerBytes: bytes(
    LIMITS.maxIntegerBytes,
    'The size of the largest integer that is printed or parsed in decimal.',
  ),
  keys: Type.Optional(
    Type.String({ description: 'The keyring: a file of keys, or a folder of such files.' }),
  ),
  schemas: Type.Optional(Type.String({ description: 'A folder of schemas, each named by its file.' })),
};

/** The settings that are limits. */
export function limitsOf(settings: Required<ReadLimits>): ReadLimits {
  return resolveReadLimits(Object.fromEntries(Object.entries(settings).filter(([name]) => name in LIMITS)));
}
