import { Cbor } from '../../../element/cbor.js';
import type { CborMap } from '../../../element/containers.js';
import { requireAlgorithmFor } from '../../../keys/algorithms/lookup.js';
import type { AlgorithmsByUse, Use } from '../../../keys/algorithms/table.js';
import { foreignFormatOf } from '../../../keys/formats/unsupported.js';
import { isOneCertificate } from '../../../keys/x509/shape.js';
import { badRequest } from '../errors.js';
import type { LayerOptions, MakeOptions } from '../message/create.js';
import { headerOf, type Headers, NO_BYTES } from '../message/message.js';
import type { LabelRegistry } from './label-registry.js';
import { Header, HEADERS } from './parameters.js';
import { findClash } from './parse.js';
import { holdsKey, rejectKey } from './secret-keys.js';

type Entry = readonly [label: number, value: unknown];

/** The headers of a layer that is being made: the caller's, and what Tagwire adds. */
export class HeaderBuilder implements Headers {
  protected;
  unprotected;

  constructor(given: LayerOptions & Pick<MakeOptions, 'kid'>, registry: LabelRegistry = HEADERS) {
    rejectKeyAsKid(given.kid);
    this.protected = registry.read(given.protected ?? {}, 'protected');
    this.unprotected = registry.read(given.unprotected ?? {}, 'unprotected');
    const clash = findClash(this);
    if (clash !== undefined) throw badRequest(clash.message);
    for (const bucket of ['protected', 'unprotected'] as const) {
      rejectKey(
        this[bucket],
        'private',
        registry,
        bucket,
        'Headers are never encrypted. Give the public key.',
      );
      rejectKey(this[bucket], 'symmetric', registry, bucket, 'Headers are never encrypted. Give its kid.');
      checkCertificates(this[bucket], bucket);
    }
  }

  get protectedBytes(): Uint8Array {
    return this.protected.size === 0 ? NO_BYTES : this.protected.encode();
  }

  /** Adds a header before the caller's, unless the caller has given it. */
  supply(bucket: 'protected' | 'unprotected', [label, value]: Entry): this {
    if (value !== undefined && headerOf(this, label) === undefined)
      this[bucket] = Cbor.map([[label, value], ...this[bucket]]);
    return this;
  }

  /** The algorithm that the caller names, as an option or in a header. */
  namedAlgorithm<Wanted extends Use>(
    use: Wanted,
    option: string | number | undefined,
  ): AlgorithmsByUse[Wanted] | undefined {
    const inHeader = headerOf(this, Header.Alg)?.toValue() as string | number | undefined;
    const [first, second] = [option, inHeader].flatMap((given) =>
      given === undefined ? [] : [requireAlgorithmFor(use, given)],
    );
    if (second !== undefined && first !== second)
      throw badRequest('alg names another algorithm than the header does.');
    return first;
  }

  items(): unknown[] {
    return [this.protectedBytes, this.unprotected];
  }
}

/** Whatever else is in a file with a certificate, such as its key, would be published with it. */
function checkCertificates(headers: CborMap, bucket: string): void {
  for (const [label, name] of [
    [Header.X5Chain, 'x5chain'],
    [Header.X5Bag, 'x5bag'],
  ] as const) {
    const given = headers.get(label);
    if (given === undefined) continue;
    for (const entry of given.kind === 'array' ? given.items : [given]) {
      const der = entry.kind === 'bytes' ? entry.value : NO_BYTES;
      if (isOneCertificate(der)) continue;
      const advice = foreignFormatOf(der) ?? 'Give PEM text, or a list with the DER of each certificate.';
      throw badRequest(
        `Each entry of ${name} must be exactly one certificate. ${advice}`,
        `/${bucket}/${name}`,
      );
    }
  }
}

/** A key without a name takes the given `kid`, which then goes into a header. */
export function rejectKeyAsKid(kid: MakeOptions['kid']): void {
  if (kid === undefined) return;
  const given = Cbor.from([kid].flat().map((each) => Buffer.from(each)));
  if (holdsKey(given, 'private') || holdsKey(given, 'symmetric'))
    throw badRequest('kid is the name of a key, but holds the key itself.', '/kid');
}
