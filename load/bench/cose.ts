import { createPublicKey, randomBytes, verify as verifyBare } from 'node:crypto';
import { Cbor } from 'tagwire';
import { exportKey, generateKey, prepare, sign, verify } from 'tagwire/cose';
import { times } from '../data/random.js';
import { atLeast, printTable, type Target } from '../report.js';
import { race } from './measure.js';
import { trustListTargets } from './trust-lists.js';

const HASHES = { ES256: 'sha256', EdDSA: null };

export function coseTargets(): Target[] {
  const rows = Object.entries(HASHES).map(([alg, hash]) => {
    const key = generateKey(alg, { kid: 'main' });
    const jwk = exportKey(key, 'jwk', { publicOnly: true });
    const bareKey = { key: createPublicKey(key.material), dsaEncoding: 'ieee-p1363' } as const;
    const inputs = times(32, () => {
      const payload = randomBytes(256);
      const message = sign(payload, { keys: key });
      return {
        message,
        signed: prepare(payload, { keys: key }),
        signature: Cbor.decode(message).asArray().at(3)!.asBytes().value,
      };
    });
    if (!inputs.every(({ signed, signature }) => verifyBare(hash, signed, bareKey, signature)))
      throw new Error('A signature does not verify.');
    const [own, bare] = race([
      // The key comes as a JWK each time, as it does in a request.
      { run: ({ message }) => verify(message, { keys: jwk }), inputs },
      { run: ({ signed, signature }) => verifyBare(hash, signed, bareKey, signature), inputs },
    ]) as [number, number];
    return [alg, own, bare, bare / own] as const;
  });
  printTable(
    'COSE_Sign1 verification, 256-byte payload',
    ['Algorithm', 'Tagwire µs', 'crypto.verify µs', 'Share'],
    rows,
  );
  return [
    ...rows.map(([alg, , , share]) => atLeast(`Sign1 with ${alg}: share of crypto.verify`, share, 0.8)),
    ...trustListTargets(),
  ];
}
