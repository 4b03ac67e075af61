import {
  createPrivateKey,
  createSecretKey,
  generateKeyPairSync,
  type KeyObject,
  randomBytes,
  type X25519KeyPairOptions,
} from 'node:crypto';
import { type Algorithm, requireAlgorithm } from './algorithms/table.js';
import { unfitness } from './fitness.js';
import { badKey, type Key, keyOf } from './key.js';
import { unknownChoiceBesideKeys } from './redact.js';
import { type Curve, curveNamed, CURVES } from './types/curves.js';

export interface GenerateOptions {
  readonly kid?: string | Uint8Array | undefined;
  /** For EdDSA and ECDH. Default Ed25519 and P-256. */
  readonly curve?: string | undefined;
}

const RSA_BITS = 3072;
const SECRET_BYTES = 32;
/** Exporting a KeyObject that came straight from generation can deadlock Node 20, so keys come as DER. */
const AS_DER: X25519KeyPairOptions<'der', 'der'> = {
  publicKeyEncoding: { type: 'spki', format: 'der' },
  privateKeyEncoding: { type: 'pkcs8', format: 'der' },
};

const fromPair = ({ privateKey: key }: { privateKey: Buffer }): KeyObject =>
  createPrivateKey({ key, format: 'der', type: 'pkcs8' });

export function generateOnCurve({ type, native }: Curve): KeyObject {
  return fromPair(
    type === 'EC'
      ? generateKeyPairSync('ec', { namedCurve: native, ...AS_DER })
      : generateKeyPairSync(native as 'x25519', AS_DER),
  );
}

/** A new private or secret key that is for this algorithm alone. */
export function generateKey(alg: string | number, { kid, curve }: GenerateOptions = {}): Key {
  const algorithm = requireAlgorithm(alg);
  const key = keyOf(generateMaterial(algorithm, curve), {
    alg: algorithm.id,
    kid: kid === undefined ? undefined : Buffer.from(kid),
  });
  const reason = unfitness(key, algorithm, 'make');
  if (reason !== undefined) throw badKey(`Such a key cannot be used with ${algorithm.name}: ${reason}.`);
  return key;
}

function generateMaterial(algorithm: Algorithm, curveName: string | undefined): KeyObject {
  const name =
    curveName ??
    ('curves' in algorithm ? algorithm.curves[0] : algorithm.family === 'ecdh' ? 'P-256' : undefined);
  if (name !== undefined) {
    const curve = curveNamed(name);
    if (curve === undefined)
      throw unknownChoiceBesideKeys(
        'a curve',
        name,
        CURVES.map((each) => each.name),
      );
    return generateOnCurve(curve);
  }
  if (['pss', 'pkcs1', 'oaep'].includes(algorithm.family))
    return fromPair(generateKeyPairSync('rsa', { modulusLength: RSA_BITS, ...AS_DER }));
  return createSecretKey(randomBytes('keyBytes' in algorithm ? algorithm.keyBytes : SECRET_BYTES));
}
