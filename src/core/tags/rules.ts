import { Source } from '../buffers/source.js';
import { parseDateTime, parseFullDate } from '../text/date-time.js';
import { isUriReference } from '../text/uri.js';
import { Kind } from '../wire/constants.js';
import { itemEnd, type Scanner } from '../wire/scanner.js';

/** What a tag must enclose. */
export interface ContentRule {
  /** Completes "The tag must enclose". */
  readonly expects: string;
  /** Gets a scanner of its own that has read the content's head. */
  readonly accepts: (content: Scanner) => boolean;
}

const isInteger = ({ kind }: Scanner): boolean => kind === Kind.Unsigned || kind === Kind.Negative;

function text(expects: string, accepts: (text: string) => boolean): ContentRule {
  return {
    expects,
    accepts: (content) => content.kind === Kind.Text && accepts(content.payload().toString()),
  };
}

/** Only the strict form, with zero padding bits, survives a round trip. */
function base64Text(expects: string, encoding: 'base64' | 'base64url'): ContentRule {
  return text(expects, (value) => Buffer.from(value, encoding).toString(encoding) === value);
}

export const INTEGER: ContentRule = { expects: 'an integer', accepts: isInteger };
export const NUMBER: ContentRule = {
  expects: 'an integer or a float',
  accepts: (content) => isInteger(content) || content.kind === Kind.Float,
};
export const BYTES: ContentRule = { expects: 'a byte string', accepts: ({ kind }) => kind === Kind.Bytes };
export const ARRAY: ContentRule = { expects: 'an array', accepts: ({ kind }) => kind === Kind.Array };
export const DATE_TIME = text(
  'an RFC 3339 date and time as text',
  (value) => parseDateTime(value) !== undefined,
);
export const FULL_DATE = text('an RFC 3339 full-date as text', (value) => parseFullDate(value) !== undefined);
export const URI_REFERENCE = text('an RFC 3986 URI reference as text', isUriReference);
export const BASE64URL = base64Text('base64url text without padding', 'base64url');
export const BASE64 = base64Text('base64 text with padding', 'base64');

export const EMBEDDED_ITEM: ContentRule = {
  expects: 'a byte string that holds one well-formed item',
  accepts(content) {
    if (content.kind !== Kind.Bytes) return false;
    const embedded = Source.of(content.payload());
    return itemEnd(embedded, 0, content.limits) === embedded.end;
  },
};

export function bytesOfLength(length: number): ContentRule {
  return {
    expects: `${length} bytes`,
    accepts: ({ kind, argument }) => kind === Kind.Bytes && argument === length,
  };
}

export function exponentAndMantissa(isBignumTag: (tag: number) => boolean): ContentRule {
  return {
    expects: 'an array of an integer exponent and an integer or bignum mantissa',
    accepts(content) {
      if (content.kind !== Kind.Array) return false;
      content.next();
      if (!isInteger(content)) return false;
      if (content.next() === Kind.Tag) {
        if (!isBignumTag(content.argument) || content.next() !== Kind.Bytes) return false;
        content.next();
      } else if (!isInteger(content)) {
        return false;
      }
      return content.next() === Kind.End;
    },
  };
}
