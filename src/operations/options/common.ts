import { Type } from 'typebox';
import type { Format } from '../../formats/format.js';
import { CHOICES } from '../../formats/options.js';
import type { FormatName } from '../../formats/table.js';

export function choice<const Values extends readonly string[]>(
  values: Values,
  description: string,
  initial?: Values[number],
): Type.TOptional<Type.TUnsafe<Values[number]>> {
  return Type.Optional(
    Type.Unsafe<Values[number]>({ type: 'string', enum: values, description, default: initial }),
  );
}

export function flag(description: string, initial = false): Type.TOptional<Type.TBoolean> {
  return Type.Optional(Type.Boolean({ description, default: initial }));
}

/** An example goes into the description: the API page would send one that is in `examples`. */
export function text(description: string): Type.TOptional<Type.TString> {
  return Type.Optional(Type.String({ description }));
}

export const READ_OPTIONS = {
  from: choice(
    CHOICES.from,
    'The format of the input. Without it, the media type, file name or content tells.',
  ),
  seq: flag('Read a sequence of items. Implied if either format is a sequence.'),
  duplicates: choice(CHOICES.duplicates, 'What to do with a key that occurs twice in a map.', 'reject'),
  charset: text(
    'The encoding of text input that is not UTF-8 and has no byte-order mark, such as windows-1252.',
  ),
  floats: choice(
    CHOICES.floats,
    'The width of floats read from JSON: the shortest exact one, or 64 bits.',
    'shortest',
  ),
};

/** It has no default, so on the command line it is two flags. */
export const EXPAND_OPTION = Type.Optional(
  Type.Boolean({
    description:
      'Replace string references, shared values and records by their values. Without it, that is done where they would give wrong data.',
    'x-negatable': true,
  }),
);

export const WRITE_OPTIONS = {
  to: choice(CHOICES.to, 'The format of the output.'),
  loss: choice(CHOICES.loss, 'Whether to report or refuse what JSON cannot hold.', 'report'),
  bytes: choice(
    CHOICES.bytes,
    'How byte strings are spelled in JSON. text refuses those that are not UTF-8.',
    'base64url',
  ),
  interpret: flag(
    'Write JSON for people: decimal fractions as numbers, times, UUIDs, addresses, typed arrays and embedded CBOR.',
  ),
  bigints: choice(CHOICES.bigints, 'How integers past 2^53 - 1 are written in JSON.', 'number'),
  pretty: flag('Indent the output.'),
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
