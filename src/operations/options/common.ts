import { Type } from 'typebox';
import { type Declaration, oneOf, STRING, SWITCH } from '../../core/options/declare.js';
import type { Format } from '../../formats/format.js';
import { FORMAT_OPTIONS } from '../../formats/options.js';
import type { FormatName } from '../../formats/table.js';

/** An option of the library as an option of an operation, or as a member of its request. */
export function described<Value>(
  { takesSpelling, ...declaration }: Declaration<Value>,
  description: string,
  extensions?: Readonly<Record<`x-${string}`, boolean>>,
): Type.TOptional<Type.TUnsafe<Value>> {
  return Type.Optional(Type.Unsafe<Value>({ ...declaration, description, ...extensions }));
}

export function choice<const Value extends string>(
  values: readonly Value[],
  description: string,
): Type.TOptional<Type.TUnsafe<Value>> {
  return described(oneOf(values), description);
}

export function flag(description: string, initial = false): Type.TOptional<Type.TUnsafe<boolean>> {
  return described({ ...SWITCH, default: initial }, description);
}

/** An example goes into the description: the API page would send one that is in `examples`. */
export function text(description: string): Type.TOptional<Type.TUnsafe<string>> {
  return described(STRING, description);
}

export const READ_OPTIONS = {
  from: described(
    FORMAT_OPTIONS.from,
    'The format of the input. Without it, the media type, file name or content tells.',
  ),
  seq: described(FORMAT_OPTIONS.seq, 'Read a sequence of items. Implied if either format is a sequence.'),
  duplicates: described(FORMAT_OPTIONS.duplicates, 'What to do with a key that occurs twice in a map.'),
  charset: described(
    FORMAT_OPTIONS.charset,
    'The encoding of text input that is not UTF-8 and has no byte-order mark, such as windows-1252.',
  ),
  floats: described(
    FORMAT_OPTIONS.floats,
    'The width of floats read from JSON: the shortest exact one, or 64 bits.',
  ),
  warnings: described(
    FORMAT_OPTIONS.warnings,
    'Whether to report or refuse a doubtful choice of format, and bytes that are left unread.',
  ),
};

/** It has no default, so on the command line it is two flags. */
export const EXPAND_OPTION = described(
  FORMAT_OPTIONS.expand,
  'Replace string references, shared values and records by their values. Without it, that is done where they would give wrong data.',
  { 'x-negatable': true },
);

export const WRITE_PROFILE_OPTION = described(
  FORMAT_OPTIONS.profile,
  'Write the CBOR in this deterministic profile.',
);

export const WRITE_OPTIONS = {
  to: described(FORMAT_OPTIONS.to, 'The format of the output.'),
  loss: described(FORMAT_OPTIONS.loss, 'Whether to report or refuse what JSON cannot hold.'),
  bytes: described(
    FORMAT_OPTIONS.bytes,
    'How byte strings are spelled in JSON. text refuses those that are not UTF-8.',
  ),
  interpret: described(
    FORMAT_OPTIONS.interpret,
    'Write JSON for people: decimal fractions as numbers, times, UUIDs, addresses, typed arrays and embedded CBOR.',
  ),
  bigints: described(FORMAT_OPTIONS.bigints, 'How integers past 2^53 - 1 are written in JSON.'),
  pretty: described(FORMAT_OPTIONS.pretty, 'Indent the output.'),
};

export const REPORT_TARGETS = ['json', 'cbor'] as const;

export const REPORT_OPTIONS = {
  to: choice(REPORT_TARGETS, 'The format of the report.'),
  pretty: WRITE_OPTIONS.pretty,
};

/** A sequence stays a sequence. */
export function asCbor(_from: Format, isSequence: boolean): FormatName {
  return isSequence ? 'cbor-seq' : 'cbor';
}
