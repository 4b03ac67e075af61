import { Type } from 'typebox';
import type { Grammar } from '../../cddl/grammar.js';
import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { TagwireError, undefinedOnError } from '../../core/errors.js';
import { PROFILES } from '../../core/profiles/table.js';
import { findProfileErrors } from '../../formats/cbor/profile.js';
import { type Conversion, isPlainInput } from '../../formats/convert.js';
import { printDiagnostic } from '../../formats/diag/print.js';
import type { Mode } from '../../formats/mode.js';
import type { Part } from '../../formats/part/options.js';
import { type Selection, withPart } from '../../formats/part/select.js';
import { readCbor } from '../../formats/read.js';
import { validateInput } from '../../formats/validate.js';
import { ENVELOPE_VALIDATOR } from '../envelope/check.js';
import { defineOperation } from '../operation.js';
import { CDDL_OPTIONS, checkCddlOptions, NAMES_OPTION } from '../options/cddl.js';
import { flag, READ_OPTIONS, REPORT_OPTIONS, REPORT_TARGETS, text } from '../options/common.js';
import { PART_OPTIONS } from '../options/part.js';
import { serializeError } from '../problem.js';
import { writeReport } from '../report.js';
import { listItems } from './items.js';
import { type NamingRule, withMembers } from './members.js';
import { recognize } from './recognize.js';
import { type Inspection, INSPECTION } from './report.js';
import { holdsSecretKey } from './secret-key.js';

const MAX_DIAGNOSTIC_BYTES = 4 * 2 ** 20;
const WITHOUT_CBOR = { notCbor: true, tags: [], profiles: [], diagnostic: '', items: [], abridged: false };

/** What a report has only on request. */
interface Extras {
  readonly naming: NamingRule | undefined;
  readonly findsSecrets: boolean;
}

export const inspect = defineOperation({
  name: 'inspect',
  summary: 'Report what the input is',
  description:
    'Gives diagnostic notation, byte ranges, tags and profiles. On damaged input it gives what was read before the damage, and the error.',
  options: Type.Object({
    ...READ_OPTIONS,
    ...PART_OPTIONS,
    ...REPORT_OPTIONS,
    schema: text(
      'A CDDL schema that names the items: its name, or for a subcommand its file. Repeat the flag for several files.',
    ),
    ...CDDL_OPTIONS,
    names: NAMES_OPTION,
    secrets: flag('Also report whether the input holds a private or a symmetric key.'),
  }),
  targets: REPORT_TARGETS,
  report: INSPECTION,
  readsDamage: true,
  cost: 'high',
  example: { input: { id: 1 }, options: {} },
  defaultTarget: () => 'json',
  prepare({ rule, defaults, names, secrets: findsSecrets = false }, _request, schema) {
    checkCddlOptions({ rule, defaults, names }, schema);
    if (schema?.isCddl === false)
      throw new TagwireError('bad-request', 'Only a CDDL schema can name the items.');
    return (input, output, conversion) => {
      const { part } = conversion;
      const naming = schema && {
        rule: (schema.compiled as Grammar).rule(rule),
        options: { defaults, names },
        isJson: isPlainInput(conversion),
      };
      const report =
        part === undefined
          ? inspectInput(input, conversion, { naming, findsSecrets })
          : inspectPart(input, conversion, part, { naming, findsSecrets });
      writeReport(INSPECTION, report, output, conversion);
    };
  },
});

function inspectPart(input: Source, conversion: Conversion, part: Part, extras: Extras): Inspection {
  return withPart(input, conversion, part, ({ cbor, from, locate }) => ({
    ...inspectInput(cbor, { ...conversion, from, part: undefined }, extras, locate),
    from: conversion.from.name,
  }));
}

function inspectInput(
  input: Source,
  conversion: Conversion,
  { naming, findsSecrets }: Extras,
  locate?: Selection['locate'],
): Inspection {
  const { from, alternatives, mode, charset } = conversion;
  const {
    valid,
    wellFormed,
    errors: [error],
  } = validateInput(input, conversion, ENVELOPE_VALIDATOR, 1);
  if (error?.code === 'empty-body') throw error;
  return withOutput(mode.limits, (scratch) => {
    const whole = undefinedOnError(() => readCbor(input, from, mode, charset, scratch));
    // Hex and base64 are read in order, so what they gave before any damage is right.
    const cbor = whole ?? (from.spellsCbor ? scratch.source() : Source.of(new Uint8Array()));
    const { items, isAbridged } = listItems(cbor, mode.limits, mode.isSequence);
    const content = items.findIndex(({ tag }) => tag === undefined);
    const tags = items
      .slice(0, content < 0 ? undefined : content)
      .map(({ tag, name }) => ({ tag: tag!, name }));
    const { notCbor, ...recognition } = recognize({
      bytes: cbor,
      tags: tags.map(({ tag }) => tag),
      limits: mode.limits,
      isWellFormed: wellFormed,
    });
    const about = {
      from: from.name,
      alternatives: alternatives?.map(({ name }) => name),
      size: cbor.length,
      holdsSecretKey: findsSecrets ? holdsSecretKey(input, cbor, mode.limits) : undefined,
    };
    // Text that could not be read to its end keeps its own error.
    if (notCbor !== undefined && whole !== undefined) {
      const isSound = notCbor.error === undefined;
      return {
        ...about,
        wellFormed: isSound,
        valid: isSound,
        ...recognition,
        ...WITHOUT_CBOR,
        error: notCbor.error,
      };
    }
    const profiles =
      valid || error?.code === 'invalid-envelope'
        ? Object.values(PROFILES).filter((profile) => findProfileErrors(cbor, mode, profile, 1).length === 0)
        : [];
    const diagnostic = diagnosticOf(cbor, mode);
    return {
      ...about,
      wellFormed,
      valid,
      ...recognition,
      tags,
      profiles: profiles.map(({ name }) => name),
      diagnostic: diagnostic.toString('utf8', 0, MAX_DIAGNOSTIC_BYTES),
      ...(naming !== undefined && valid ? withMembers(items, cbor, mode, naming, locate) : { items }),
      abridged: isAbridged || diagnostic.length > MAX_DIAGNOSTIC_BYTES,
      error: error && serializeError(locate?.(error) ?? error),
    };
  });
}

function diagnosticOf(cbor: Source, { limits, isPretty }: Mode): Buffer {
  return withOutput({ ...limits, maxOutputBytes: MAX_DIAGNOSTIC_BYTES }, (output) => {
    // After damage, or at the size limit, what was printed until then is the output.
    undefinedOnError(() => {
      printDiagnostic(cbor, output, limits, isPretty);
    });
    return Buffer.from(output.written().subarray(0, MAX_DIAGNOSTIC_BYTES + 1));
  });
}
