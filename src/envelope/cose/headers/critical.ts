import { excerpt } from '../../../core/text/escape.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { isFor } from '../../../keys/algorithms/lookup.js';
import { failure, OK, type Result } from '../../../keys/result.js';
import { algorithmOf, headerOf, type Layer } from '../message/message.js';
import type { LabelRegistry } from './label-registry.js';
import { Header, HEADERS, RECIPIENT_HEADERS } from './parameters.js';

// RFC 9052 section 3.1: a header in `crit` must be processed, so it is not enough to know its name.

/** What decides which headers are read, beside the layer itself. */
export interface Processing {
  /** The headers that the caller acts on. */
  readonly declared: readonly (string | number)[];
  readonly checksCertificates: boolean;
  readonly checksClaims: boolean;
}

/** The content type is passed on in the report, which is all that RFC 9052 asks. */
const IN_EVERY_LAYER = [Header.Alg, Header.Crit, Header.ContentType, Header.Kid];
const CERTIFICATES = [Header.X5Bag, Header.X5Chain, Header.X5t];
const KDF_PARTIES = [-21, -22, -23, -24, -25, -26];
/** A countersignature has the same kind as a signer, and another path. */
const SIGNER_PATH = /^\/3\/\d+$/;

const registryOf = ({ kind }: Layer): LabelRegistry => (kind === 'recipient' ? RECIPIENT_HEADERS : HEADERS);
const isSignature = ({ kind }: Layer): boolean => kind === 'sign1' || kind === 'signature';
const isAmong = (labels: readonly unknown[], label: CborElement): boolean =>
  labels.some((each) => Cbor.from(each).equals(label));

/** Checks that every critical header of a layer is processed. */
export function checkCriticalHeaders(layer: Layer, processing: Processing): Result {
  const label = leftToTagwire(layer, processing).find((each) => !isAmong(readIn(layer, processing), each));
  if (label === undefined) return OK;
  const name = excerpt(registryOf(layer).nameOf(label));
  if (isSignature(layer) && isAmong(CERTIFICATES, label))
    return failure(`the critical header ${name} is checked only with anchors`);
  return failure(`the critical header ${name} is not understood`);
}

/** Whether a signature must be trusted by way of the certificates that its headers name, and not by a bare key. */
export function hasCriticalCertificate(layer: Layer, processing: Processing): boolean {
  return leftToTagwire(layer, processing).some((label) => isAmong(CERTIFICATES, label));
}

function leftToTagwire(layer: Layer, { declared }: Processing): readonly CborElement[] {
  const critical = layer.protected.get(Header.Crit);
  if (critical === undefined) return [];
  const labels = declared.map((name) => registryOf(layer).labelOf(String(name)));
  return critical.asArray().items.filter((label) => !isAmong(labels, label));
}

function readIn(layer: Layer, { checksCertificates, checksClaims }: Processing): readonly number[] {
  const { kind, path } = layer;
  return [
    ...IN_EVERY_LAYER,
    ...(kind === 'recipient' ? readInRecipient(layer) : []),
    ...(kind.startsWith('encrypt') ? [Header.Iv, Header.PartialIv] : []),
    ...(checksCertificates && isSignature(layer) ? CERTIFICATES : []),
    ...(checksClaims && (path === '' || (kind === 'signature' && SIGNER_PATH.test(path)))
      ? [Header.CwtClaims]
      : []),
  ];
}

function readInRecipient(recipient: Layer): readonly number[] {
  const algorithm = algorithmOf(recipient);
  if (!isFor('recipient', algorithm)) return [];
  if (algorithm.family === 'hkdf-aes') return KDF_PARTIES;
  if (algorithm.family === 'hkdf') return [Header.Salt, ...KDF_PARTIES];
  if (algorithm.family !== 'ecdh') return [];
  const staticSender = headerOf(recipient, Header.StaticKey) ? Header.StaticKey : Header.StaticKid;
  return [algorithm.isStatic ? staticSender : Header.EphemeralKey, Header.Salt, ...KDF_PARTIES];
}
