import { Type } from 'typebox';
import { convert } from '../formats/convert.js';
import { FORMAT_NAMES } from '../formats/format.js';
import { CHOICES } from '../formats/options.js';
import { asCbor, choice, flag, READ_OPTIONS, WRITE_OPTIONS } from './common-options.js';
import { defineOperation } from './operation.js';

export const transcode = defineOperation({
  name: 'transcode',
  summary: 'Convert between CBOR, JSON and other notations',
  description:
    'Checks well-formedness, UTF-8 and repeated keys. By default CBOR in any spelling gives JSON, and the rest gives CBOR.',
  options: Type.Object({
    ...READ_OPTIONS,
    ...WRITE_OPTIONS,
    profile: choice(CHOICES.profile, 'Write the CBOR in this deterministic profile.'),
    stream: flag('Convert a sequence as it arrives. The size limit then holds for each item.'),
  }),
  targets: FORMAT_NAMES,
  example: { input: { period: 1.5, ids: [1, 2] }, options: { to: 'hex' } },
  defaultTarget(from, isSequence) {
    if (!from.spellsCbor) return asCbor(from, isSequence);
    return isSequence ? 'ndjson' : 'json';
  },
  prepare: () => (input, output, conversion, remarks) => {
    remarks.losses = convert(input, output, conversion);
  },
});
