import { type Static, type TObject, Type } from 'typebox';
import type { Limits } from '../../core/limits.js';
import { OWN_TRUST, type WithOwnTrust } from '../../envelope/cose/verify/context.js';
import { OUTPUT_FORMAT_NAMES } from '../../formats/table.js';
import type { Key } from '../../keys/key.js';
import type { Operation, RequestShape } from '../operation.js';
import { choice, READ_OPTIONS, REPORT_OPTIONS, REPORT_TARGETS, WRITE_OPTIONS } from '../options/common.js';
import type { OptionValues } from '../options/parse.js';
import { errorFrom, looksLikeHex } from './errors.js';
import type { OutputWriter } from './output.js';
import { optionsFor, RequestReader, type SubjectTest } from './read.js';
import { refuseOwnTrust, refuseRequestTrust } from './trust.js';

/** What an operation works with, beside its request. */
export interface Context extends WithOwnTrust {
  readonly keyring: readonly Key[] | undefined;
  readonly limits: Limits;
}

/** A request as the options of the library, which takes the message apart. To unset it is quicker than to leave it out. */
export function optionsOf<Request extends object>(
  request: Request,
  context: Context,
): Omit<Request, 'message'> & Context {
  return { ...request, message: undefined, ...context };
}

/** An operation with several inputs, which come in one object. */
export interface RequestOperation<Request extends TObject>
  extends
    Pick<
      Operation,
      'name' | 'summary' | 'description' | 'isSecret' | 'isConversion' | 'cost' | 'readsOtherBytes'
    >,
    SubjectTest {
  readonly request: Request;
  /** The member that the input can be by itself. */
  readonly subject: keyof Request['properties'] & string;
  readonly reads: RequestShape['reads'];
  /** The members that can also be options. A key is never one. */
  readonly query: readonly (keyof Request['properties'] & string)[];
  readonly example: unknown;
  /** Whether it verifies or decrypts its subject. */
  readonly opensMessage?: boolean;
}

const INPUT = choice(
  ['request', 'raw'],
  'Whether the input is a request object, or by itself the payload, message or key.',
);

/** Each request is read, passed to `handle`, and its result written by `writer`. */
export function defineRequest<Request extends TObject, Value>(
  {
    request: schema,
    subject,
    reads,
    query,
    example,
    isSubject,
    opensMessage,
    ...about
  }: RequestOperation<Request>,
  { report, write }: OutputWriter<Value>,
  handle: (request: Static<Request>, context: Context) => NoInfer<Value>,
): Operation {
  const shape: RequestShape = { schema, subject, reads };
  const { from, charset, warnings } = READ_OPTIONS;
  const writing =
    report === undefined ? { to: WRITE_OPTIONS.to, pretty: WRITE_OPTIONS.pretty } : REPORT_OPTIONS;
  return {
    cost: 'cryptographic',
    ...about,
    options: Type.Object({ ...optionsFor(schema, query), input: INPUT, from, charset, warnings, ...writing }),
    targets: report === undefined ? OUTPUT_FORMAT_NAMES : REPORT_TARGETS,
    report,
    requestObject: shape,
    example: { input: example, options: report === undefined ? { to: 'hex' } : {} },
    defaultTarget: () => (report === undefined ? 'cbor' : 'json'),
    prepare: (options, { keyring, members, isTyped, refusesTrust }) => {
      const reader = new RequestReader({ ...shape, isSubject }, query, options as OptionValues, members);
      const mayBeForwarded = opensMessage === true && isTyped !== true && !('input' in options);
      return (input, output, conversion, result) => {
        const hasKeys = (keyring?.keys.length ?? 0) > 0 || keyring?.trust?.anchors !== undefined;
        const { request, isRaw } = reader.read(
          input,
          conversion,
          mayBeForwarded && hasKeys ? refuseOwnTrust : undefined,
        );
        if (opensMessage === true && refusesTrust === true) refuseRequestTrust(request);
        const context = {
          keyring: keyring?.keys,
          [OWN_TRUST]: keyring?.trust,
          limits: conversion.mode.limits,
        };
        // Here `at` is a member of the request, and must not select from the output.
        const whole = conversion.part === undefined ? conversion : { ...conversion, part: undefined };
        try {
          write(handle(request as Static<Request>, context), output, whole, result);
        } catch (caught) {
          throw errorFrom(
            caught,
            isRaw ? undefined : { name: subject, isText: typeof request[subject] === 'string' },
            reads === 'item' && looksLikeHex(request[subject]),
          );
        }
      };
    },
  };
}
