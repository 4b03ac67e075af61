import { parseDateTime, parseFullDate } from '../text/date-time.js';
import { asTagwireError } from '../errors.js';
import { isBignumTag } from '../wire/integer.js';
import { isReferenceTag } from '../references/tags.js';
import { itemEnd, type Scanner, scannerAt } from '../wire/scanner.js';
import { Source } from '../buffers/source.js';
import { isUriReference } from '../text/uri.js';
import { Kind, Tag } from '../wire/constants.js';

interface TagRule {
  readonly expects: string;
  /** Gets a scanner of its own that has read the content's head. */
  readonly accepts: (content: Scanner) => boolean;
}

const UUID_BYTES = 16;

const isInteger = ({ kind }: Scanner): boolean => kind === Kind.Unsigned || kind === Kind.Negative;

function textRule(expects: string, accepts: (text: string) => boolean): TagRule {
  return {
    expects,
    accepts: (content) => content.kind === Kind.Text && accepts(content.payload().toString()),
  };
}

/** Only the strict form, with zero padding bits, survives a round trip. */
function base64Rule(expects: string, encoding: 'base64' | 'base64url'): TagRule {
  return textRule(expects, (text) => Buffer.from(text, encoding).toString(encoding) === text);
}

function isExponentAndMantissa(content: Scanner): boolean {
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
}

function holdsOneItem(content: Scanner): boolean {
  if (content.kind !== Kind.Bytes) return false;
  const embedded = Source.of(content.payload());
  return itemEnd(embedded, 0, content.limits) === embedded.end;
}

const BIGNUM: TagRule = { expects: 'a byte string', accepts: ({ kind }) => kind === Kind.Bytes };
const FRACTION: TagRule = {
  expects: 'an array of an integer exponent and an integer or bignum mantissa',
  accepts: isExponentAndMantissa,
};

/** Tags 21 to 23 and 55799 take any content. The checker sees to it that a set's members differ. */
const RULES = new Map<number, TagRule>([
  [0, textRule('an RFC 3339 date and time as text', (text) => parseDateTime(text) !== undefined)],
  [1, { expects: 'an integer or a float', accepts: (item) => isInteger(item) || item.kind === Kind.Float }],
  [2, BIGNUM],
  [3, BIGNUM],
  [4, FRACTION],
  [5, FRACTION],
  [24, { expects: 'a byte string that holds one well-formed item', accepts: holdsOneItem }],
  [32, textRule('an RFC 3986 URI reference as text', isUriReference)],
  [33, base64Rule('base64url text without padding', 'base64url')],
  [34, base64Rule('base64 text with padding', 'base64')],
  [
    37,
    { expects: '16 bytes', accepts: ({ kind, argument }) => kind === Kind.Bytes && argument === UUID_BYTES },
  ],
  [100, { expects: 'an integer', accepts: isInteger }],
  [258, { expects: 'an array', accepts: ({ kind }) => kind === Kind.Array }],
  [1004, textRule('an RFC 3339 full-date as text', (text) => parseFullDate(text) !== undefined)],
]);

export function hasContentRule(tag: number): boolean {
  return RULES.has(tag);
}

/** For a scanner that has just read a tag: what its content should be, if it is not that. */
export function unmetTagRule({ argument, source, position, limits }: Scanner): string | undefined {
  const rule = RULES.get(argument);
  if (rule === undefined) return undefined;
  try {
    const content = scannerAt(source, position, limits);
    // What a reference stands for is checked after the expansion.
    if (content.kind === Kind.Tag && isReferenceTag(content.argument)) return undefined;
    return rule.accepts(content) ? undefined : rule.expects;
  } catch (caught) {
    const tooDeep = asTagwireError(caught).code === 'too-deep';
    return tooDeep ? `${rule.expects}, within ${limits.maxDepth} levels` : rule.expects;
  }
}

/** Within the structure of a Gordian Envelope, tag 24 is the older tag of a leaf, and takes any content. */
export class OpenEnvelopes {
  /** The depths of the open envelopes and leaves, in turn. */
  readonly #depths: number[] = [];

  /** Takes a tag that has just been read. */
  isLeaf({ argument, depth }: Scanner): boolean {
    const isWithin = this.#depths.length % 2 === 1;
    const isLeaf = isWithin && (argument === Tag.Leaf || argument === Tag.EmbeddedItem);
    if (isLeaf || (!isWithin && argument === Tag.Envelope)) this.#depths.push(depth);
    return isLeaf;
  }

  close({ depth }: Scanner): void {
    const depths = this.#depths;
    if (depths.length > 0 && depth < depths[depths.length - 1]!) depths.pop();
  }
}
