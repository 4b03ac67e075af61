import { randomBytes, sign as signWithNode } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportKey, importKey, issueToken, sign, verify } from '../../src/envelope/cose/index.js';
import { createApp } from '../../src/http/index.js';
import { Cbor } from '../../src/index.js';
import { looseKey, PAYLOAD, publicOf } from '../cose/support.js';
import { bytes, hexOf, read } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const EC = looseKey('ES256');
const OTHER = looseKey('EdDSA');
const SECRET = { ...looseKey('A256GCM'), kid: 'shared' };
const token = randomBytes(16).toString('hex');
const folderWith = useFolders();
const keys = folderWith({
  'main.pem': exportKey(EC, 'pem'),
  'secret.json': JSON.stringify(SECRET),
  'notes.txt': 'not a key',
});
const service = useService({ keys, token, logSample: 1 });

const b64 = (data) => Buffer.from(data).toString('base64url');
const post = (url, body, headers = {}) =>
  service.post(url, body, { authorization: `Bearer ${token}`, ...headers });
const raw = (url, body, type = 'application/octet-stream') => post(url, body, { 'content-type': type });
const ask = (url, request) => post(url, JSON.stringify(request), JSON_TYPE);
const reportOf = ({ text }) => JSON.parse(text);

test.each([
  ['sign?kid=main', 'verify', 'sign1'],
  ['mac?kid=shared&type=mac', 'verify', 'mac'],
  ['encrypt?kid=shared&alg=ChaCha20-Poly1305', 'decrypt', 'encrypt0'],
  ['encrypt?kid=main', 'decrypt', 'encrypt'],
])('/cose/%s takes raw bodies, small and as a job', async (make, open, type) => {
  for (const payload of [Buffer.alloc(0), Buffer.from('{"payload":"AA"}'), randomBytes(100_000)]) {
    const { body } = await raw(`/cose/${make}&aad=AQI&tags=self-described`, payload);
    expect(reportOf(await raw(`/cose/${open}?aad=AQI`, body, 'application/cose'))).toMatchObject({
      verified: true,
      type,
      payload: b64(payload),
      tags: [55799, expect.any(Number)],
    });
    expect((await raw(`/cose/${open}`, body)).problem).toMatchObject({
      status: 422,
      code: 'verification-failed',
    });
  }
});

test('a request and its report are JSON or CBOR', async () => {
  const { body } = await ask('/cose/sign', {
    payload: b64(PAYLOAD),
    keys: [OTHER],
    protected: { contentType: 'text/plain', 99: { $bytes: 'AQ' } },
    unprotected: { kid: 'MTE' },
  });
  const answer = await ask('/cose/verify', { message: b64(body), keys: [publicOf(OTHER)] });
  expect(reportOf(answer)).toEqual({
    verified: true,
    type: 'sign1',
    payload: b64(PAYLOAD),
    tags: [18],
    protected: { alg: 'EdDSA', contentType: 'text/plain', 99: 'AQ' },
    unprotected: { kid: 'MTE' },
    key: { kty: 'OKP', crv: 'Ed25519' },
    authenticated: true,
  });
  expect(answer.headers['tagwire-loss']).toBeUndefined();
  const request = Cbor.from({ message: body, keys: [Cbor.decode(exportKey(OTHER, 'cose-key'))] }).encode();
  expect(Cbor.decode((await post('/cose/verify?to=cbor', request, CBOR)).body).toValue()).toMatchObject({
    payload: PAYLOAD,
    unprotected: { kid: Uint8Array.of(0x31, 0x31) },
  });
  expect(reportOf(await post('/cose/inspect', hexOf(body)))).toMatchObject({
    verified: false,
    payload: b64(PAYLOAD),
  });
});

test('a body typed as a message cannot bring its own keys', async () => {
  const request = Cbor.from({ message: sign(PAYLOAD, { keys: OTHER }), keys: publicOf(OTHER) }).encode();
  expect((await post('/cose/verify', request, CBOR)).status).toBe(200);
  expect((await raw('/cose/verify', request, 'application/cose')).problem.code).toBe('invalid-envelope');
});

test('a refusal lists the verdict on each signature', async () => {
  const { problem } = await raw('/cose/verify?require=all', sign(PAYLOAD, { keys: [EC, OTHER] }));
  expect(problem.signatures).toMatchObject([
    { verified: true, key: { kid: 'main' } },
    { verified: false, path: '/3/1' },
  ]);
});

test('prepare, assemble and countersign', async () => {
  const query = 'alg=ES256&kid=main';
  const signature = signWithNode(
    'sha256',
    (await raw(`/cose/prepare?${query}`, PAYLOAD)).body,
    importKey(EC).material,
  );
  const { body } = await raw(`/cose/assemble?${query}&signature=${b64(signature)}`, PAYLOAD);
  const countersigned = await ask('/cose/countersign', { message: b64(body), keys: OTHER });
  expect(verify(countersigned.body, { keys: [EC, OTHER], countersigned: 'all' }).payload).toEqual(PAYLOAD);
});

test('a detached ciphertext comes beside its message', async () => {
  const { message, ciphertext } = reportOf(
    await raw('/cose/encrypt?kid=shared&detached=true&to=json', PAYLOAD),
  );
  expect(reportOf(await ask('/cose/decrypt', { message, payload: ciphertext })).payload).toBe(b64(PAYLOAD));
});

test('tokens', async () => {
  const claims = { iss: 'me', exp: 200, cti: 'AQ', '-70000': { a: [1] } };
  const { body } = await ask('/cwt/issue', { claims, kid: 'main', tags: [61] });
  expect(reportOf(await raw('/cwt/verify?now=100&issuer=me', body, 'application/cwt')).claims).toEqual(
    claims,
  );
  expect((await raw('/cwt/verify', body, 'application/cwt')).problem).toMatchObject({
    status: 422,
    path: '/claims/exp',
  });
});

test('keys are converted, and have built-in schemas as claims do', async () => {
  const pem = await ask('/keys/convert', { key: EC, format: 'pem', publicOnly: true });
  expect([pem.headers['content-type'], pem.text]).toEqual([
    'text/plain; charset=utf-8',
    expect.stringContaining('BEGIN PUBLIC KEY'),
  ]);
  expect(reportOf(await raw('/keys/convert', pem.body))).toEqual(publicOf(EC));
  const { body } = await raw('/keys/convert?format=cose-key', pem.body);
  const named = await post('/transcode?schema=cose-key', body, CBOR);
  expect(reportOf(named)).toEqual({ kty: 2, crv: 1, x: EC.x, y: EC.y });
  expect((await post('/transcode?schema=cose-key', named.text, JSON_TYPE)).body).toEqual(body);
  expect(
    (
      await post(
        '/transcode?schema=cwt-claims',
        bytes(read('diag', `{1: "me", 4: 1.5, 6: 2, 7: h'0b71'}`)),
        CBOR,
      )
    ).text,
  ).toBe('{"iss":"me","exp":1.5,"iat":2,"cti":"C3E"}');
});

test('/inspect recognises COSE and names its headers', async () => {
  const keys = { ...EC, kid: '11' };
  expect(reportOf(await post('/inspect', sign(PAYLOAD, { keys, tags: [] }), CBOR))).toMatchObject({
    recognized: 'COSE',
    cose: { type: 'sign1', protected: { alg: 'ES256' }, unprotected: { kid: "h'3131'" } },
  });
  expect(reportOf(await post('/inspect', issueToken({ iss: 'me' }, { keys }), CBOR)).recognized).toBe('CWT');
  expect(reportOf(await post('/inspect?from=diag', "[h'', {}, h'']")).recognized).toBeUndefined();
});

test('/validate checks the structure under COSE tags', async () => {
  const { problem } = await post(
    '/validate',
    bytes(read('diag', `{"a": 18([h'', {}, null, h'']), "b": [17([h'', {}, 1, h''])]}`)),
    CBOR,
  );
  expect(problem.errors).toMatchObject([{ code: 'invalid-envelope', path: '/b/0/2', offset: 16 }]);
});

test.each([
  ['/cose/sign', { payload: 'AA' }, 'bad-key', /kid/],
  ['/cose/sign', { payload: 'AA', kid: 'nobody' }, 'bad-key', /nobody/],
  ['/cose/sign', { paylod: 'AA' }, 'bad-request', /Did you mean "payload"/],
  ['/cose/sign', { kid: 'main' }, 'bad-request', /needs payload/],
  ['/cose/sign?kid=main', { payload: 'AA', kid: 'main' }, 'bad-request', /twice/],
  ['/cose/sign?keys=x', { payload: 'AA' }, 'bad-request', /not an option/],
  ['/cose/sign', { payload: 'AA', kid: 'main', alg: 'ES265' }, 'bad-request', /Did you mean/],
  ['/cose/verify', { message: '0oQ' }, 'truncated', /ends/],
])('%s %j is refused', async (url, request, code, detail) => {
  expect((await ask(url, request)).problem).toMatchObject({
    status: 400,
    code,
    detail: expect.stringMatching(detail),
  });
});

test('every operation needs the token, and health does not', async () => {
  for (const authorization of [undefined, 'Bearer wrong', `Basic ${token}`, `Bearer ${token}x`]) {
    const { status, headers } = await service.post('/transcode', '1', {
      ...JSON_TYPE,
      ...(authorization && { authorization }),
    });
    expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer']);
  }
  expect((await fetch(`${service.origin}/healthz`)).status).toBe(200);
});

test('no key, token or payload reaches a log or an error', async () => {
  const payload = b64('confidential');
  const answers = await Promise.all([
    ask('/cose/sign', { payload, keys: { ...EC, x: OTHER.x } }),
    ask('/cose/sign', { payload: `${payload}!`, keys: EC }),
    ask('/cose/sign', { payload, keys: EC.d }),
    ...[JSON_TYPE, {}].map((type) => post('/cose/sign', `{"keys":{"d":x${token}}}`, type)),
    ask('/cose/mac', { payload, keys: { ...SECRET, alg: 'ES256' } }),
    ask('/cwt/verify', { message: b64(sign(Buffer.from('confidential'), { keys: EC })) }),
    post('/cose/sign', `{"keys":{"d":"${EC.d}"`, JSON_TYPE),
  ]);
  expect(answers.every(({ status }) => status >= 400 && status < 500)).toBe(true);
  const seen = JSON.stringify([answers.map(({ text }) => text), service.logs]);
  for (const secret of [EC.d, SECRET.k, token, payload, 'confidential'])
    expect(seen).not.toContain(secret.slice(0, 10));
});

test('sensitive keys need a token, at start-up and on a reload', async () => {
  await expect(createApp({ keys })).rejects.toThrow(/needs a bearer token/);
  const file = join(folderWith({ 'ring.json': JSON.stringify(publicOf(EC)) }), 'ring.json');
  const app = await createApp({ keys: file, logLevel: 'silent' });
  const verifies = async (signer) =>
    (
      await app.inject({
        method: 'POST',
        url: '/cose/verify',
        headers: { 'content-type': 'application/cose' },
        payload: Buffer.from(sign(PAYLOAD, { keys: signer })),
      })
    ).statusCode === 200;
  for (const [content, isTaken] of [
    [JSON.stringify(OTHER), false],
    ['{"keys": [', false],
    [JSON.stringify(publicOf(OTHER)), true],
  ]) {
    writeFileSync(file, content);
    expect([app.reload(), await verifies(EC), await verifies(OTHER)]).toEqual([isTaken, !isTaken, isTaken]);
  }
  await app.close();
});

test('a symmetric cnf key needs willEncrypt, in the request or the query', async () => {
  const claims = { cnf: { key: SECRET } };
  expect((await ask('/cwt/issue?kid=main', { claims })).problem).toMatchObject({
    status: 400,
    path: '/claims/cnf',
  });
  expect((await ask('/cwt/issue?kid=main&willEncrypt=true', { claims })).status).toBe(200);
  expect((await ask('/cwt/issue?kid=main', { claims, willEncrypt: true })).status).toBe(200);
});

test.each(['cose/sign', 'cose/encrypt', 'cose/verify', 'cwt/issue', 'gordian/sign'])(
  'no answer of /%s quotes a private key that is given as the wrong member',
  async (route) => {
    const subject = {
      'cose/verify': { message: 'gA' },
      'cwt/issue': { claims: {} },
      'gordian/sign': { envelope: '2MjYyQE' },
    }[route] ?? { payload: 'AA' };
    const members = [
      'kid',
      'alg',
      'type',
      'aad',
      'tags',
      'protected',
      'signers',
      'recipients',
      'context',
      'anchors',
      'algorithms',
      'critical',
      'message',
      'claims',
      'envelope',
    ];
    const { d, ...rest } = EC;
    for (const member of members)
      for (const value of [{ d, ...rest }, [{ d, ...rest }], JSON.stringify({ d, ...rest })]) {
        const { body } = await ask(`/${route}`, { keys: OTHER, ...subject, [member]: value });
        expect(`${member}: ${Buffer.from(body).toString('latin1')}`).not.toContain(d.slice(0, 12));
      }
  },
);

test('a message in hex gets a hint', async () => {
  for (const tags of [[], [18], [61]]) {
    const message = Buffer.from(sign(PAYLOAD, { keys: EC, tags })).toString('hex');
    expect((await ask('/cose/verify', { message })).problem.hint).toContain('looks like hex');
  }
});

test('/keys/convert takes a COSE_Key or a set by itself', async () => {
  for (const format of ['cose-key', 'cose-key-set'])
    expect(reportOf(await post('/keys/convert', exportKey(publicOf(EC), format), CBOR))).toEqual(
      publicOf(EC),
    );
});

test.each([
  ["[<<{1: -48}>>, {}, h'', h'']", 'COSE'],
  ["[h'', {}, h'', h'']", undefined],
  [`18([<<{3: "application/example+cbor"}>>, {}, <<{1: "lamp"}>>, h''])`, 'COSE'],
  [`18([<<{3: 61}>>, {}, <<{1: "me"}>>, h''])`, 'CWT'],
  [`18([<<{3: "application/eat+cwt; eat_profile=x"}>>, {}, <<{1: "me"}>>, h''])`, 'CWT'],
  ["{1: 1, -1: 6, -2: h'00'}", 'COSE key'],
  ["[{1: 4, -1: h'00'}]", 'COSE key'],
  ['{1: 2, -1: 1}', undefined],
])('/inspect takes %s for %s', async (diag, recognized) => {
  expect(reportOf(await post('/inspect', bytes(read('diag', diag)), CBOR)).recognized).toBe(recognized);
});
