import { TagwireError } from '../core/errors.js';
import { type Declarations, OBJECT, oneOf, STRING, SWITCH, wholeNumber } from '../core/options/declare.js';
import { PROFILE_NAMES, type ProfileName, PROFILES } from '../core/profiles/table.js';
import type { Format } from './format.js';
import { type ReadLimits, resolveReadLimits } from './limits.js';
import { createMode, type Mode } from './mode.js';
import type { PartOptions } from './part/options.js';
import { FORMAT_NAMES, type FormatName, OUTPUT_FORMAT_NAMES, type OutputFormatName } from './table.js';

/** How input is read. */
export interface ReadOptions extends PartOptions {
  /** Reads any number of items in a row. It is implied if either format is a sequence. */
  readonly seq?: boolean;
  /** `keep` lets repeated map keys through. Default `reject`. */
  readonly duplicates?: 'reject' | 'keep';
  /** The encoding of text input that has no byte-order mark. Default UTF-8. */
  readonly charset?: string;
  /** `64` gives each float from JSON 64 bits. Default `shortest`. */
  readonly floats?: 'shortest' | '64';
  /**
   * Whether string references, shared values and records are replaced by the values that they stand for.
   * By default they are where they would give wrong data: in plain JSON, and before a profile or a schema.
   */
  readonly expand?: boolean;
  /** `reject` makes a warning an error. Default `report`. */
  readonly warnings?: 'report' | 'reject';
  readonly limits?: Partial<ReadLimits>;
}

/** The two formats of a conversion, and how each is read or written. */
export interface TranscodeOptions extends ReadOptions {
  readonly from: FormatName;
  readonly to: OutputFormatName;
  /** `reject` refuses what JSON cannot hold. Default `report`. */
  readonly loss?: 'report' | 'reject';
  /** How byte strings are spelled in JSON. `text` refuses those that are not UTF-8. Default `base64url`. */
  readonly bytes?: 'base64url' | 'base64' | 'hex' | 'text';
  /** Writes JSON for people: decimal fractions as numbers, times, UUIDs, addresses, typed arrays and embedded CBOR. */
  readonly interpret?: boolean;
  /** `string` quotes integers past 2^53 - 1 in JSON. Default `number`. */
  readonly bigints?: 'number' | 'string';
  /** Writes the CBOR in a deterministic profile. */
  readonly profile?: ProfileName;
  /** Indents the output. */
  readonly pretty?: boolean;
}

const SPELLED_SWITCH: typeof SWITCH = { ...SWITCH, takesSpelling: true };

export const FORMAT_OPTIONS = {
  from: oneOf(FORMAT_NAMES),
  seq: SWITCH,
  duplicates: oneOf(['reject', 'keep'], 'reject'),
  charset: STRING,
  floats: { ...oneOf(['shortest', '64'], 'shortest'), takesSpelling: true },
  expand: { ...SPELLED_SWITCH, default: undefined },
  skip: wholeNumber(0),
  trailing: oneOf(['reject', 'ignore'], 'reject'),
  at: STRING,
  open: SPELLED_SWITCH,
  each: SPELLED_SWITCH,
  warnings: oneOf(['report', 'reject'], 'report'),
  limits: OBJECT,
  to: oneOf(OUTPUT_FORMAT_NAMES),
  loss: oneOf(['report', 'reject'], 'report'),
  bytes: oneOf(['base64url', 'base64', 'hex', 'text'], 'base64url'),
  interpret: SPELLED_SWITCH,
  bigints: oneOf(['number', 'string'], 'number'),
  profile: oneOf(PROFILE_NAMES),
  pretty: SWITCH,
} as const satisfies Declarations<TranscodeOptions>;

/** For callers whose options no compiler has seen. */
export function requireFormats(options: Partial<TranscodeOptions> | undefined): void {
  const absent = (['from', 'to'] as const).find((name) => options?.[name] === undefined);
  if (absent !== undefined)
    throw new TagwireError('bad-request', `The option ${absent} is required.`, {
      hint: `The formats are ${FORMAT_OPTIONS[absent].enum.join(', ')}.`,
    });
}

/** `annotated` always shows what these options ask for. */
function checkTargetShows(option: string, to: Format | undefined): void {
  if (to === undefined || to.isPlain === true || to.name === 'annotated') return;
  throw new TagwireError('bad-request', `${option} is for JSON output, but the output is ${to.name}.`, {
    hint: 'Use to=json or to=ndjson.',
  });
}

export function modeOf(options: Partial<TranscodeOptions>, from?: Format, to?: Format): Mode {
  const interprets = String(options.interpret) === 'true';
  if (interprets) checkTargetShows('interpret=true', to);
  if (options.bytes === 'text') checkTargetShows('bytes=text', to);
  // A float of JSON is a double, and must not get the digits of a narrower one.
  const keepsDoubles = interprets && from?.isPlain === true && to?.isPlain === true;
  return createMode({
    limits: resolveReadLimits(options.limits),
    isSequence:
      options.seq === true ||
      String(options.each) === 'true' ||
      from?.isSequence === true ||
      to?.isSequence === true,
    keepsDuplicates: options.duplicates === 'keep',
    rejectsLoss: options.loss === 'reject',
    rejectsWarnings: options.warnings === 'reject',
    bytes: options.bytes,
    interprets: interprets ? 'all' : 'nothing',
    expandsEmbedded: String(options.expand) !== 'false',
    quotesBigints: options.bigints === 'string',
    forcesDoubles: String(options.floats) === '64' || keepsDoubles,
    isPretty: options.pretty === true,
    profile: options.profile && PROFILES[options.profile],
    expand:
      options.expand === undefined ? 'where-needed' : String(options.expand) === 'true' ? 'always' : 'never',
  });
}
