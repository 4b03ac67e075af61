import { Type } from 'typebox';
import { Validation } from '../cddl/validation.js';
import type { ErrorCode } from '../core/errors.js';
import { isPlainInput } from '../formats/convert.js';
import { FORMAT_OPTIONS } from '../formats/options.js';
import { keepingReferences } from '../formats/references.js';
import { type Check, heeding, validateInput, type Verdict } from '../formats/validate.js';
import { findEnvelopeErrors } from './envelope/check.js';
import { defineOperation } from './operation.js';
import { CDDL_OPTIONS, checkCddlOptions } from './options/cddl.js';
import {
  described,
  EXPAND_OPTION,
  flag,
  READ_OPTIONS,
  REPORT_OPTIONS,
  REPORT_TARGETS,
  text,
} from './options/common.js';
import { PART_OPTIONS } from './options/part.js';
import { ProblemError, type VerdictNotes, serializeError, withWarnings } from './problem.js';
import { VALID, writeValid } from './verdict.js';

/** With these there is nothing to check, or too much. */
const NO_VERDICT: readonly ErrorCode[] = ['empty-body', 'no-such-path', 'too-large'];

export const validate = defineOperation({
  name: 'validate',
  summary: 'Check that input is valid',
  description:
    'Checks well-formedness, UTF-8, repeated keys and the content of known tags, and lists up to 100 errors.',
  options: Type.Object({
    ...READ_OPTIONS,
    ...PART_OPTIONS,
    ...REPORT_OPTIONS,
    expand: EXPAND_OPTION,
    profile: described(FORMAT_OPTIONS.profile, 'A deterministic profile that the CBOR must meet.'),
    schema: text(
      'A CDDL or JSON Schema that each item must match: its name, such as cwt-claims, or for a subcommand its file. Repeat the flag for CDDL in several files.',
    ),
    ...CDDL_OPTIONS,
    stream: flag('Check a sequence as it arrives. The size limit then holds for each item.'),
  }),
  targets: REPORT_TARGETS,
  report: VALID,
  vouches: true,
  example: { input: { id: 1 }, options: {} },
  defaultTarget: () => 'json',
  prepare(options, request, requestSchema) {
    const isDetected = (options.from ?? request.from) === undefined;
    checkCddlOptions(options, requestSchema);
    return (input, output, conversion, result) => {
      const { mode } = conversion;
      const schema = requestSchema?.checker(options);
      const validation = schema instanceof Validation ? schema : undefined;
      const check: Check = (cbor, maxErrors, reading, view) => {
        const errors = findEnvelopeErrors(cbor, maxErrors, reading, view);
        if (!view.isData) return errors;
        return [
          ...errors,
          ...(schema?.findErrors(cbor, isPlainInput(conversion), mode, maxErrors - errors.length) ?? []),
        ];
      };
      const validator = { check, needsValues: schema !== undefined, relocate: validation?.relocate };
      const verdictOn = (keepsReferences: boolean): Verdict =>
        validateInput(input, keepsReferences ? keepingReferences(conversion) : conversion, validator);
      const verdict = validation?.judge(verdictOn, mode.expand === 'where-needed') ?? verdictOn(false);
      const { wellFormed, errors } = heeding(verdict, result.warnings, mode);
      if (validation !== undefined) result.notes = notesOf(validation);
      const notes = withWarnings(
        isDetected ? { from: conversion.from.name, ...result.notes } : result.notes,
        result.warnings,
      );
      const [first] = errors;
      if (first !== undefined && NO_VERDICT.includes(first.code)) throw first;
      if (first !== undefined)
        throw new ProblemError({
          ...serializeError(first),
          valid: false,
          wellFormed,
          errors: errors.map(serializeError),
          ...notes,
        });
      writeValid(notes, output, conversion);
    };
  },
});

function notesOf({ rule: { warnings }, features }: Validation): VerdictNotes {
  return {
    ...(warnings.length > 0 && { warnings: warnings.map(serializeError) }),
    ...(features.length > 0 && { features }),
  };
}
