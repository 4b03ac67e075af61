import { Type } from 'typebox';
import { convert } from '../formats/convert.js';
import { OUTPUT_FORMAT_NAMES } from '../formats/table.js';
import { defineOperation } from './operation.js';
import { CDDL_OPTIONS, checkCddlOptions, EXACT_OPTION, NAMES_OPTION } from './options/cddl.js';
import {
  asCbor,
  EXPAND_OPTION,
  flag,
  READ_OPTIONS,
  text,
  WRITE_OPTIONS,
  WRITE_PROFILE_OPTION,
} from './options/common.js';
import { PART_OPTIONS } from './options/part.js';

export const transcode = defineOperation({
  name: 'transcode',
  summary: 'Convert between CBOR, JSON and other notations',
  description:
    'Checks well-formedness, UTF-8 and repeated keys. By default CBOR in any spelling gives JSON, and the rest gives CBOR.',
  options: Type.Object({
    ...READ_OPTIONS,
    ...PART_OPTIONS,
    ...WRITE_OPTIONS,
    expand: EXPAND_OPTION,
    profile: WRITE_PROFILE_OPTION,
    schema: text(
      'A CDDL or JSON Schema that decides how each field is named and encoded, between plain JSON and exact CBOR: its name, such as cwt-claims, or for a subcommand its file. Repeat the flag for CDDL in several files.',
    ),
    ...CDDL_OPTIONS,
    names: NAMES_OPTION,
    exact: EXACT_OPTION,
    stream: flag('Convert a sequence as it arrives. The size limit then holds for each item.'),
  }),
  isConversion: true,
  targets: OUTPUT_FORMAT_NAMES,
  example: { input: { period: 1.5, ids: [1, 2] }, options: { to: 'hex' } },
  defaultTarget(from, isSequence) {
    if (!from.spellsCbor) return asCbor(from, isSequence);
    return isSequence ? 'ndjson' : 'json';
  },
  prepare(options, { outputType }, schema) {
    checkCddlOptions(options, schema);
    return (input, output, conversion, result) => {
      result.losses =
        schema?.convert(input, output, conversion, options) ?? convert(input, output, conversion);
      if (outputType?.format === conversion.to.name && !conversion.mode.isSequence)
        result.mediaType = outputType.mediaType;
    };
  },
});
