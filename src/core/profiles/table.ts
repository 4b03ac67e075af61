import { Tag } from '../tags/registry.js';
import { Kind, Simple } from '../wire/constants.js';
import { type Scanner, scannerAt } from '../wire/scanner.js';

export const PROFILE_NAMES = [
  'preferred',
  'core',
  'length-first',
  'cde',
  'ctap2',
  'dcbor',
  'dag-cbor',
] as const;

export type ProfileName = (typeof PROFILE_NAMES)[number];

/** Every profile wants the shortest heads and definite lengths. This is what they differ in. */
export interface Profile {
  readonly name: ProfileName;
  /** What orders map keys before their bytes do, or undefined if any order will do. */
  readonly keyRank: ((initial: number, length: number) => number) | undefined;
  /** `reduced` is `shortest`, with whole numbers as integers and only one NaN. */
  readonly floats: 'shortest' | 'unchanged' | 'double' | 'reduced';
  /** Whether a bignum has no leading zeros, and is only for what 64 bits cannot hold. */
  readonly shortensBignums: boolean;
  readonly normalizesText: boolean;
  /** The rule that forbids the scanner's current item in any encoding. */
  readonly forbids: (item: Scanner) => string | undefined;
}

const PLAIN_SIMPLE_RULE = 'the only simple values are false, true and null';

function isOddSimple({ kind, argument }: Scanner): boolean {
  return kind === Kind.Simple && (argument < Simple.False || argument > Simple.Null);
}

function dcborForbids(item: Scanner): string | undefined {
  if (item.kind === Kind.Negative && item.exactArgument() >= 2n ** 63n) return 'no integer is below -2^63';
  return isOddSimple(item) ? PLAIN_SIMPLE_RULE : undefined;
}

function dagCborForbids(item: Scanner): string | undefined {
  if (item.isKey && item.kind !== Kind.Text) return 'map keys are text';
  if (item.kind === Kind.Float && !Number.isFinite(item.float())) return 'there is no NaN or infinity';
  if (item.kind !== Kind.Tag) return isOddSimple(item) ? PLAIN_SIMPLE_RULE : undefined;
  if (item.argument !== Tag.Cid) return 'the only tag is 42';
  const link = scannerAt(item.source, item.position, item.limits);
  return link.kind === Kind.Bytes && link.payload()[0] === 0
    ? undefined
    : 'tag 42 encloses bytes that start with 00';
}

/** RFC 8949 sections 4.1 and 3.4.3. */
const preferred: Profile = {
  name: 'preferred',
  keyRank: undefined,
  floats: 'shortest',
  shortensBignums: true,
  normalizesText: false,
  forbids: () => undefined,
};

/** RFC 8949 section 4.2.1. */
const core: Profile = { ...preferred, name: 'core', keyRank: () => 0 };

export const PROFILES: Readonly<Record<ProfileName, Profile>> = {
  preferred,
  core,
  'length-first': { ...core, name: 'length-first', keyRank: (_initial, length) => length },
  // CDE spells out what the core requirements imply for bignums and NaNs, and adds nothing.
  cde: { ...core, name: 'cde' },
  ctap2: {
    ...core,
    name: 'ctap2',
    keyRank: (initial, length) => (initial >> 5) * 2 ** 32 + length,
    floats: 'unchanged',
    shortensBignums: false,
    forbids: ({ kind }) => (kind === Kind.Tag ? 'there are no tags' : undefined),
  },
  // The draft treats a bignum as any other tagged byte string.
  dcbor: {
    ...core,
    name: 'dcbor',
    floats: 'reduced',
    shortensBignums: false,
    normalizesText: true,
    forbids: dcborForbids,
  },
  'dag-cbor': {
    ...core,
    name: 'dag-cbor',
    floats: 'double',
    shortensBignums: false,
    forbids: dagCborForbids,
  },
};
