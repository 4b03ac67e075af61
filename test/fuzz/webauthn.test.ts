import { expect, test } from 'vitest';
import { Output } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import { DEFAULT_LIMITS as limits } from '../../src/core/limits.js';
import * as webauthn from '../../src/envelope/webauthn/index.js';
import { Cbor, TagwireError } from '../../src/index.js';
import { handlerFor } from '../../src/operations/table.js';
import {
  attestationObject,
  COSE_KEY,
  CREDENTIAL,
  encode,
  hex,
  registration,
  signIn,
} from '../webauthn/support.js';
import { mutate, seeded, useNoStackTraces } from './mutate.js';

const INPUTS = Number(process.env.FUZZ_INPUTS ?? 3000);
const SEED = Number(process.env.FUZZ_SEED ?? 8949);
useNoStackTraces();

const der = hex('3003020101');
const nitro = {
  module_id: 'i',
  digest: 'SHA384',
  timestamp: 1e12,
  pcrs: Cbor.map([[0, der]]),
  certificate: der,
  cabundle: [der],
};
const response = Buffer.from(`${Buffer.from('{"x5c":["Ag=="]}').toString('base64url')}.e30.AA`);
const SEEDS = [
  registration(),
  signIn(),
  attestationObject('packed', { alg: -7, sig: der, x5c: [der] }),
  attestationObject('compound', [{ fmt: 'android-safetynet', attStmt: { response } }]),
  Buffer.from(JSON.stringify(CREDENTIAL)),
  COSE_KEY,
  encode([hex('a1013822'), {}, encode(nitro), der]),
];

/** A handler gives a typed error as its result, and throws any other. */
const operation = (name, options) => {
  const handler = handlerFor({ operation: name, options, limits });
  return (input) => {
    const output = new Output(limits);
    const { problem } = handler.run(Source.of(input), output);
    output.release();
    return problem === undefined;
  };
};

test.each(
  Object.entries({
    ...webauthn,
    '/inspect': operation('inspect', {}),
    '/keys/convert': operation('keys convert', { input: 'raw' }),
  }),
)(`%s takes ${INPUTS} mutated inputs with only typed errors`, { timeout: 3_600_000 }, (_, use) => {
  const random = seeded(SEED);
  const finds = new Map();
  let accepted = 0;
  for (let turn = 0; turn < INPUTS; turn++) {
    const input = mutate(SEEDS, random);
    try {
      if (use(input)) accepted++;
    } catch (caught) {
      if (!(caught instanceof TagwireError))
        finds.set(String(caught).replace(/\d+/g, 'N'), input.toString('hex'));
    }
  }
  expect(Object.fromEntries(finds)).toEqual({});
  expect(accepted).toBeGreaterThan(0);
});
