// What producing a profile and checking one have in common.
import { TagwireError } from '../errors.js';
import { isBignumTag } from '../tags/registry.js';
import { Info, Kind } from '../wire/constants.js';
import { type ExactFloat, QUIET_NAN, shortestFloatInfo } from '../wire/float.js';
import { type Scanner, scannerAt } from '../wire/scanner.js';
import type { Profile } from './table.js';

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
export function bignumBytes(item: Scanner, profile: Profile): Buffer | undefined {
  if (!profile.shortensBignums || item.kind !== Kind.Tag || !isBignumTag(item.argument)) return undefined;
  const content = scannerAt(item.source, item.position, item.limits);
  return content.kind === Kind.Bytes ? content.payload() : undefined;
}

/** For text that the profile normalizes and that is not in NFC, the NFC. */
export function normalizedText(item: Scanner, profile: Profile): string | undefined {
  if (!profile.normalizesText || item.kind !== Kind.Text) return undefined;
  const text = item.payload().toString();
  // Normalizing sorts each run of combining marks, in quadratic time.
  if (/(?<!\p{M})\p{M}{1024}/u.test(text)) {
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
