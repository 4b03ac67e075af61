import { expect, test } from 'vitest';
import { looseKey, publicOf } from '../cose/support.js';
import { bytes } from '../support/codec.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const service = useService();
const ALICE = 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns';
const ALICE_HEX = 'd8c882d8c965416c696365a1d8c9656b6e6f7773d8c963426f62';
const KNOWS_BOB = '78d666eb8f4c0977a0425ab6aa21ea16934a6bc97c6f0c3abaefac951c1714a2';

const ask = (verb, request) => service.post(`/gordian/${verb}`, JSON.stringify(request), JSON_TYPE);
const urOf = async (verb, request) => (await ask(`${verb}?to=ur`, request)).text;
const reportOf = async (verb, request) => JSON.parse((await ask(verb, request)).text);

test('a description gives an envelope', async () => {
  const description = { subject: 'Alice', assertions: [{ predicate: 'knows', object: 'Bob' }] };
  expect([(await ask('build', description)).hex, await urOf('build', description)]).toEqual([
    ALICE_HEX,
    ALICE,
  ]);
  expect(await urOf('build', { subject: { envelope: ALICE }, assertions: description.assertions })).toBe(
    ALICE,
  );
  expect((await service.post('/gordian/build?from=diag&to=diag', '{"leaf": [1(2.0), h\'01\']}')).text).toBe(
    "200(201([1(2), h'01']))",
  );
});

test('the envelope may be the body, as CBOR or as a UR', async () => {
  for (const [body, type] of [
    [bytes(ALICE_HEX), CBOR],
    [`${ALICE.toUpperCase()}\r\n`, {}],
  ]) {
    const { parts, mermaid } = JSON.parse(
      (await service.post('/gordian/inspect?mermaid=true', body, type)).text,
    );
    expect([parts[2], mermaid]).toEqual([
      { digest: KNOWS_BOB, depth: 1, summary: 'ASSERTION' },
      expect.stringContaining('graph LR'),
    ]);
    expect((await service.post(`/gordian/elide?remove=${KNOWS_BOB}`, body, type)).hex).toBe(
      `d8c882d8c965416c6963655820${KNOWS_BOB}`,
    );
  }
});

test('each way of obscuring is undone', async () => {
  const key = looseKey('A256GCM');
  expect(
    await urOf('restore', { envelope: await urOf('elide', { envelope: ALICE, reveal: [] }), parts: [ALICE] }),
  ).toBe(ALICE);
  expect(
    await urOf('decompress', { envelope: await urOf('compress', { envelope: ALICE, targets: [KNOWS_BOB] }) }),
  ).toBe(ALICE);
  expect(
    await urOf('decrypt', { envelope: await urOf('encrypt', { envelope: ALICE, key }), key: key.k }),
  ).toBe(ALICE);
});

test('proofs and signatures get their verdicts', async () => {
  const { digest: root } = await reportOf('inspect', { envelope: ALICE });
  const proof = await urOf('prove', { envelope: ALICE, targets: [KNOWS_BOB] });
  expect(await reportOf('confirm', { envelope: proof, root, targets: [KNOWS_BOB] })).toEqual({
    confirmed: true,
  });
  expect(await reportOf('confirm', { envelope: proof, root: KNOWS_BOB, targets: [KNOWS_BOB] })).toMatchObject(
    { status: 422 },
  );
  const key = looseKey('ES256K');
  const envelope = await urOf('sign', { envelope: ALICE, keys: [key] });
  expect(await reportOf('verify', { envelope, key: publicOf(key) })).toMatchObject({
    verified: true,
    digest: root,
  });
  expect(await reportOf('verify', { envelope, key: looseKey('ES256K') })).toMatchObject({
    status: 422,
    code: 'verification-failed',
  });
});

test.each([
  [{ remove: ['0'.repeat(64)] }, 'unknown-digest'],
  [{ remove: [] }, 'bad-request'],
  [{}, 'bad-request'],
  [{ remove: [KNOWS_BOB], reveal: [] }, 'bad-request'],
])('eliding with %j is refused', async (members, code) => {
  expect((await ask('elide', { envelope: ALICE, ...members })).problem.code).toBe(code);
});

test('ur is a format of /transcode', async () => {
  expect((await service.post('/transcode?to=hex', ALICE)).text).toBe(ALICE_HEX);
  expect((await service.post('/transcode?to=ur&seq=true', bytes(ALICE_HEX.repeat(2)), CBOR)).text).toBe(
    `${ALICE}\n${ALICE}`,
  );
  expect((await service.post('/transcode?to=ur', bytes('01'), CBOR)).problem.code).toBe('tag-mismatch');
});

test('/inspect recognises an envelope, and /validate checks one', async () => {
  expect(JSON.parse((await service.post('/inspect', ALICE)).text)).toMatchObject({
    recognized: 'Gordian Envelope',
    gordian: { notation: expect.stringContaining('"knows": "Bob"') },
  });
  expect((await service.post('/validate?from=hex', '81 d8c8 81 d8c9 01')).problem).toMatchObject({
    code: 'invalid-envelope',
    path: '/0',
    offset: 3,
  });
});

test('a null key is a bad key', async () => {
  for (const verb of ['sign', 'verify', 'encrypt', 'decrypt'])
    expect((await ask(verb, { envelope: ALICE, key: null })).problem.code).toBe('bad-key');
});

test.each([
  ['200(24(42))', 200],
  ['200([200(24("a")), {24(1): 24(2)}])', 200],
  ['200(201(24(42)))', 422],
  ['[200(1), 24(42)]', 422],
])('tag 24 takes any content only as a leaf: %s', async (notation, status) => {
  expect((await service.post('/validate?from=diag', notation)).status).toBe(status);
});
