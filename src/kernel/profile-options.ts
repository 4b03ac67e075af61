import type { Profile, Prohibition } from '../core/profiles/table.js';
import { ProfileOption } from './abi.js';

const KEY_ORDERS: Readonly<Record<Profile['keyOrder'], number>> = {
  any: 0,
  bytewise: ProfileOption.SortKeys,
  'length-first': ProfileOption.SortKeys | ProfileOption.ShorterKeysFirst,
  'type-first': ProfileOption.SortKeys | ProfileOption.ShorterKeysFirst | ProfileOption.MajorTypesFirst,
};

const FLOATS: Readonly<Record<Profile['floats'], number>> = {
  shortest: 0,
  unchanged: ProfileOption.KeepFloats,
  double: ProfileOption.DoubleFloats,
  reduced: ProfileOption.ReduceFloats,
};

const PROHIBITIONS: Readonly<Record<Prohibition, number>> = {
  tags: ProfileOption.ForbidTags,
  'tags-but-links': ProfileOption.ForbidTagsButLinks,
  'odd-simple-values': ProfileOption.ForbidOddSimpleValues,
  'huge-negatives': ProfileOption.ForbidHugeNegatives,
  'other-keys': ProfileOption.ForbidOtherKeys,
  'non-finite': ProfileOption.ForbidNonFinite,
};

/** A profile as the bits of the kernel's options. */
export function profileOptions(profile: Profile): number {
  let options = KEY_ORDERS[profile.keyOrder] | FLOATS[profile.floats];
  if (profile.shortensBignums) options |= ProfileOption.ShortenBignums;
  if (profile.normalizesText) options |= ProfileOption.NormalizeText;
  for (const prohibition of profile.prohibitions) options |= PROHIBITIONS[prohibition];
  return options;
}
