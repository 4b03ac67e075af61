import { type Output, withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { amend, asTagwireError, TagwireError, withoutOffset } from '../core/errors.js';
import { isStackFull, type Limits, tooDeep } from '../core/limits.js';
import { pathOf } from '../core/notation/path-finder.js';
import { writeInProfile } from '../core/profiles/conform.js';
import { checkItems } from './check.js';
import { Unwritable, ValueEncoder } from './encoder.js';
import type { CodecSettings } from './options.js';
import { withValuePath } from './path.js';

/** Gives `use` the CBOR of a value, which is valid until it returns. */
export function withEncoded<Result>(
  value: unknown,
  { limits, profile, writtenTags }: CodecSettings,
  use: (output: Output) => Result,
): Result {
  return withOutput(limits, (output) => {
    const encoder = new ValueEncoder(output, limits, writtenTags);
    try {
      encoder.write(value, 0);
    } catch (caught) {
      throw caught instanceof Unwritable ? errorOf(caught) : isStackFull(caught) ? tooDeep(limits) : caught;
    }
    output.checkSize();
    if (encoder.hasObjectKeys)
      refuseWithPath(output, limits, (source) => {
        checkItems(source, limits, false, true);
      });
    if (profile === undefined) return use(output);
    return withOutput(limits, (conformed) => {
      refuseWithPath(output, limits, (source) => {
        writeInProfile(source, conformed, limits, profile);
      });
      // A profile can make two keys one, as 1 and 1n.
      refuseWithPath(conformed, limits, (source) => {
        checkItems(source, limits, false);
      });
      return use(conformed);
    });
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
