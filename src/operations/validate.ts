import { Type } from 'typebox';
import { CHOICES } from '../formats/options.js';
import { judge } from '../formats/validate.js';
import { choice, READ_OPTIONS, REPORT_OPTIONS, REPORT_TARGETS } from './common-options.js';
import { defineOperation } from './operation.js';
import { faultOf, RefusalError } from './refusal.js';
import { writeReport } from './report.js';

export const validate = defineOperation({
  name: 'validate',
  summary: 'Check that input is valid',
  description:
    'Checks well-formedness, UTF-8, repeated keys and the content of known tags, and lists up to 100 faults.',
  options: Type.Object({
    ...READ_OPTIONS,
    ...REPORT_OPTIONS,
    profile: choice(CHOICES.profile, 'A deterministic profile that the CBOR must meet.'),
  }),
  targets: REPORT_TARGETS,
  report: Type.Object(
    {
      valid: Type.Literal(true),
      wellFormed: Type.Literal(true),
      errors: Type.Array(Type.Unknown(), { maxItems: 0 }),
    },
    { examples: [{ valid: true, wellFormed: true, errors: [] }] },
  ),
  example: { input: { id: 1 }, options: {} },
  defaultTarget: () => 'json',
  prepare: () => (input, output, conversion) => {
    const verdict = judge(input, conversion.from, conversion.mode, conversion.charset);
    const [first] = verdict.errors;
    if (first === undefined) {
      writeReport(verdict, output, conversion);
      return;
    }
    // With no item there is nothing to judge: the request is at fault.
    if (first.code === 'empty-body') throw first;
    const { wellFormed, errors } = verdict;
    throw new RefusalError({ ...faultOf(first), valid: false, wellFormed, errors: errors.map(faultOf) });
  },
});
