import { type Static, type TObject, type TSchema, Type } from 'typebox';
import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { asTagwireError, isUnreadable } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { VerificationError } from '../../envelope/cose/errors.js';
import { type Conversion, convert } from '../../formats/convert.js';
import { FORMAT_NAMES, FORMATS } from '../../formats/table.js';
import type { Key } from '../../keys/key.js';
import type { Operation, OperationResult, RequestShape } from '../operation.js';
import { choice, READ_OPTIONS, REPORT_OPTIONS, REPORT_TARGETS, WRITE_OPTIONS } from '../options/common.js';
import type { OptionValues } from '../options/parse.js';
import { ProblemError, serializeError } from '../problem.js';
import { writeReport } from '../report.js';
import { hexHint, looksLikeHex, withoutLongQuotations } from './errors.js';
import { optionsFor, readRequest, type SubjectTest } from './read.js';

/** What an operation works with, beside its request. */
export interface Context {
  readonly keyring: readonly Key[] | undefined;
  readonly limits: Limits;
}

/** An operation with several inputs, which come in one object. */
export interface RequestOperation<Request extends TObject>
  extends Pick<Operation, 'name' | 'summary' | 'description' | 'isSecret' | 'cost'>, SubjectTest {
  readonly request: Request;
  /** The member that the input can be by itself. */
  readonly subject: keyof Request['properties'] & string;
  readonly reads: RequestShape['reads'];
  /** The members that can also be options. A key is never one. */
  readonly query: readonly (keyof Request['properties'] & string)[];
  readonly example: unknown;
}

const INPUT = choice(
  ['request', 'raw'],
  'Whether the input is a request object, or by itself the payload, message or key.',
);

/** `answer` writes the result. */
export function defineRequest<Request extends TObject>(
  { request: schema, subject, reads, query, example, isSubject, ...about }: RequestOperation<Request>,
  report: TObject | undefined,
  answer: (
    request: Static<Request>,
    context: Context,
    output: Output,
    conversion: Conversion,
    result: OperationResult,
  ) => void,
): Operation {
  const shape: RequestShape = { schema, subject, reads };
  const { from, charset } = READ_OPTIONS;
  const writing =
    report === undefined ? { to: WRITE_OPTIONS.to, pretty: WRITE_OPTIONS.pretty } : REPORT_OPTIONS;
  return {
    cost: 'cryptographic',
    ...about,
    options: Type.Object({ ...optionsFor(schema, query), input: INPUT, from, charset, ...writing }),
    targets: report === undefined ? FORMAT_NAMES : REPORT_TARGETS,
    report,
    requestObject: shape,
    example: { input: example, options: report === undefined ? { to: 'hex' } : {} },
    defaultTarget: () => (report === undefined ? 'cbor' : 'json'),
    prepare: (options, { keyring, members }) => {
      const read = readRequest({ ...shape, isSubject }, query, options as OptionValues, members);
      return (input, output, conversion, result) => {
        const { request, isRaw } = withoutLongQuotations(() => read(input, conversion));
        const context = { keyring: keyring?.keys, limits: conversion.mode.limits };
        try {
          withoutLongQuotations(() => {
            answer(request as Static<Request>, context, output, conversion, result);
          });
        } catch (caught) {
          throw errorFrom(
            caught,
            isRaw ? undefined : subject,
            reads === 'item' && looksLikeHex(request[subject]),
          );
        }
      };
    },
  };
}

/** For an operation whose output is a CBOR item. */
export function defineMaker<Request extends TObject>(
  operation: RequestOperation<Request>,
  make: (request: Static<Request>, context: Context) => Uint8Array,
): Operation {
  return defineRequest(operation, undefined, (request, context, output, conversion, result) => {
    result.losses = writeItem(make(request, context), output, conversion);
  });
}

/** For an operation whose output is a report. */
export function defineReporter<Request extends TObject, Report extends TObject>(
  operation: RequestOperation<Request>,
  report: Report,
  examine: (request: Static<Request>, context: Context) => Static<Report>,
): Operation {
  return defineRequest(operation, report, (request, context, output, conversion, result) => {
    result.losses = writeReport<TSchema>(report, examine(request, context), output, conversion);
  });
}

/** Writes an item that Tagwire made in the format of the output, and returns the losses. */
export function writeItem(item: Uint8Array, output: Output, conversion: Conversion): number {
  return convert(Source.of(item), output, { ...conversion, from: FORMATS.cbor });
}

/** `member` is set if the bytes at fault are within a request, where a hint about the whole input would mislead. */
function errorFrom(caught: unknown, member: string | undefined, isHex: boolean): Error {
  const error = asTagwireError(caught);
  if (error instanceof VerificationError && error.signatures !== undefined) {
    const signatures = error.signatures.map(({ path, verified, reason, key }) => ({
      path,
      verified,
      reason,
      key,
    }));
    return new ProblemError({ ...serializeError(error), signatures });
  }
  if (member === undefined || !(isHex || isUnreadable(error))) return error;
  return new ProblemError({
    ...serializeError(error),
    hint: isHex ? hexHint(member) : `The place is within ${member}. In JSON, bytes are base64url.`,
  });
}
