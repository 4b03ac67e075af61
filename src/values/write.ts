import { Output, withOutput } from '../core/buffers/output.js';
import { blockOf } from '../core/buffers/pool.js';
import type { Source } from '../core/buffers/source.js';
import { amend, asTagwireError, TagwireError, withoutOffset } from '../core/errors.js';
import { DEFAULT_LIMITS, isStackFull, type Limits, tooDeep } from '../core/limits.js';
import { pathOf } from '../core/notation/path-finder.js';
import { writeInProfile } from '../core/profiles/conform.js';
import type { Profile } from '../core/profiles/table.js';
import { checkItems } from './check.js';
import { Unwritable, ValueEncoder } from './encoder.js';
import type { CodecSettings } from './options.js';
import { withValuePath } from './path.js';

/** To take a buffer from the pool is a good part of the time for a short message, so this has one of its own. */
const usual = new Output(DEFAULT_LIMITS, blockOf(new ArrayBuffer(1024)));
let isUsualTaken = false;

/** Gives `use` the CBOR of a value, which is valid until it returns. */
export function withEncoded<Result>(
  value: unknown,
  { limits, profile, writtenTags }: CodecSettings,
  use: (output: Output) => Result,
): Result {
  // A getter or a tag's own code may encode another value in the meantime.
  const output = limits === DEFAULT_LIMITS && !isUsualTaken ? usual : new Output(limits);
  if (output === usual) isUsualTaken = true;
  const encoder = new ValueEncoder(output, limits, writtenTags);
  try {
    try {
      encoder.write(value, 0);
    } catch (caught) {
      throw caught instanceof Unwritable ? errorOf(caught) : isStackFull(caught) ? tooDeep(limits) : caught;
    }
    output.checkSize();
    if (encoder.hasObjectKeys) checkKeys(output, limits, true);
    return profile === undefined ? use(output) : inProfile(output, limits, profile, use);
  } finally {
    output.release();
    if (output === usual) isUsualTaken = false;
  }
}

function inProfile<Result>(
  written: Output,
  limits: Limits,
  profile: Profile,
  use: (output: Output) => Result,
): Result {
  return withOutput(limits, (conformed) => {
    refuseWithPath(written, limits, (source) => {
      writeInProfile(source, conformed, limits, profile);
    });
    // A profile can make two keys one, as 1 and 1n.
    checkKeys(conformed, limits, false);
    return use(conformed);
  });
}

function checkKeys(written: Output, limits: Limits, checksSets: boolean): void {
  refuseWithPath(written, limits, (source) => {
    checkItems(source, limits, false, checksSets);
  });
}

/** Runs a step on what was written. Its error gets a path, and loses its offset into bytes that nobody has seen. */
function refuseWithPath(written: Output, limits: Limits, step: (source: Source) => void): void {
  try {
    step(written.source());
  } catch (caught) {
    throw withoutOffset(withValuePath(asTagwireError(caught), written.source(), limits, false));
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
    ? amend(error, { path })
    : new TagwireError('too-deep', 'The value contains itself.', { path });
}
