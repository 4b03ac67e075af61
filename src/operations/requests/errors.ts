import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, isUnreadable, TagwireError } from '../../core/errors.js';
import { isBytes } from '../../core/realms.js';
import { VerificationError } from '../../envelope/cose/errors.js';
import { spellBytes } from '../../formats/base/text-bytes.js';
import { withoutKeyText } from '../../keys/redact.js';
import { ProblemError, serializeError } from '../problem.js';

// The errors of a request, with help for two common mistakes in a request: hex for base64url, and a key in the wrong place.

const HEX = /^(0x)?[\da-f]{8,}.$/i;

/** Hex is also base64url, of other bytes. Its last digit may not have survived the decoding. */
export function looksLikeHex(member: unknown): boolean {
  const text = isBytes(member) ? spellBytes(member.subarray(0, 48), 'base64url') : member;
  return typeof text === 'string' && HEX.test(text.slice(0, 64));
}

export function hexHint(member: string): string {
  return `${member} looks like hex, but in JSON bytes are base64url. Convert it, or send it by itself with from=hex.`;
}

/** A syntax error quotes what it found, which here may be a key. */
export function withoutQuotation(read: () => Source): Source {
  try {
    return read();
  } catch (caught) {
    const error = asTagwireError(caught);
    throw new TagwireError(error.code, error.message.replace(/, but found .*/s, '.'), error);
  }
}

/** A value that is refused is quoted too, and a long one may be a key. */
export function redacted(caught: unknown): unknown {
  const mayQuote = caught instanceof TagwireError && ['bad-request', 'bad-key'].includes(caught.code);
  return mayQuote ? withoutKeyText(caught) : caught;
}

/** `member` is set if the wrong bytes are within a request, where a hint about the whole input would mislead. */
export function errorFrom(
  caught: unknown,
  member: { name: string; isText: boolean } | undefined,
  isHex: boolean,
): Error {
  const error = asTagwireError(redacted(caught));
  if (error instanceof VerificationError && error.signatures !== undefined) {
    const signatures = error.signatures.map(({ path, verified, reason, key }) => ({
      path,
      verified,
      reason,
      key,
    }));
    return new ProblemError({ ...serializeError(error), signatures });
  }
  if (member === undefined || !(isHex || isUnreadable(error))) return error;
  const { name, isText } = member;
  const spelling = isText ? '' : ' In JSON, bytes are base64url.';
  return new ProblemError({
    ...serializeError(error),
    hint: isHex ? hexHint(name) : `The place is within ${name}.${spelling}`,
  });
}
