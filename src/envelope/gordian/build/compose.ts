import { randomBytes, randomInt } from 'node:crypto';
import { withOutput } from '../../../core/buffers/output.js';
import { asTagwireError, withoutOffset } from '../../../core/errors.js';
import { conform } from '../../../core/profiles/conform.js';
import { PROFILES } from '../../../core/profiles/table.js';
import { Tag } from '../../../core/tags/registry.js';
import { oneItem } from '../../../core/validity/structure.js';
import { Cbor } from '../../../element/cbor.js';
import { UNLIMITED, writeElement } from '../../../element/encode.js';
import {
  Assertion,
  checkEnvelope,
  type Envelope,
  isEnvelope,
  known,
  Leaf,
  Node,
  Wrapped,
} from '../model/envelope.js';

const MODE = oneItem(UNLIMITED);
const MIN_SALT_BYTES = 16;

/** A leaf for an element or a plain value, brought into dCBOR. */
export function leaf(value: unknown): Leaf {
  return withOutput(UNLIMITED, (plain) =>
    withOutput(UNLIMITED, (dcbor) => {
      try {
        conform(writeElement(Cbor.from(value), plain).source(), dcbor, MODE, PROFILES.dcbor);
      } catch (caught) {
        throw withoutOffset(asTagwireError(caught));
      }
      return new Leaf(dcbor.written());
    }),
  );
}

/** Where a part is `unknown`, it is an envelope, or else the value of a leaf. */
function partOf(value: unknown): Envelope {
  return isEnvelope(value) ? value : leaf(value);
}

/** A statement about a subject. Either part is an envelope, an element or a plain value. */
export function assertion(predicate: unknown, object: unknown): Assertion {
  return new Assertion(partOf(predicate), partOf(object));
}

/** Lets assertions be made about an envelope as a whole. */
export function wrap(content: unknown): Wrapped {
  return new Wrapped(partOf(content));
}

/**
 * An envelope with these assertions beside any that it has. Of two with one digest, the earlier stays.
 *
 * @example
 * const alice = withAssertions('Alice', [assertion('knows', 'Bob')]);
 */
export function withAssertions(subject: unknown, assertions: Iterable<Envelope>): Envelope {
  const envelope = partOf(subject);
  const added = [...assertions];
  added.forEach(checkEnvelope);
  const sorted = [...(envelope.kind === 'node' ? envelope.assertions : []), ...added]
    .sort((a, b) => (a.digest < b.digest ? -1 : Number(a.digest > b.digest)))
    .filter(({ digest }, index, all) => digest !== all[index - 1]?.digest);
  return sorted.length === 0
    ? envelope
    : new Node(envelope.kind === 'node' ? envelope.subject : envelope, sorted);
}

/** Adds random bytes, so that what is elided cannot be found by guessing. Their number blurs its size too. */
export function salted(subject: unknown): Envelope {
  const envelope = partOf(subject);
  const least = Math.max(MIN_SALT_BYTES, Math.ceil(0.05 * envelope.size));
  const most = Math.max(least + MIN_SALT_BYTES, Math.ceil(0.25 * envelope.size));
  const salt = Cbor.bytes(randomBytes(randomInt(least, most + 1))).withTags(Tag.Salt);
  return withAssertions(envelope, [assertion(known('salt'), salt)]);
}
