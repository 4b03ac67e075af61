import { amend, asTagwireError, type TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { PathFinder } from '../../core/notation/path.js';
import { itemEnd, Scanner } from '../../core/wire/scanner.js';
import type { Source } from '../../core/buffers/source.js';
import { Kind } from '../../core/wire/constants.js';
import { TAGS } from '../../envelope/cose/message.js';
import { checkCountersignature, COUNTERSIGNATURE_TAG, readMessage } from '../../envelope/cose/parse.js';
import { readEnvelope } from '../../envelope/gordian/decode.js';
import { UR_TAGS } from '../../formats/ur/format.js';
import type { Examine, Examiner } from '../../formats/validate.js';

type Check = (item: Source, limits: Limits) => unknown;

/** By tag. Each throws unless the item is what its tag says. */
const CHECKS = new Map<number, Check>([
  ...Object.values(TAGS).map((tag): [number, Check] => [tag, readMessage]),
  [COUNTERSIGNATURE_TAG, checkCountersignature],
  [UR_TAGS.envelope, readEnvelope],
]);

export function isEnvelopeTag(tag: number): boolean {
  return CHECKS.has(tag);
}

/** What is wrong with the envelopes in CBOR that is otherwise valid. Those within another's headers are its own affair. */
export const findEnvelopeFaults: Examine = (cbor, maxFaults, { mode: { limits, isSequence } }, view) => {
  if (!view.hasTags) return [];
  const faults: TagwireError[] = [];
  const paths = new PathFinder(cbor, limits, isSequence);
  let checkedTo = 0;
  for (const scanner = new Scanner(cbor, limits); !scanner.isDone && faults.length < maxFaults;) {
    const check =
      scanner.next() === Kind.Tag && scanner.offset >= checkedTo ? CHECKS.get(scanner.argument) : undefined;
    if (check === undefined) continue;
    const { offset } = scanner;
    checkedTo = itemEnd(cbor, offset, limits);
    // A Gordian Envelope's digests cover the bytes of its leaves, with any references in them.
    if (!(scanner.argument === UR_TAGS.envelope ? view.isAsSent : view.isData)) continue;
    try {
      check(cbor.range(offset, checkedTo), limits);
    } catch (caught) {
      const error = asTagwireError(caught);
      const outer = paths.pathAt(offset);
      // A repeated key has been reported already, or is wanted.
      if (error.code !== 'duplicate-key')
        faults.push(
          amend(error, {
            offset: error.offset ?? offset,
            path: outer === undefined ? undefined : outer + (error.path ?? ''),
          }),
        );
    }
  }
  return faults;
};

export const ENVELOPE_EXAMINER: Examiner = { examine: findEnvelopeFaults, needsValues: false };
