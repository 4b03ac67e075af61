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
}

export const CODEC_OPTIONS: Declarations<CodecOptions> = {
  profile: oneOf(PROFILE_NAMES),
  limits: OBJECT,
  tags: { type: 'array', items: OBJECT },
};

/** The same options, checked once. */
export interface CodecSettings {
  readonly limits: Limits;
  readonly profile: Profile | undefined;
  readonly writtenTags: readonly TagCodec[];
  readonly readTags: ReadonlyMap<number | bigint, TagCodec>;
}

export function settingsOf(options: CodecOptions): CodecSettings {
  checkOptions(CODEC_OPTIONS, options);
  const { profile, limits, tags = [] } = options;
  if (tags.some((each) => (each.type === undefined) !== (each.encode === undefined)))
    throw new TagwireError('bad-request', 'A tag that is written needs both type and encode.');
  if (tags.some((each) => each.encode === undefined && each.decode === undefined))
    throw new TagwireError('bad-request', 'A tag needs encode or decode.');
  const byNumber = tags.map((each) => [checkTagNumber(each.tag), each] as const);
  return {
    limits: resolveLimits(limits),
    profile: profile && PROFILES[profile],
    writtenTags: tags.filter(({ type }) => type !== undefined),
    readTags: new Map(byNumber.filter(([, each]) => each.decode !== undefined)),
  };
}
