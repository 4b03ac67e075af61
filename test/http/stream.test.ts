import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { CBOR_SEQ, NDJSON, useService } from '../support/service.js';

const service = useService({ maxBodyBytes: 1000 });

function open(headers) {
  const outgoing = request(`${service.origin}/transcode?stream=true`, {
    method: 'POST',
    headers,
    agent: false,
  });
  outgoing.on('error', () => outgoing.destroy());
  return outgoing;
}

test('an item is answered before the next is sent, and losses come in a trailer', async () => {
  const outgoing = open(CBOR_SEQ);
  outgoing.write(bytes('01 82'));
  const [response] = await once(outgoing, 'response');
  await once(response, 'readable');
  expect(String(response.read())).toBe('1\n');
  outgoing.end(bytes('02 41ff'));
  expect(String(await buffer(response))).toBe('[2,"_w"]\n');
  expect(response.trailers).toEqual({ 'tagwire-loss': 'bytes' });
});

test.each([
  ['a malformed item', 'ff'],
  ['a cut item', '8201'],
  ['an item past the limit', `5903e9${'00'.repeat(1001)}`],
])('%s after the first byte breaks the connection', async (_name, hex) => {
  const outgoing = open(CBOR_SEQ);
  outgoing.write(bytes('01'));
  const [response] = await once(outgoing, 'response');
  outgoing.end(bytes(hex));
  await expect(buffer(response)).rejects.toThrow('aborted');
});

test('a fault before the first byte is a problem document', async () => {
  expect((await service.post('/transcode?stream=true', '{,}\n', NDJSON)).problem).toMatchObject({
    code: 'syntax',
    line: 1,
  });
  expect((await service.post('/transcode?stream=true', '1')).problem.code).toBe('bad-request');
  expect((await service.post('/transcode?stream=true&to=base64', '1', NDJSON)).problem.code).toBe(
    'bad-request',
  );
});

test('the body limit holds per item', async () => {
  const item = `"${'x'.repeat(990)}"\n`;
  expect((await service.post('/transcode?stream=true&to=ndjson', item.repeat(500), NDJSON)).text).toBe(
    item.repeat(500),
  );
  expect((await service.post('/transcode?stream=true', `"${'x'.repeat(1000)}"\n`, NDJSON)).status).toBe(413);
});

test('a reader that stalls stops the writer', async () => {
  const outgoing = open(NDJSON);
  outgoing.on('response', (response) => response.pause().on('error', () => response.destroy()));
  const chunk = Buffer.from(`"${'x'.repeat(990)}"\n`.repeat(1000));
  let megabytes = 0;
  for (let drains = true; drains && megabytes < 200; megabytes++) {
    outgoing.write(chunk);
    drains = await Promise.race([
      once(outgoing, 'drain').then(
        () => true,
        () => false,
      ),
      sleep(1000, false),
    ]);
  }
  outgoing.destroy();
  expect(megabytes).toBeLessThan(100);
});

test('a stream cannot be sent as multipart', async () => {
  const form = new FormData();
  form.set('data', new Blob(['[1]']));
  const whole = await service.post('/transcode?from=json&to=hex', form);
  expect([whole.status, whole.text]).toEqual([200, '8101']);
  const { status, problem } = await service.post('/transcode?from=json&to=hex&stream=true', form);
  expect([status, problem.detail]).toEqual([400, 'A stream cannot be sent as multipart.']);
});
