import { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
import { expect, test } from 'vitest';
import * as cose from '../../src/envelope/cose/index.js';
import { TagwireError } from '../../src/index.js';
import { encodePrivateKey } from '../../src/keys/ml-dsa/encoding.js';
import { PARAMETER_SETS } from '../../src/keys/ml-dsa/parameter-sets.js';
import { mutate, seeded } from './mutate.js';

// Each input costs arithmetic on a key, so there are fewer than for other parsers.
const INPUTS = Number(process.env.FUZZ_INPUTS ?? 3000) / 10;
const SEED = Number(process.env.FUZZ_SEED ?? 8949);

const KEYS = [cose.generateKey('ML-DSA-44'), cose.generateKey('ESB256')];
const payload = Buffer.from('Hello');

const attempt = (run) => {
  try {
    return run();
  } catch (caught) {
    if (caught instanceof TagwireError) return undefined;
    throw caught;
  }
};

test('a changed key is converted, or gives a typed error', { timeout: 3_600_000 }, () => {
  const expandedKey = ml_dsa44.keygen(new Uint8Array(32)).secretKey;
  const seeds = [
    encodePrivateKey(PARAMETER_SETS[0], { expandedKey }),
    ...KEYS.flatMap((key) =>
      ['der', 'cose-key'].flatMap((format) =>
        [true, false].map((publicOnly) => Buffer.from(cose.exportKey(key, format, { publicOnly }))),
      ),
    ),
  ];
  const random = seeded(SEED);
  const formats = ['jwk', 'der', 'cose-key-thumbprint'];
  let refused = 0;
  for (let turn = 0; turn < INPUTS; turn++)
    if (attempt(() => cose.exportKey(mutate(seeds, random), formats[turn % 3])) === undefined) refused++;
  expect(refused).toBeGreaterThan(0);
});

test('a changed message never verifies with another payload or signature', { timeout: 3_600_000 }, () => {
  const seeds = KEYS.map((keys) =>
    Buffer.from(cose.sign(payload, { keys, unprotected: { note: 'not signed '.repeat(20) } })),
  );
  const random = seeded(SEED);
  let verified = 0;
  for (let turn = 0; turn < INPUTS; turn++) {
    const input = Buffer.from(mutate(seeds, random));
    const result = attempt(() => cose.verify(input, { keys: KEYS }));
    if (result === undefined) continue;
    verified++;
    expect(Buffer.from(result.payload)).toEqual(payload);
    expect(seeds.some((seed) => input.includes(seed.subarray(-64)))).toBe(true);
  }
  expect([verified > 0, verified < INPUTS]).toEqual([true, true]);
});
