import { Source } from '../../core/buffers/source.js';
import { asTagwireError, undefinedOnError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import type { CborEntry } from '../../element/containers.js';
import { invalid } from '../cose/errors.js';
import { Header, HEADERS } from '../cose/headers/parameters.js';
import type { Message } from '../cose/message/message.js';
import { readMessage } from '../cose/message/parse.js';
import type { Field } from './field.js';

const ALWAYS_USED = [Header.Alg, Header.Crit];
const NEVER_USED = [
  Header.Iv,
  Header.PartialIv,
  Header.CountersignatureV1,
  Header.Countersignature0V1,
  Header.Countersignature,
  Header.Countersignature0,
];

/** Reads the COSE message of an issuer or a device, which may be embedded in a byte string. */
export function parseCose(field: Field, type: 'sign1' | 'mac0', usesCertificates = false): Message {
  const unwrapped = field.unwrapped();
  try {
    return readMessage(withoutStrayHeaders(unwrapped, usesCertificates), field.limits, type);
  } catch (caught) {
    const { message, path = '' } = asTagwireError(caught);
    throw invalid(`${field.name} cannot be read. ${message}`, field.path + path);
  }
}

/** Some issuers put x5chain in both headers. The protected one then counts (RFC 9052 section 3). */
function withoutStrayHeaders({ element, source, limits }: Field, usesCertificates: boolean): Source {
  const [first, unprotected, ...rest] = element.kind === 'array' ? element.items : [];
  if (first?.kind !== 'bytes' || unprotected?.kind !== 'map') return source;
  const headers = undefinedOnError(() => Cbor.decode(first.value, 0, first.length, limits).asMap());
  const kept = unprotected.entries.filter(
    (entry) => headers?.has(entry[0]) !== true && !isStray(entry, usesCertificates),
  );
  if (kept.length === unprotected.size) return source;
  return Source.of(
    Cbor.array([first, Cbor.map(kept), ...rest])
      .withTags(...element.tags)
      .encode(),
  );
}

/** Wallets write such headers as `kid: undefined` and `x5chain: []`. Nobody signs them, and the verdict needs none. */
function isStray([label, value]: CborEntry, usesCertificates: boolean): boolean {
  const isAmong = (labels: readonly Header[]): boolean =>
    labels.some((each) => label.equals(Cbor.integer(each)));
  if (isAmong(NEVER_USED)) return true;
  const isEmpty =
    value.kind === 'null' || value.kind === 'undefined' || (value.kind === 'array' && value.length === 0);
  const isUsed =
    isAmong(ALWAYS_USED) ||
    (usesCertificates && !isEmpty && isAmong([Header.X5Chain, Header.X5Bag, Header.X5t]));
  return !isUsed && (isEmpty || HEADERS.findError(Cbor.map([[label, value]])) !== undefined);
}
