import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Cbor } from '../../src/index.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';
import {
  DOC_TYPE,
  encode,
  issue,
  item,
  NAMESPACE,
  NOW,
  present,
  readerKey,
  respond,
  root,
  signer,
  TRANSCRIPT,
} from './support.js';

const service = useService();
const b64 = (bytes) => Buffer.from(bytes).toString('base64url');
const items = [
  item(0, 'portrait', new Uint8Array(100)),
  item(1, 'issue_date', Cbor.text('2030-02-01').withTags(1004)),
  item(2, 'driving_privileges', [{ vehicle_category_code: 'A' }]),
];
const message = encode(respond(present(issue({ items }), { mac: true })));
const request = { message: b64(message), anchors: [b64(root.der)], now: NOW };
const ask = (body) => service.post('/mdoc/verify', JSON.stringify(body), JSON_TYPE);

test('the service gives the claims as JSON', async () => {
  const { text } = await ask({ ...request, transcript: b64(encode(TRANSCRIPT)), readerKey });
  expect(JSON.parse(text)).toMatchObject({
    verified: true,
    documents: [
      {
        docType: DOC_TYPE,
        device: 'verified',
        claims: {
          [NAMESPACE]: {
            portrait: b64(new Uint8Array(100)),
            issue_date: '2030-02-01',
            driving_privileges: [{ vehicle_category_code: 'A' }],
          },
        },
      },
    ],
  });
});

test('a failure is a 422, and a response is told from a request', async () => {
  const failure = { status: 422, problem: { code: 'verification-failed' } };
  expect(await ask({ ...request, now: 0 })).toMatchObject(failure);
  expect(await service.post('/mdoc/verify', message, CBOR)).toMatchObject(failure);
});

test('the service takes certificates beside the message', async () => {
  const bare = b64(encode(issue({ unprotectedHeaders: [] })));
  const { text } = await ask({ ...request, message: bare, certificates: [b64(signer.der)] });
  expect(JSON.parse(text).documents[0].key).toMatchObject({ subject: 'CN=signer', trust: 'chain' });
});

const inspected = async (body) => JSON.parse((await service.post('/inspect', body, CBOR)).text);

test('/inspect shows the elements by name', async () => {
  expect(await inspected(message)).toMatchObject({
    recognized: 'mdoc',
    mdoc: {
      type: 'DeviceResponse',
      status: '0',
      documents: [
        {
          docType: DOC_TYPE,
          deviceAuth: 'MAC',
          certificate: { subject: 'CN=signer', issuer: 'CN=root' },
          elements: {
            [NAMESPACE]: { issue_date: '1004("2030-02-01")', portrait: expect.stringContaining('100 bytes') },
          },
        },
      ],
    },
  });
  const { mdoc } = await inspected(
    encode({ nameSpaces: { a: [item(0, 'b', 1), item(1, 'b', 2)] }, issuerAuth: [] }),
  );
  expect(mdoc.documents).toMatchObject([{ elements: { a: { b: '1, 2' } }, problem: expect.any(String) }]);
});

test.each([{ version: '1.0', status: 0 }, { documents: [{ title: 'a' }] }])(
  '/inspect takes %j for no mdoc',
  async (value) => {
    expect((await inspected(encode(value))).recognized).toBeUndefined();
  },
);

const cwd = useFolders()({
  'root.der': root.der,
  'transcript.txt': `${encode(TRANSCRIPT).toString('hex')}\n`,
  'reader.json': JSON.stringify(readerKey),
});
const run = (flags, input) =>
  spawnSync(
    process.execPath,
    [resolve('dist/cli/main.js'), ...`mdoc verify --anchors root.der --now ${NOW}`.split(' '), ...flags],
    { cwd, input },
  );

test.each([undefined, 'hex', 'base64', 'base64url'])('the command reads a message in %s', (encoding) => {
  const { stdout } = run([], encoding ? `\ufeff${message.toString(encoding)}\n` : message);
  expect(JSON.parse(stdout).documents[0].device).toBe('not-checked');
});

test("the command takes the transcript and the reader's key from files", () => {
  const { stdout } = run(['--transcript', 'transcript.txt', '--reader-key', 'reader.json'], message);
  expect(JSON.parse(stdout).documents[0].device).toBe('verified');
});
