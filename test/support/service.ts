import { once } from 'node:events';
import { connect } from 'node:net';
import { afterAll, beforeAll, vi } from 'vitest';
import { createApp } from '../../src/http/index.js';
import { ProcessPool } from '../../src/http/jobs/process-pool.js';

export const CBOR = { 'content-type': 'application/cbor' };
export const CBOR_SEQ = { 'content-type': 'application/cbor-seq' };
export const JSON_TYPE = { 'content-type': 'application/json' };
export const NDJSON = { 'content-type': 'application/x-ndjson' };

/** A service on a free loopback port for the tests of one file. */
export function useService(settings = {}) {
  const service = {
    app: undefined,
    origin: '',
    logs: [],
    async post(url, body, headers = {}) {
      const data = typeof body === 'string' ? Buffer.from(body) : body;
      const response = await fetch(service.origin + url, { method: 'POST', body: data, headers });
      const answer = Buffer.from(await response.arrayBuffer());
      const isProblem = response.headers.get('content-type') === 'application/problem+json';
      return {
        status: response.status,
        headers: Object.fromEntries(response.headers),
        body: answer,
        hex: answer.toString('hex'),
        text: answer.toString(),
        ...(isProblem && { problem: JSON.parse(answer.toString()) }),
      };
    },
    async socket() {
      const socket = connect(Number(new URL(service.origin).port), '127.0.0.1');
      socket.on('error', () => socket.destroy());
      await once(socket, 'connect');
      return socket;
    },
  };
  beforeAll(async () => {
    // Few tests need a job process, and none needs it in advance. Those of the scheduler and of `serve` do start spares.
    const spares = vi.spyOn(ProcessPool.prototype, 'startSpare').mockReturnValue();
    service.app = await createApp(settings, { write: (line) => service.logs.push(JSON.parse(line)) });
    service.origin = await service.app.listen({ host: '127.0.0.1', port: 0 });
    return () => spares.mockRestore();
  });
  afterAll(() => {
    service.app.server.closeAllConnections();
    return service.app.close();
  });
  return service;
}

export const requestHead = (url, type, length) =>
  `POST ${url} HTTP/1.1\r\nhost: localhost\r\ncontent-type: ${type}\r\ncontent-length: ${length}\r\n\r\n`;
