import { unlessRefused } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { itemEnd, scannerAt } from '../../core/scanner.js';
import type { Source } from '../../core/source.js';
import { Kind } from '../../core/wire.js';
import { Cbor } from '../../element/cbor.js';
import type { CborMap } from '../../element/containers.js';
import { CLAIMS } from '../../envelope/cose/claims.js';
import { HEADERS } from '../../envelope/cose/headers.js';
import {
  algorithmOf,
  CWT_TAG,
  type Message,
  SELF_DESCRIBED_TAG,
  typeOfTag,
} from '../../envelope/cose/message.js';
import { readMessage } from '../../envelope/cose/parse.js';
import type { Vocabulary } from '../../envelope/cose/vocabulary.js';
import { readEnvelope } from '../../envelope/gordian/decode.js';
import { notation } from '../../envelope/gordian/notation.js';
import { UR_TAGS } from '../../formats/ur/format.js';
import type { Inspection } from './report.js';

const TIMES = ['exp', 'nbf', 'iat'];

type Recognition = Pick<Inspection, 'recognized' | 'cose' | 'gordian'>;

/** What the first item is. Its tags say so even if it is damaged. */
export function recognize(cbor: Source, tags: readonly (number | string)[], limits: Limits): Recognition {
  const outermost = tags.find((tag) => tag !== SELF_DESCRIBED_TAG);
  const first = (): Source => cbor.range(cbor.start, itemEnd(cbor, cbor.start, limits));
  if (outermost === UR_TAGS.envelope) {
    const gordian = unlessRefused(() => {
      const envelope = readEnvelope(first(), limits);
      return { digest: envelope.digest, notation: notation(envelope) };
    });
    return { recognized: 'Gordian Envelope', gordian };
  }
  const isTagged = tags.some((tag) => tag === CWT_TAG || typeOfTag(Number(tag)) !== undefined);
  const message = unlessRefused(() =>
    isTagged || startsLikeMessage(cbor, limits) ? readMessage(first(), limits) : undefined,
  );
  const hasAlgorithm =
    message !== undefined && [message, ...message.children].some((layer) => algorithmOf(layer));
  if (!isTagged && !hasAlgorithm) return {};
  const claims = message && claimsIn(message, limits);
  return {
    recognized: tags.includes(CWT_TAG) || claims !== undefined ? 'CWT' : 'COSE',
    cose: message && {
      type: message.kind,
      protected: named(HEADERS, message.protected),
      unprotected: named(HEADERS, message.unprotected),
      claims: claims && named(CLAIMS, claims),
    },
  };
}

function startsLikeMessage(cbor: Source, limits: Limits): boolean {
  const scanner = scannerAt(cbor, cbor.start, limits);
  while (scanner.kind === Kind.Tag) scanner.next();
  return (
    scanner.kind === Kind.Array &&
    scanner.argument <= 5 &&
    scanner.next() === Kind.Bytes &&
    scanner.next() === Kind.Map
  );
}

function claimsIn({ content, kind }: Message, limits: Limits): CborMap | undefined {
  if (content === undefined || kind.startsWith('encrypt') || content[0]! >> 5 !== Kind.Map) return undefined;
  const claims = unlessRefused(() => Cbor.decode(content, 0, content.length, limits).asMap());
  const areClaims =
    claims !== undefined &&
    CLAIMS.findFault(claims) === undefined &&
    [1, 2, 3, 4, 5, 6].some((label) => claims.has(label));
  return areClaims ? claims : undefined;
}

function named(vocabulary: Vocabulary, map: CborMap): Record<string, string> {
  return Object.fromEntries(
    Object.entries(vocabulary.show(map)).map(([name, value]) => [name, spelled(name, value)]),
  );
}

function spelled(name: string, value: unknown): string {
  if (name === 'alg' && typeof value === 'string') return value;
  const notation = Cbor.from(value).toString();
  const date = new Date(TIMES.includes(name) ? 1000 * Number(notation) : NaN);
  return Number.isNaN(date.getTime())
    ? notation
    : `${notation} / ${date.toISOString().replace('.000', '')} /`;
}
