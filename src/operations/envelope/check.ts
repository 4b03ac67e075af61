import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, type TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { pathsIn } from '../../core/notation/path.js';
import { Tag, tagDefinition } from '../../core/tags/registry.js';
import { Kind } from '../../core/wire/constants.js';
import { itemEnd, Scanner } from '../../core/wire/scanner.js';
import { TAGS } from '../../envelope/cose/message/message.js';
import { checkCountersignature, readMessage } from '../../envelope/cose/message/parse.js';
import { readEnvelope } from '../../envelope/gordian/encoding/decode.js';
import type { Check, Validator } from '../../formats/validate.js';

type StructureCheck = (item: Source, limits: Limits) => unknown;

/** By tag. Each throws unless the item is what its tag says. */
const CHECKS = new Map<number, StructureCheck>([
  ...Object.values(TAGS).map((tag): [number, StructureCheck] => [tag, readMessage]),
  [Tag.CoseCountersignature, checkCountersignature],
  [Tag.Envelope, readEnvelope],
]);

export function isEnvelopeTag(tag: number): boolean {
  return tagDefinition(tag)?.isEnvelope === true;
}

/** What is wrong with the envelopes in CBOR that is otherwise valid. Those within another's headers are its own affair. */
export const findEnvelopeErrors: Check = (cbor, maxErrors, { mode: { limits, isSequence } }, view) => {
  if (!view.hasEnvelopes) return [];
  const errors: TagwireError[] = [];
  const paths = pathsIn(cbor, limits, isSequence);
  let checkedTo = 0;
  for (const scanner = new Scanner(cbor, limits); !scanner.isDone && errors.length < maxErrors;) {
    const check =
      scanner.next() === Kind.Tag && scanner.offset >= checkedTo ? CHECKS.get(scanner.argument) : undefined;
    if (check === undefined) continue;
    const { offset } = scanner;
    checkedTo = itemEnd(cbor, offset, limits);
    // A Gordian Envelope's digests cover the bytes of its leaves, with any references in them.
    if (!(scanner.argument === Tag.Envelope ? view.isAsSent : view.isData)) continue;
    try {
      check(cbor.range(offset, checkedTo), limits);
    } catch (caught) {
      const error = asTagwireError(caught);
      const outer = paths.pathAt(offset);
      // A repeated key has been reported already, or is wanted.
      if (error.code !== 'duplicate-key')
        errors.push(
          amend(error, {
            offset: error.offset ?? offset,
            path: outer === undefined ? undefined : outer + (error.path ?? ''),
          }),
        );
    }
  }
  return errors;
};

export const ENVELOPE_VALIDATOR: Validator = { check: findEnvelopeErrors, needsValues: false };
