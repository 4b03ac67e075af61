import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../../core/errors.js';
import { spellBytes } from '../../formats/base/text-bytes.js';
import { withoutKeyText } from '../../keys/redact.js';

// How errors answer two common mistakes in a request: hex for base64url, and a key in the wrong place.

const HEX = /^(0x)?[\da-f]{8,}.$/i;

/** Hex is also base64url, of other bytes. Its last digit may not have survived the decoding. */
export function looksLikeHex(member: unknown): boolean {
  const text = member instanceof Uint8Array ? spellBytes(member.subarray(0, 48), 'base64url') : member;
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
export function withoutLongQuotations<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (caught) {
    if (!(caught instanceof TagwireError) || !['bad-request', 'bad-key'].includes(caught.code)) throw caught;
    throw withoutKeyText(caught);
  }
}
