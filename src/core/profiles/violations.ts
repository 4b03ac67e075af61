import type { Source } from '../buffers/source.js';
import { asTagwireError, type TagwireError } from '../errors.js';
import type { Limits } from '../limits.js';
import { Kind } from '../wire/constants.js';
import { shortestInfo } from '../wire/head.js';
import { Scanner } from '../wire/scanner.js';
import { bignumBytes, brokenProhibition, floatForm, keyRank, normalizedText, violation } from './rules.js';
import type { Profile } from './table.js';

/** The ranges of an open map's last two keys. */
interface KeyPair {
  previousStart: number;
  previousEnd: number;
  start: number;
}

/** Up to `maxErrors` places where well-formed CBOR breaks a profile, without paths. */
export function findViolations(
  source: Source,
  limits: Limits,
  profile: Profile,
  maxErrors: number,
): TagwireError[] {
  const errors: TagwireError[] = [];
  const maps: KeyPair[] = [];
  for (const item = new Scanner(source, limits); !item.isDone && errors.length < maxErrors;) {
    if (item.next() === Kind.End) {
      if (item.closed === Kind.Map) maps.pop();
      continue;
    }
    if (item.isKey) {
      maps.at(-1)!.start = item.offset;
    } else if (item.parent === Kind.Map) {
      const keys = maps.at(-1)!;
      if (item.index > 1 && !isAscending(source, keys, item.offset, profile)) {
        errors.push(violation(profile, 'map keys are sorted', keys.start));
      }
      keys.previousStart = keys.start;
      keys.previousEnd = item.offset;
    }
    if (item.kind === Kind.Map) maps.push({ previousStart: 0, previousEnd: 0, start: 0 });
    try {
      const rule = brokenProhibition(item, profile) ?? brokenEncodingRule(item, profile);
      if (rule !== undefined) errors.push(violation(profile, rule, item.offset));
    } catch (caught) {
      errors.push(asTagwireError(caught));
    }
  }
  return errors.slice(0, maxErrors);
}

function isAscending(
  { bytes }: Source,
  { previousStart, previousEnd, start }: KeyPair,
  end: number,
  profile: Profile,
): boolean {
  if (profile.keyOrder === 'any') return true;
  let order =
    keyRank(profile, bytes[start]!, end - start) -
    keyRank(profile, bytes[previousStart]!, previousEnd - previousStart);
  // No item is the start of another, so two different keys differ before either ends.
  for (let i = 0; order === 0 && start + i < end; i++) order = bytes[start + i]! - bytes[previousStart + i]!;
  return order > 0;
}

function brokenEncodingRule(item: Scanner, profile: Profile): string | undefined {
  if (item.kind === Kind.Float) {
    const form = floatForm(item, profile);
    if ('integer' in form) return 'a whole number is an integer, not a float';
    if (!Object.is(form.value, item.float())) return 'the only NaN is f97e00';
    if (form.info === item.info) return undefined;
    return profile.floats === 'double'
      ? 'floats have 64 bits'
      : 'a float has the shortest width that keeps its value';
  }
  if (item.isIndefinite) return 'lengths are definite';
  if (item.info !== shortestInfo(item.argument)) return 'integers, lengths and tags have the shortest head';
  const magnitude = bignumBytes(item, profile);
  if (magnitude?.[0] === 0) return 'a bignum has no leading zeros';
  if (magnitude !== undefined && magnitude.length <= 8) return 'an integer that fits 64 bits is not a bignum';
  return normalizedText(item, profile) === undefined ? undefined : 'text is in Unicode normalization form C';
}
