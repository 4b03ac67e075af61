import { expect, test } from 'vitest';
import * as cose from '../../src/envelope/cose/index.js';
import { Cbor, TagwireError, transcode } from '../../src/index.js';
import { certified, PAYLOAD, publicOf } from '../cose/support.js';
import { mutate, seeded, useNoStackTraces } from './mutate.js';

const INPUTS = Number(process.env.FUZZ_INPUTS ?? 1000);
const SEED = Number(process.env.FUZZ_SEED ?? 9285);
useNoStackTraces();

const root = certified('Root', undefined, { ca: true });
const signer = certified('Signer', root);
const keys = cose.importKey(publicOf(signer.key));
const message = cose.sign(PAYLOAD, { keys: signer.key });
const detached = cose.sign(PAYLOAD, { keys: signer.key, detached: true });
const document = Cbor.from({ module_id: 'a', certificate: signer.der, cabundle: [root.der] }).encode();
const as = (to) => transcode(message, { from: 'cbor', to }).bytes;

/** For each parser, its seed, the payload that was signed, and how an input is verified. */
const PARSERS = {
  base45: [
    as('base45'),
    PAYLOAD,
    (input) => cose.verify(transcode(input, { from: 'base45', to: 'cbor' }).bytes, { keys }),
  ],
  'HC1 text': [as('hc1'), PAYLOAD, (input) => cose.verify(input, { keys })],
  'a message within an item': [
    Cbor.map([[2, Cbor.from([PAYLOAD, detached]).encode()]]).encode(),
    PAYLOAD,
    (input) => cose.verify(input, { keys, at: '/2/1', payloadAt: '/2/0' }),
  ],
  'a chain in the payload': [
    cose.sign(document, { keys: signer.key }),
    document,
    (input) => cose.verify(input, { anchors: [root.der], now: Date.parse('2030-06-01') / 1000 }),
  ],
};

test.each(Object.keys(PARSERS))(
  `%s takes ${INPUTS} mutated inputs with only typed errors, and verifies no other payload`,
  { timeout: 3_600_000 },
  (name) => {
    const [seed, signed, verify] = PARSERS[name];
    expect(verify(seed).verified).toBe(true);
    const random = seeded(SEED);
    const finds = new Map();
    const codes = new Set();
    for (let turn = 0; turn < INPUTS; turn++) {
      const input = mutate([Buffer.from(seed)], random);
      try {
        if (Buffer.compare(verify(input).payload, signed) !== 0) finds.set('forgery', input.toString('hex'));
      } catch (caught) {
        if (!(caught instanceof TagwireError)) finds.set(String(caught), input.toString('hex'));
        codes.add(caught.code);
      }
    }
    expect(Object.fromEntries(finds)).toEqual({});
    // Damage is met at more than one stage.
    expect(codes.size).toBeGreaterThan(1);
  },
);
