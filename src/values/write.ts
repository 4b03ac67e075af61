import { type Output, withOutput } from '../core/buffers/output.js';
import { amend, asTagwireError, TagwireError, withoutOffset } from '../core/errors.js';
import { isStackFull, tooDeep } from '../core/limits.js';
import { pointerSegment, withPath } from '../core/notation/path.js';
import { conform } from '../core/profiles/conform.js';
import { check, oneItem } from '../core/validity/check.js';
import { Unwritable, ValueEncoder } from './encoder.js';
import type { CodecSettings } from './options.js';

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
    if (profile === undefined && !encoder.hasObjectKeys) return use(output);
    return withOutput(limits, (conformed) => {
      try {
        check(output.source(), oneItem(limits), encoder.hasObjectKeys ? Infinity : 0);
        if (profile !== undefined) conform(output.source(), conformed, oneItem(limits), profile);
        // A profile can make two keys one, as 1 and 1n.
        if (profile !== undefined) check(conformed.source(), oneItem(limits));
      } catch (caught) {
        throw withoutOffset(withPath(asTagwireError(caught), output.source(), limits, false));
      }
      return use(profile === undefined ? output : conformed);
    });
  });
}

/** The path of a cycle leads to where it first closes. */
function errorOf({ error, trail, culprit }: Unwritable): TagwireError {
  const seen = new Set<object>();
  let path = '';
  for (const { container, key } of trail.toReversed()) {
    if (seen.has(container)) break;
    seen.add(container);
    if (typeof key === 'object' && key !== null) break;
    path += pointerSegment(String(key));
  }
  return culprit === undefined
    ? amend(error, { path })
    : new TagwireError('too-deep', 'The value contains itself.', { path });
}
