import { withOutput } from '../../../core/buffers/output.js';
import { Source } from '../../../core/buffers/source.js';
import { asTagwireError, emptyInput, TagwireError } from '../../../core/errors.js';
import { DEFAULT_LIMITS, type Limits, resolveLimits, tooDeep, tooManyItems } from '../../../core/limits.js';
import { PROFILES } from '../../../core/profiles/table.js';
import { findViolations } from '../../../core/profiles/violations.js';
import { Tag } from '../../../core/tags/registry.js';
import { check } from '../../../core/validity/check.js';
import { locate, oneItem } from '../../../core/validity/structure.js';
import { Kind } from '../../../core/wire/constants.js';
import { describeKind } from '../../../core/wire/kinds.js';
import { Scanner } from '../../../core/wire/scanner.js';
import { decodeElements } from '../../../element/decode.js';
import type { CborElement } from '../../../element/kinds.js';
import { parseBytes } from '../../../formats/base/text-bytes.js';
import { createMode } from '../../../formats/mode.js';
import { readCbor } from '../../../formats/read.js';
import { ur } from '../../../formats/ur/format.js';
import {
  Assertion,
  DIGEST_BYTES,
  Elided,
  type Envelope,
  Known,
  Leaf,
  mayBeAssertion,
  Node,
  Packed,
  Wrapped,
} from '../model/envelope.js';
import { digestOfCompressed, digestOfEncrypted } from './packed-fields.js';
import { isUr } from './ur.js';
import { hexText } from '#platform/bytes';

/** How many parts have been read. Several readings can share one count. */
export interface PartCounter {
  parts: number;
}

/** An envelope that is given as CBOR, as a UR, or in base64url. */
export function decodeGiven(given: Uint8Array | string, limits?: Partial<Limits>): Envelope {
  const input = typeof given === 'string' && !isUr(given) ? parseBytes(given, 'base64url') : given;
  if (input === undefined)
    throw new TagwireError('bad-request', 'An envelope is bytes, which in JSON are base64url, or a UR.');
  return decode(input, limits);
}

/** Reads an envelope from its CBOR or its UR. Nothing that is wrong with it is repaired. */
export function decode(input: Uint8Array | string, limits?: Partial<Limits>): Envelope {
  const resolved = resolveLimits(limits);
  if (typeof input !== 'string') return readEnvelope(Source.of(input), resolved);
  return withOutput(resolved, (scratch) =>
    readEnvelope(
      readCbor(Source.of(Buffer.from(input)), ur, createMode({ limits: resolved }), undefined, scratch),
      resolved,
    ),
  );
}

export function readEnvelope(source: Source, limits: Limits, counter: PartCounter = { parts: 0 }): Envelope {
  const mode = oneItem(limits);
  if (source.length === 0) throw emptyInput();
  check(source, mode);
  try {
    const scanner = new Scanner(source, limits);
    if (scanner.next() !== Kind.Tag || scanner.argument !== Tag.Envelope)
      throw invalid('An envelope starts with tag 200.', source.start);
    const [violation] = findViolations(source, limits, PROFILES.dcbor, 1);
    if (violation !== undefined)
      throw invalid(`An envelope must be dCBOR. ${violation.message}`, violation.offset!);
    return readContent(scanner, counter);
  } catch (caught) {
    const error = asTagwireError(caught);
    throw error.offset === undefined ? error : locate([error], source, mode)[0]!;
  }
}

function invalid(message: string, offset: number): TagwireError {
  return new TagwireError('invalid-envelope', message, { offset });
}

/** Lengths are known to be definite. */
function readContent(scanner: Scanner, counter: PartCounter): Envelope {
  const kind = scanner.next();
  const { offset, argument, limits } = scanner;
  if (scanner.depth > DEFAULT_LIMITS.maxDepth) throw tooDeep(DEFAULT_LIMITS, offset);
  if (++counter.parts > limits.maxItems) throw tooManyItems(limits, offset);
  if (kind === Kind.Unsigned) return new Known(BigInt(scanner.exactArgument()));
  if (kind === Kind.Bytes) {
    if (argument !== DIGEST_BYTES)
      throw invalid(`A digest has ${DIGEST_BYTES} bytes, not ${argument}.`, offset);
    return new Elided(hexText(scanner.payload()));
  }
  let envelope: Envelope;
  if (kind === Kind.Array) envelope = readNode(scanner, counter);
  else if (kind === Kind.Map && argument !== 1)
    throw invalid('An assertion is a map with one entry.', offset);
  else if (kind === Kind.Map)
    envelope = new Assertion(readContent(scanner, counter), readContent(scanner, counter));
  else if (kind !== Kind.Tag)
    throw invalid(
      `${capitalized(describeKind(kind))} is no part of an envelope, unless it is a leaf under tag 201.`,
      offset,
    );
  else if (argument === Tag.Envelope) envelope = new Wrapped(readContent(scanner, counter));
  else envelope = readTagged(scanner);
  scanner.next();
  return envelope;
}

const capitalized = (text: string): string => text[0]!.toUpperCase() + text.slice(1);

function readNode(scanner: Scanner, counter: PartCounter): Node {
  const { argument: count, offset } = scanner;
  if (count < 2) throw invalid('A node has a subject and at least one assertion.', offset);
  const subject = readContent(scanner, counter);
  const assertions: Envelope[] = [];
  for (let previous = ''; assertions.length < count - 1;) {
    const { position } = scanner;
    const next = readContent(scanner, counter);
    if (!mayBeAssertion(next))
      throw invalid(`Expected an assertion, but found a ${next.kind} case.`, position);
    if (next.digest <= previous)
      throw invalid(
        next.digest === previous
          ? 'The assertion occurs twice.'
          : 'The assertions are not in the order of their digests.',
        position,
      );
    previous = next.digest;
    assertions.push(next);
  }
  return new Node(subject, assertions);
}

function readTagged(scanner: Scanner): Envelope {
  const { argument: tag, offset, position, source, limits } = scanner;
  scanner.skip();
  if (tag === Tag.Leaf || tag === Tag.EmbeddedItem)
    return new Leaf(source.buffer(position, scanner.position), tag);
  if (tag !== Tag.Encrypted && tag !== Tag.Compressed)
    throw invalid(`Tag ${tag} is no case of an envelope.`, offset);
  const [fields] = decodeElements(source.range(offset, scanner.position), limits, false) as [CborElement];
  const isFour = fields.kind === 'array' && fields.tags.length === 1 && fields.length === 4;
  const digest = isFour
    ? (tag === Tag.Encrypted ? digestOfEncrypted : digestOfCompressed)(fields.items)
    : undefined;
  if (fields.kind === 'array' && digest !== undefined) {
    const size = scanner.position - offset;
    return tag === Tag.Encrypted
      ? new Packed('encrypted', digest, fields, size)
      : new Packed('compressed', digest, fields, size);
  }
  const parts =
    tag === Tag.Encrypted
      ? 'a ciphertext, a nonce of 12 bytes, a tag of 16'
      : 'a checksum, a size, data of at most that size';
  throw invalid(`Tag ${tag} must enclose ${parts}, and a tagged digest.`, offset);
}
