import { Output } from '../core/buffers/output.js';
import { blockOf } from '../core/buffers/pool.js';
import { amend, TagwireError } from '../core/errors.js';
import { DEFAULT_LIMITS, isStackFull, tooDeep } from '../core/limits.js';
import { pathOf } from '../core/notation/path-finder.js';
import { Unwritable, ValueEncoder } from './encoder.js';
import type { CodecSettings } from './options.js';
import { checkKeys, inProfile } from './profile.js';
import type { Serialize } from './serializable.js';

/** To take a buffer from the pool is a good part of the time for a short message, so this has one of its own. */
const usual = new Output(DEFAULT_LIMITS, blockOf(new ArrayBuffer(1024)));
let isUsualTaken = false;

/** Gives `use` the CBOR of a value, which is valid until it returns. */
export function withEncoded<Result>(
  value: unknown,
  { limits, profile, writtenTags, addsTypeTags }: CodecSettings,
  use: (output: Output) => Result,
  serialize?: Serialize,
): Result {
  // A getter or a tag's own code may encode another value in the meantime.
  const output = limits === DEFAULT_LIMITS && !isUsualTaken ? usual : new Output(limits);
  if (output === usual) isUsualTaken = true;
  const encoder = new ValueEncoder(output, limits, writtenTags, addsTypeTags, serialize);
  try {
    try {
      encoder.write(value, 0);
    } catch (caught) {
      throw caught instanceof Unwritable ? errorOf(caught) : isStackFull(caught) ? tooDeep(limits) : caught;
    }
    output.checkSize();
    if (encoder.needsCheck) checkKeys(output, limits, true);
    return inProfile(output, limits, profile, use);
  } finally {
    output.release();
    if (output === usual) isUsualTaken = false;
  }
}

/** The path of a cycle leads to where it first closes. */
export function errorOf({ error, trail, culprit }: Unwritable): TagwireError {
  const seen = new Set<object>();
  const names: string[] = [];
  for (const { container, key } of trail.toReversed()) {
    if (seen.has(container)) break;
    seen.add(container);
    if (typeof key === 'object' && key !== null) break;
    names.push(String(key));
  }
  const path = pathOf(names);
  return culprit === undefined
    ? amend(error, { path: path?.concat(error.path ?? '') })
    : new TagwireError('too-deep', 'The value contains itself.', { path });
}
