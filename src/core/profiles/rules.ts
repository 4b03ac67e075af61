// What producing a profile and checking one have in common.
import { TagwireError } from '../errors.js';
import { TagNumber } from '../tags/numbers.js';
import { Info, Kind, Simple } from '../wire/constants.js';
import { type ExactFloat, QUIET_NAN, shortestFloatInfo } from '../wire/float.js';
import { isBignumTag } from '../wire/integer.js';
import { type Scanner, scannerAt } from '../wire/scanner.js';
import type { Profile, Prohibition } from './table.js';
import { utf8Text } from '#platform/bytes';

/** Each gives the rule that the scanner's current item breaks, if it does. */
const PROHIBITIONS: Readonly<Record<Prohibition, (item: Scanner) => string | false>> = {
  tags: ({ kind }) => kind === Kind.Tag && 'there are no tags',
  'tags-but-links': (item) => item.kind === Kind.Tag && brokenLinkRule(item),
  'odd-simple-values': ({ kind, argument }) =>
    kind === Kind.Simple &&
    (argument < Simple.False || argument > Simple.Null) &&
    'the only simple values are false, true and null',
  'huge-negatives': (item) =>
    item.kind === Kind.Negative && item.exactArgument() >= 2n ** 63n && 'no integer is below -2^63',
  'other-keys': ({ isKey, kind }) => isKey && kind !== Kind.Text && 'map keys are text',
  'non-finite': (item) =>
    item.kind === Kind.Float && !Number.isFinite(item.float()) && 'there is no NaN or infinity',
};

function brokenLinkRule({ argument, source, position, limits }: Scanner): string | false {
  if (argument !== TagNumber.Cid) return 'the only tag is 42';
  const link = scannerAt(source, position, limits);
  return !(link.kind === Kind.Bytes && link.payload()[0] === 0) && 'tag 42 encloses bytes that start with 00';
}

/** The rule that forbids the scanner's current item in any encoding. */
export function brokenProhibition(item: Scanner, { prohibitions }: Profile): string | undefined {
  for (const prohibition of prohibitions) {
    const rule = PROHIBITIONS[prohibition](item);
    if (rule !== false) return rule;
  }
  return undefined;
}

/** What orders map keys before their bytes do. */
export function keyRank({ keyOrder }: Profile, initial: number, length: number): number {
  if (keyOrder === 'type-first') return (initial >> 5) * 2 ** 32 + length;
  return keyOrder === 'length-first' ? length : 0;
}

/** Normalizing sorts each run of combining marks, in quadratic time. */
export function hasLongRunOfMarks(text: string): boolean {
  return text.length >= 1024 && /(?<!\p{M})\p{M}{1024}/u.test(text);
}

/** What may join the character before it: marks, the later parts of a Hangul syllable, and a few letters past U+FFFF. */
const MAY_COMBINE = /[\p{M}\u1161-\u11c2]|(?![\0-\uffff])\p{L}/u;

/** Whether normalizing leaves a character alone, whatever comes before it. */
export function isInert(codePoint: number): boolean {
  const char = String.fromCodePoint(codePoint);
  return !MAY_COMBINE.test(char) && char.normalize('NFC') === char;
}

/** How a profile writes a float. */
export type FloatForm = { readonly integer: bigint } | { readonly value: ExactFloat; readonly info: number };

export function floatForm(item: Scanner, { floats }: Profile): FloatForm {
  let value = item.float();
  if (floats === 'unchanged') return { value, info: item.info };
  if (floats === 'double') return { value, info: Info.EightBytes };
  if (floats === 'reduced') {
    if (typeof value === 'bigint') value = QUIET_NAN;
    else if (Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 64)
      return { integer: BigInt(value) };
  }
  return { value, info: shortestFloatInfo(value) };
}

/** For a tag that the profile treats as a bignum, its bytes. */
export function bignumBytes(item: Scanner, profile: Profile): Uint8Array | undefined {
  if (!profile.shortensBignums || item.kind !== Kind.Tag || !isBignumTag(item.argument)) return undefined;
  const content = scannerAt(item.source, item.position, item.limits);
  return content.kind === Kind.Bytes ? content.payload() : undefined;
}

/** For text that the profile normalizes and that is not in NFC, the NFC. */
export function normalizedText(item: Scanner, profile: Profile): string | undefined {
  if (!profile.normalizesText || item.kind !== Kind.Text) return undefined;
  const text = utf8Text(item.payload());
  if (hasLongRunOfMarks(text)) {
    throw new TagwireError(
      'too-complex',
      'The text has too many combining marks in a row to be normalized.',
      { offset: item.offset },
    );
  }
  const normalized = text.normalize('NFC');
  return normalized === text ? undefined : normalized;
}

export function violation({ name }: Profile, rule: string, offset: number): TagwireError {
  return new TagwireError('profile-violation', `This breaks a rule of the ${name} profile: ${rule}.`, {
    offset,
  });
}
