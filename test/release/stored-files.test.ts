import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transcode } from 'tagwire';
import { CddlSchema } from 'tagwire/cddl';
import { exportKey, importKeys } from 'tagwire/cose';
import * as gordian from 'tagwire/gordian';
import { createApp } from 'tagwire/server';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

// What users stored with a release must always open to the same values. Never change these files to pass a test.

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

describe.each(['0.1.0', '0.2.0'])('what %s wrote', (release) => {
  const FOLDER = `test/release/${release}`;
  const stored = (path) => readFileSync(join(FOLDER, path));
  const storedText = (path) => stored(path).toString().trim();

  async function run(line) {
    const args = line.split(' ').map((word) => (word.includes('/') ? join(FOLDER, word) : word));
    return (await promisify(execFile)(process.execPath, ['dist/cli/main.js', ...args])).stdout.trim();
  }

  test.each([
    ['values.diag', 'diag'],
    ['values.pretty.diag', 'diag'],
    ['values.typed.json', 'typed-json'],
    ['values.pretty.typed.json', 'typed-json'],
    ['encodings.diag', 'diag'],
    ['encodings.pretty.diag', 'diag'],
    ['encodings.annotated', 'annotated'],
    ['literals.diag', 'diag'],
  ])('%s opens to its bytes', (file, from) => {
    const items = storedText(`notations/${file.split('.')[0]}.hex`).split('\n');
    // Typed JSON holds a sequence as an array.
    const head = from === 'typed-json' ? hexOf([0x98, items.length]) : '';
    const options = { from, to: head ? 'cbor' : 'cbor-seq', duplicates: 'keep' };
    expect(hexOf(transcode(stored(`notations/${file}`), options).bytes)).toBe(head + items.join(''));
  });

  test('a schema file converts both ways', async () => {
    expect(
      await run('transcode --schema schemas/reading.json --from json --to diag schemas/reading.value'),
    ).toBe(storedText('schemas/reading.diag'));
    expect(await run('transcode --schemas schemas/ --schema reading --to json schemas/reading.diag')).toBe(
      storedText('schemas/reading.value'),
    );
  });

  test.each(['all.jwks', 'all.cbor'])('%s holds its keys whole', (file) => {
    expect(exportKey(importKeys(stored(`keys/${file}`)), 'jwks')).toEqual(
      JSON.parse(storedText('keys/all.jwks')),
    );
  });

  describe.each(['all.jwks', 'all.cbor', 'folder'])('with the keyring %s', (keyring) => {
    let app;
    beforeAll(async () => {
      app = await createApp({ keys: join(FOLDER, 'keys', keyring), token: 'test', logLevel: 'silent' });
    });
    afterAll(() => app.close());

    async function post(url, file) {
      const headers = { authorization: 'Bearer test', 'content-type': 'application/octet-stream' };
      return (await app.inject({ method: 'POST', url, headers, payload: stored(`messages/${file}`) })).json();
    }

    test.each([
      ['sign1', 'verify?countersigned=all'],
      ['sign', 'verify?require=all'],
      ['mac0', 'verify'],
      ['mac', 'verify'],
      ['encrypt0', 'decrypt'],
      ['encrypt', 'decrypt'],
    ])('the %s message opens', async (type, route) => {
      expect(await post(`/cose/${route}`, `${type}.cose`)).toMatchObject({
        verified: true,
        type,
        payload: 'SGVsbG8',
      });
    });

    test.each(['signed.cwt', 'nested.cwt'])('%s gives its claims', async (file) => {
      expect((await post('/cwt/verify?now=1500&audience=audience', file)).claims).toEqual({
        iss: 'issuer',
        sub: 'subject',
        aud: 'audience',
        exp: 2000,
        nbf: 1000,
        iat: 1000,
        cti: 'AQI',
        cnf: { 3: 'Aw' },
        scope: 'read',
      });
    });
  });

  test('Gordian envelopes open to one content', () => {
    const { assertion, confirm, decode, decompress, decrypt, encode, known, restore, verify } = gordian;
    const knows = assertion('knows', 'Bob');
    const content = gordian.withAssertions('Alice', [
      knows,
      assertion(known('note'), 'a'.repeat(60)),
      assertion('age', 30),
    ]);
    const { keys } = JSON.parse(storedText('keys/all.jwks'));
    const keysOn = (...curves) => keys.filter(({ crv }) => curves.includes(crv));
    const open = (name) => decode(storedText(`messages/${name}.ur`));
    const opened = [
      content,
      decode(stored('messages/envelope.cbor')),
      restore(open('elided'), [knows]),
      decompress(open('compressed')),
      decrypt(
        open('encrypted'),
        keys.find(({ kid }) => kid === 'chacha'),
      ),
      verify(open('signed'), keysOn('secp256k1', 'Ed25519'), { require: 'all' }).content,
    ];
    for (const envelope of opened)
      expect(hexOf(encode(envelope))).toBe(hexOf(stored('messages/envelope.cbor')));
    expect(confirm(open('proof'), content.digest, [knows])).toBe(true);
  });
});

describe.each([
  ['base64url', 'readings.ndjson'],
  ['hex', 'readings.hex.ndjson'],
])('JSON that 0.2.0 named, with bytes in %s', (bytes, file) => {
  const stored = (name) => readFileSync(`test/release/0.2.0/names/${name}`);
  const schema = new CddlSchema(stored('reading.cddl'));
  const cbor = Buffer.from(transcode(stored('readings.diag'), { from: 'diag', to: 'cbor-seq' }).bytes);

  test('opens to its bytes', () =>
    expect(hexOf(schema.transcode(stored(file), { from: 'ndjson', to: 'cbor-seq', bytes }).bytes)).toBe(
      hexOf(cbor),
    ));

  test('is written again as it is', () =>
    expect(stored(file).equals(schema.transcode(cbor, { from: 'cbor-seq', to: 'ndjson', bytes }).bytes)).toBe(
      true,
    ));
});
