import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { pool } from '../../src/core/buffers/pool.js';
import { CBOR_SEQ, requestHead, useService } from '../support/service.js';

const service = useService({ token: 't', maxBodyBytes: 2 ** 24, keepAliveSeconds: 620 });
const TOKEN = '\r\nauthorization: Bearer t';
const REFUSED = [
  [400, '/transcode?to=nothing', `application/json${TOKEN}`, 1e7],
  [401, '/transcode', 'application/json', 1e7],
  [404, '/nothing', 'application/json', 1e7],
  [413, '/transcode', `application/json${TOKEN}`, 2e7],
  [413, '/validate', `multipart/form-data; boundary=x${TOKEN}`, 2e7],
  [415, '/transcode', `image/png${TOKEN}`, 1e7],
  [415, '/transcode', `application/json\r\ncontent-encoding: zip${TOKEN}`, 1e7],
];

describe.each([...REFUSED, [431, `/${'a'.repeat(20_000)}`, 'a/b', 1e7]])(
  'status %i',
  (status, url, type, length) => {
    test('reaches a client that sends all of its body first, on a connection that closes', async () => {
      const socket = (await service.socket()).pause();
      socket.write(requestHead(url, `${type}\r\nconnection: close`, length));
      const error = await new Promise((resolve) => socket.write(Buffer.alloc(length, ' '), resolve));
      expect(error).toBeFalsy();
      expect(String(Buffer.concat(await socket.toArray()))).toMatch(
        new RegExp(`^HTTP/1.1 ${status} .*}$`, 's'),
      );
    });

    test('comes in place of 100 Continue', async () => {
      const socket = await service.socket();
      socket.write(requestHead(url, `${type}\r\nexpect: 100-continue`, length));
      expect(String((await once(socket, 'data'))[0])).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
      socket.destroy();
    });
  },
);

test.each(['', '?stream=true'])('a body that is wanted gets 100 Continue: /transcode%s', async (query) => {
  const socket = await service.socket();
  socket.write(requestHead(`/transcode${query}`, `application/json\r\nexpect: 100-continue${TOKEN}`, 1));
  expect(String((await once(socket, 'data'))[0])).toMatch(/^HTTP\/1.1 100 /);
  socket.write('1');
  expect(String((await once(socket, 'data'))[0])).toMatch(/^HTTP\/1.1 200 .*timeout=620/s);
  socket.destroy();
});

test.each(['to=json', 'to=base64'])(
  "a stream's refusal names the format that was read: %s",
  async (query) => {
    const { status, headers } = await service.post(`/transcode?stream=true&${query}`, '\x1c', {
      ...CBOR_SEQ,
      authorization: 'Bearer t',
    });
    expect([status, headers['tagwire-from']]).toEqual([400, 'cbor-seq']);
  },
);

test('a body for which the system has no memory gets 503', async () => {
  const take = vi.spyOn(pool, 'take').mockImplementation(() => {
    throw new RangeError('Array buffer allocation failed');
  });
  onTestFinished(() => take.mockRestore());
  const { status } = await service.post('/transcode', Buffer.alloc(1e6), {
    ...CBOR_SEQ,
    authorization: 'Bearer t',
  });
  expect(status).toBe(503);
});
