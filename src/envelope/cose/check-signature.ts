import { createHash, type X509Certificate } from 'node:crypto';
import { unlessRefused } from '../../core/errors.js';
import { algorithmById, ALGORITHMS, isFor, type SignatureAlgorithm } from '../../keys/algorithms.js';
import { distrust, MAX_CERTIFICATES, parseCertificate, type Trust } from '../../keys/certificates.js';
import { unfitness } from '../../keys/fitness.js';
import { type Key, keyOf } from '../../keys/key.js';
import { isSignature } from '../../keys/primitives.js';
import { Header } from './headers.js';
import { summaryOf } from './inspect.js';
import { bytesOf, headerOf, type Layer } from './message.js';
import type { Opening } from './opening.js';
import type { KeySummary } from './results.js';

/** The key that made a signature, or why none is known to have. */
export type Finding = KeySummary | string;

const WRONG_SIGNATURE = 'the signature does not match';
const NO_KEY = 'there is no key for it';
/** The hashes of `x5t`, by their identifiers in RFC 9054. */
const THUMBPRINTS = new Map<unknown, string>([
  [-15, 'sha256'],
  [-16, 'sha256'],
  [-43, 'sha384'],
  [-44, 'sha512'],
]);

/** `data` is called only if there is a key to check it with. */
export function checkSignature(
  opening: Opening,
  signer: Layer,
  signature: Uint8Array,
  data: () => Uint8Array,
): Finding {
  const algorithm = opening.algorithmFor('signature', signer);
  if (typeof algorithm === 'string') return algorithm;
  let signed: Uint8Array | undefined;
  const objectionTo = (key: Key): string | undefined => {
    const unfit = unfitness(key, algorithm, 'open');
    if (unfit !== undefined) return `the key cannot be used with ${algorithm.name}: ${unfit}`;
    opening.spend();
    return isSignature(algorithm, key.material, (signed ??= data()), signature) ? undefined : WRONG_SIGNATURE;
  };
  let reason = NO_KEY;
  const keys = opening.needsCertificate(signer) ? [] : opening.source.candidates(bytesOf(signer, Header.Kid));
  for (const key of keys) {
    const objection = objectionTo(key);
    if (objection === undefined) return summaryOf(key);
    if (reason !== WRONG_SIGNATURE) reason = objection;
  }
  return (opening.trust && checkByCertificate(signer, opening.trust, objectionTo)) ?? reason;
}

/** An abbreviated countersignature has no headers, so each key is tried with its own algorithm. */
export function checkAbbreviated(opening: Opening, signature: Uint8Array, data: Uint8Array): Finding {
  for (const key of opening.source.keys) {
    const algorithm = algorithmById(key.alg) ?? ALGORITHMS.signature.find((each) => isUsual(each, key));
    if (
      !isFor('signature', algorithm) ||
      !opening.allows(algorithm) ||
      unfitness(key, algorithm, 'open') !== undefined
    )
      continue;
    opening.spend();
    if (isSignature(algorithm, key.material, data, signature)) return summaryOf(key);
  }
  return 'no key matches it';
}

function isUsual(algorithm: SignatureAlgorithm, { curve, type }: Key): boolean {
  if (!('curves' in algorithm)) return type === 'RSA';
  return algorithm.family === 'ecdsa'
    ? algorithm.curves[0] === curve
    : algorithm.curves.some((each) => each === curve);
}

function certificatesIn(layer: Layer, label: Header): (X509Certificate | undefined)[] {
  const value = headerOf(layer, label);
  const items = value?.kind === 'array' ? value.items : value ? [value] : [];
  return items.slice(0, MAX_CERTIFICATES).map((item) => parseCertificate(item.asBytes().value));
}

function checkByCertificate(
  signer: Layer,
  trust: Trust,
  objectionTo: (key: Key) => string | undefined,
): Finding | undefined {
  const [chain, bag] = [certificatesIn(signer, Header.X5Chain), certificatesIn(signer, Header.X5Bag)];
  const others = [...chain, ...bag].filter((each) => each !== undefined);
  if (others.length < chain.length + bag.length) return 'a certificate cannot be read';
  const hasThumbprint = headerOf(signer, Header.X5t) !== undefined;
  const leaves = chain.length > 0 ? others.slice(0, 1) : [...others, ...(hasThumbprint ? trust.anchors : [])];
  let reason = hasThumbprint ? 'no certificate matches x5t' : undefined;
  for (const leaf of leaves.filter((each) => !hasThumbprint || matchesThumbprint(signer, each))) {
    const key = unlessRefused(() => keyOf(leaf.publicKey));
    const objection =
      key === undefined
        ? "its certificate's key is not supported"
        : (objectionTo(key) ?? distrust(leaf, others, trust));
    if (objection === undefined)
      return { ...summaryOf(key!), subject: (leaf.subject as string | undefined)?.toWellFormed() };
    if (reason === undefined || objection !== WRONG_SIGNATURE) reason = objection;
  }
  return reason;
}

function matchesThumbprint(signer: Layer, { raw }: X509Certificate): boolean {
  const thumbprint = headerOf(signer, Header.X5t)!;
  const [id, expected] = thumbprint.kind === 'array' ? thumbprint.items : [];
  const hash = id?.kind === 'integer' ? THUMBPRINTS.get(id.tryNumber()) : undefined;
  if (hash === undefined || expected?.kind !== 'bytes') return false;
  const isTruncated = id!.toValue() === -15;
  return createHash(hash)
    .update(raw)
    .digest()
    .subarray(0, isTruncated ? 8 : undefined)
    .equals(expected.value);
}
