import { TagwireError } from '../core/errors.js';
import { type Limits, resolveLimits } from '../core/limits.js';
import { checkOptions } from '../core/options/check.js';
import { type Declarations, OBJECT, oneOf } from '../core/options/declare.js';
import { type Profile, PROFILE_NAMES, type ProfileName, PROFILES } from '../core/profiles/table.js';
import type { TagCodec } from './tags.js';
import { checkTagNumber } from './wrappers.js';

/** How plain values are encoded and decoded. */
export interface CodecOptions {
  /** Writes this deterministic profile, and reads only CBOR that meets it. */
  readonly profile?: ProfileName;
  readonly limits?: Partial<Limits>;
  /** Tags of your own. They come before those of JavaScript's types. */
  readonly tags?: readonly TagCodec[];
  /** With `false`, or a profile that forbids such tags, a `bigint` that fits is an integer and a `Map` is a map. */
  readonly typeTags?: boolean;
  /** `map` decodes every map as a `Map`. By default, one whose keys are all text becomes an object. */
  readonly maps?: 'auto' | 'map';
}

/** The same as an argument, where each tag that is written in place infers its value from its `type`. */
export interface InferringOptions<Values extends readonly unknown[]> extends Omit<CodecOptions, 'tags'> {
  readonly tags?: { readonly [Index in keyof Values]: TagCodec<Values[Index]> } | readonly AnyTagCodec[];
}

/** Takes the lists from which nothing can be inferred. It has no signatures, which would hide those that can. */
type AnyTagCodec = Pick<TagCodec, 'tag'> & Readonly<Partial<Record<'type' | 'encode' | 'decode', object>>>;

export const CODEC_OPTIONS: Declarations<CodecOptions> = {
  profile: oneOf(PROFILE_NAMES),
  limits: OBJECT,
  tags: { type: 'array', items: OBJECT },
  typeTags: { type: 'boolean' },
  maps: oneOf(['auto', 'map']),
};

/** The same options, checked once. */
export interface CodecSettings {
  readonly limits: Limits;
  readonly profile: Profile | undefined;
  readonly writtenTags: readonly TagCodec[];
  readonly readTags: ReadonlyMap<number | bigint, TagCodec>;
  readonly addsTypeTags: boolean;
  readonly makesMaps: boolean;
}

export function settingsOf(options: InferringOptions<readonly unknown[]>): CodecSettings {
  checkOptions(CODEC_OPTIONS, options);
  const { limits, tags = [], typeTags = true } = options as CodecOptions;
  const profile = options.profile && PROFILES[options.profile];
  if (tags.some((each) => (each.type === undefined) !== (each.encode === undefined)))
    throw new TagwireError('bad-request', 'A tag that is written needs both type and encode.');
  if (tags.some((each) => each.encode === undefined && each.decode === undefined))
    throw new TagwireError('bad-request', 'A tag needs encode or decode.');
  const byNumber = tags.map((each) => [checkTagNumber(each.tag), each] as const);
  return {
    limits: resolveLimits(limits),
    profile,
    writtenTags: tags.filter(({ type }) => type !== undefined),
    readTags: new Map(byNumber.filter(([, each]) => each.decode !== undefined)),
    addsTypeTags: typeTags && profile?.prohibitions.some((each) => each.startsWith('tags')) !== true,
    makesMaps: options.maps === 'map',
  };
}
