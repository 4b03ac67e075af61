import { once } from 'node:events';
import { request } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useService } from '../support/service.js';

const service = useService();
const LINES = '1\n2\n';
const FORM = `--b\r\nContent-Disposition: form-data; name="data"; filename="a.ndjson"\r\n\r\n${LINES}\r\n--b--\r\n`;

/** Sends each chunk by itself. Gives the answer if it is a whole one with 200, else undefined. */
async function post(url, type, encoding, chunks) {
  const headers = { 'content-type': type, 'content-encoding': encoding };
  const outgoing = request(service.origin + url, { method: 'POST', headers, agent: false });
  const answer = new Promise((resolve) => {
    outgoing.on('error', () => resolve(undefined));
    outgoing.on('response', (response) =>
      response.toArray().then(
        (parts) => resolve(response.statusCode === 200 ? parts.join('') : undefined),
        () => resolve(undefined),
      ),
    );
  });
  for (const chunk of chunks) {
    outgoing.write(chunk);
    for (let turn = 0; turn < 20; turn++) await setImmediate();
  }
  outgoing.end();
  return answer;
}

describe.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('%s', (encoding, compress) => {
  test.each([
    ['buffered', '/transcode?to=hex', 'application/x-ndjson', LINES],
    ['streamed', '/transcode?to=hex&stream=true', 'application/x-ndjson', LINES],
    ['multipart', '/transcode?to=hex', 'multipart/form-data; boundary=b', FORM],
  ])('a %s body must end where its compressed stream ends', async (_name, url, type, text) => {
    const body = compress(text);
    expect(await post(url, type, encoding, [body.subarray(0, 5), body.subarray(5)])).toBe('0102');
    expect(await post(url, type, encoding, [body.subarray(0, -1)])).toBeUndefined();
    const extras = ['\0', '\x1f', '3\n', '\0\0more'].map((extra) => Buffer.from(extra));
    for (const extra of [...extras, Buffer.concat([Buffer.of(0), body]), Buffer.alloc(200_000)]) {
      expect(await post(url, type, encoding, [Buffer.concat([body, extra])])).toBeUndefined();
      expect(await post(url, type, encoding, [body, extra])).toBeUndefined();
    }
  });

  test('the refusal names the cause', async () => {
    const body = Buffer.concat([compress('1'), Buffer.of(0, 1)]);
    const { problem } = await service.post('/transcode?from=json', body, { 'content-encoding': encoding });
    expect(problem).toMatchObject({
      status: 400,
      code: 'malformed',
      detail: expect.stringMatching(/follows/),
    });
  });
});

test('the members of a gzip file are one body, as RFC 1952 says', async () => {
  const members = [gzipSync('1\n'), gzipSync('2\n')];
  for (const chunks of [members, [Buffer.concat(members)]])
    expect(await post('/transcode?to=hex', 'application/x-ndjson', 'gzip', chunks)).toBe('0102');
});

describe('the limit on a body', () => {
  const strict = useService({ maxBodyBytes: 1000 });

  test('holds before decompression too, where no length is declared', async () => {
    const statusWith = async (emptyMembers) => {
      const headers = { 'content-encoding': 'gzip' };
      const outgoing = request(`${strict.origin}/transcode?from=json`, {
        method: 'POST',
        headers,
        agent: false,
      });
      outgoing.on('error', () => outgoing.destroy());
      outgoing.write(Buffer.concat([...Array(emptyMembers).fill(gzipSync('')), gzipSync('1')]));
      const [response] = await once(outgoing.end(), 'response');
      return response.resume().statusCode;
    };
    expect([await statusWith(10), await statusWith(100)]).toEqual([200, 413]);
  });
});
