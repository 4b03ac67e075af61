// A caller passes a stranger's message on, to be judged by the keyring. The message is really a request with its own key.
import { describe, expect, test } from 'vitest';
import { exportKey, generateKey, issueToken } from '../../src/envelope/cose/index.js';
import { transcode } from '../../src/index.js';
import { OPERATIONS } from '../../src/operations/table.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const own = generateKey('ES256');
const service = useService({
  keys: useFolders()({ 'own.json': JSON.stringify(exportKey(own, 'jwk', { publicOnly: true })) }),
});
const keyless = useService();
const JUDGING = OPERATIONS.filter(({ name }) => /verify|decrypt|confirm/.test(name));

function upload(text, type) {
  const form = new FormData();
  form.set('data', new Blob([text], { type }), 'message.json');
  return form;
}

test('seven routes judge a message', () => expect(JUDGING).toHaveLength(7));

describe.each(JUDGING)('$name', ({ name, example }) => {
  const url = `/${name.replace(' ', '/')}`;
  const json = JSON.stringify(example.input);

  test('refuses a request that has no type, where there is a keyring', async () => {
    for (const [query, body, type] of [
      ['', json, 'text/plain'],
      ['', json, 'application/x-www-form-urlencoded'],
      ['?from=json', json, 'application/vc+sd-jwt'],
      ['', upload(json, '')],
    ]) {
      const { problem } = await service.post(url + query, body, type && { 'content-type': type });
      expect(problem, type).toMatchObject({ status: 400, hint: expect.stringContaining('input=request') });
    }
    expect((await service.post(`${url}?input=raw`, json)).status).toBeGreaterThanOrEqual(400);
  });

  test('takes one that the caller vouches for', async () => {
    const answers = await Promise.all([
      service.post(url, json, JSON_TYPE),
      service.post(`${url}?input=request`, json),
      service.post(url, upload(json, 'application/json')),
      keyless.post(url, json),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  });
});

test.each(['base64url', 'hex', 'hc1'])('a token in %s cannot bring its key', async (to) => {
  const { message, keys, now } = JUDGING.find(({ name }) => name === 'cwt verify').example.input;
  const diag = `{"message": b64'${message}', "keys": ${JSON.stringify(keys)}, "now": ${now}}`;
  const spelled = (format) => transcode(Buffer.from(diag), { from: 'diag', to: format }).bytes;
  expect((await service.post('/cwt/verify', spelled(to))).problem).toMatchObject({
    status: 400,
    path: '/keys',
  });
  expect((await service.post('/cwt/verify', spelled('cbor'), CBOR)).status).toBe(200);
});

test('a request without a type may make the verdict stricter, but not looser', async () => {
  const message = Buffer.from(issueToken({ aud: 'me', exp: 1 }, { keys: own })).toString('base64url');
  const statusWith = async (members) =>
    (await service.post('/cwt/verify?now=0', JSON.stringify({ message, ...members }))).status;
  const members = [{ audience: 'me' }, { audience: 'you' }, { leeway: 1e12 }, { aad: '' }, { critical: [1] }];
  expect(await Promise.all(members.map(statusWith))).toEqual([200, 422, 400, 400, 400]);
});
