import { createPrivateKey, type KeyObject } from 'node:crypto';
import { createRequire } from 'node:module';
import type { ed25519 } from '@noble/curves/ed25519.js';
import { badKey, mismatchedHalves } from '../errors.js';
import { type Curve, curveOf } from './curves.js';
import { fromJwk, type KeyType, type Parts, requireCurve, required } from './key-type.js';

export const OKP: KeyType = {
  name: 'OKP',
  id: 1,
  hasCurve: true,
  parameters: ['x', undefined, 'd'],
  firstLabel: -2,
  matches: (material) => curveOf(material)?.type === 'OKP',
  fromParts: (parts, curve) => okpOf(requireCurve(curve), parts),
  validate(material) {
    const { type, asymmetricKeyType: native } = material;
    if (type === 'public' && (native === 'ed25519' || native === 'ed448'))
      checkEdwardsPoint(material, native);
  },
};

function okpOf({ name, size, arc }: Curve, parts: Parts): KeyObject {
  if (parts.d === undefined) return fromJwk({ kty: 'OKP', crv: name, x: required(parts, 'x') });
  // A JWK needs the public half, which COSE may leave out. PKCS #8 does not.
  const head = Buffer.of(0x30, size + 14, 2, 1, 0, 0x30, 5, 6, 3, 0x2b, 0x65, arc!, 4, size + 2, 4, size);
  const d = required(parts, 'd');
  if (d.length !== size) throw badKey(`The private part of the key does not have ${size} bytes.`);
  const material = createPrivateKey({ key: Buffer.concat([head, d]), format: 'der', type: 'pkcs8' });
  if (
    parts.x !== undefined &&
    required(parts, 'x').toString('base64url') !== material.export({ format: 'jwk' }).x
  )
    throw mismatchedHalves();
  return material;
}

/** OpenSSL takes any bytes as such a key, and with a point of small order one signature fits every message. */
function checkEdwardsPoint(material: KeyObject, name: 'ed25519' | 'ed448'): void {
  // Loaded on first use, to keep the start quick.
  const curves = createRequire(import.meta.url)(`@noble/curves/${name}.js`) as Record<
    typeof name,
    typeof ed25519
  >;
  try {
    if (
      !curves[name].Point.fromBytes(
        Buffer.from(material.export({ format: 'jwk' }).x!, 'base64url'),
      ).isSmallOrder()
    )
      return;
  } catch {
    // It is not on the curve.
  }
  throw badKey('The key is not a usable point of its curve.');
}
