import { TagwireError } from '../core/errors.js';
import { type Limits, resolveLimits } from '../core/limits.js';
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

const OPTION_NAMES: readonly string[] = ['profile', 'limits', 'tags'] satisfies (keyof CodecOptions)[];

/** The same options, checked once. */
export interface CodecSettings {
  readonly limits: Limits;
  readonly profile: Profile | undefined;
  readonly writtenTags: readonly TagCodec[];
  readonly readTags: ReadonlyMap<number | bigint, TagCodec>;
}

export function settingsOf(options: CodecOptions): CodecSettings {
  const { profile, limits, tags = [] } = options;
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) throw badOption(`${unknown} is not an option`, OPTION_NAMES);
  if (profile !== undefined && !PROFILE_NAMES.includes(profile))
    throw badOption(`${profile} is not a profile`, PROFILE_NAMES);
  if (tags.some((each) => (each.type === undefined) !== (each.encode === undefined)))
    throw new TagwireError('bad-request', 'A tag that is written needs both type and encode.');
  const byNumber = tags.map((each) => [checkTagNumber(each.tag), each] as const);
  return {
    limits: resolveLimits(limits),
    profile: profile && PROFILES[profile],
    writtenTags: tags.filter(({ type }) => type !== undefined),
    readTags: new Map(byNumber.filter(([, each]) => each.decode !== undefined)),
  };
}

function badOption(problem: string, choices: readonly string[]): TagwireError {
  return new TagwireError('bad-request', `${problem}.`, { hint: `The choices are ${choices.join(', ')}.` });
}
