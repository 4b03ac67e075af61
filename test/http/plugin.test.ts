import Fastify from 'fastify';
import { afterAll, expect, test } from 'vitest';
import { cborPlugin } from '../../src/http/plugin/index.js';
import { Serial, Type } from '../../src/serial/index.js';
import { bytes, read, write } from '../support/codec.js';

const x = (annotation) => ({ 'x-cbor': annotation });
const Plain = Type.Object({
  n: Type.Integer({ not: { const: 13 }, ...x({ label: 1 }) }),
  user: Type.Optional(Type.Ref('User')),
});
const Typed = Type.Object({ id: Type.BigInt(x({ label: 1 })), data: Serial.Bytes(x({ label: 2 })) });
const seen = [];

const app = Fastify();
await app.register(cborPlugin);
app.addSchema(Type.Object({ name: Type.String(x({ label: 0 })) }, { $id: 'User' }));
app.post('/plain', { schema: { body: Plain, response: { '2xx': Plain } } }, ({ body }) => ({
  ...body,
  secret: 1,
}));
app.post(
  '/typed',
  {
    schema: {
      body: Typed,
      querystring: Type.Object({ q: Type.Optional(Type.Integer()) }),
      response: { 200: Typed },
    },
  },
  ({ body }) => {
    seen.push(body);
    return { ...body, secret: 1 };
  },
);
app.get('/one', { schema: { response: { 200: Plain } } }, () => ({ n: 1 }));
const Account = Type.Object({ id: Type.String({ nullable: true, maxLength: 1 }) });
app.post('/mixed', { schema: { response: { 200: Typed, 202: Account } } }, ({ body }, reply) =>
  reply.code(202).send({ ...body, hash: 'secret' }),
);
app.post(
  '/by-type',
  { schema: { body: { content: { 'application/json': { schema: Account } } } } },
  ({ body }) => body,
);
afterAll(() => app.close());

async function call(url, type, text, accept?) {
  const payload = type === 'cbor' ? bytes(read('diag', text)) : text;
  const answer = await app.inject({
    method: 'POST',
    url,
    payload,
    headers: { 'content-type': `application/${type}`, ...(accept && { accept }) },
  });
  const isCbor = answer.headers['content-type'] === 'application/cbor';
  return [answer.statusCode, isCbor ? write('diag', answer.rawPayload.toString('hex')) : answer.body];
}

test.each([
  ['/plain', '{1: 5, "user": {0: "a"}}', '{"n":5,"user":{"name":"a"}}'],
  ['/typed', "{1: 9007199254740993, 2: h'0102'}", '{"id":9007199254740993,"data":"AQI"}'],
])('%s takes and answers both formats', async (url, diag, text) => {
  expect(await call(url, 'cbor', diag)).toEqual([200, diag]);
  expect(await call(url, 'json', text)).toEqual([200, text]);
  expect(await call(url, 'cbor', diag, 'application/json')).toEqual([200, text]);
  expect(await call(url, 'json', text, 'application/json;q=0.5, application/cbor')).toEqual([200, diag]);
});

test('the handler gets the same typed value from either', async () => {
  await call('/typed', 'cbor', "{1: 1, 2: h'01'}");
  await call('/typed', 'json', '{"id":1,"data":"AQ"}');
  expect(seen.slice(-2)).toStrictEqual(Array(2).fill({ id: 1n, data: Uint8Array.of(1) }));
});

test.each([
  ['/plain', 'cbor', '{1: "a"}', /^{"statusCode": 400.*body\/n/],
  ['/plain', 'cbor', '{1: 13}', /^{"statusCode": 400.*must NOT be valid/],
  ['/typed', 'json', '{"id":1,"data":7}', /^{"statusCode":400.*body\/data/],
  ['/typed?q=x', 'json', '{"id":1,"data":""}', /querystring/],
  ['/typed?q=1.9', 'json', '{"id":1,"data":""}', /querystring/],
  ['/by-type', 'cbor', '{"id": "long"}', /must NOT have more/],
  ['/plain', 'cbor', '{1: 1, "__proto__": {}}', /forbidden key/],
  ['/typed', 'cbor', '{}', /body\/id/],
])('%s refuses %s %s', async (url, type, text, message) => {
  expect(await call(url, type, text)).toEqual([400, expect.stringMatching(message)]);
});

test('a typed route needs its body', async () => {
  expect((await app.inject({ method: 'POST', url: '/typed' })).statusCode).toBe(400);
});

test.each(['GET', 'HEAD'])('%s says that it varies, and the length of the CBOR', async (method) => {
  const { headers } = await app.inject({ method, url: '/one', headers: { accept: 'application/cbor' } });
  expect(headers).toMatchObject({
    vary: 'Accept',
    'content-type': 'application/cbor',
    'content-length': '3',
  });
});

test('Fastify goes on filtering the plain answers of a route that has typed ones', async () => {
  expect(await call('/mixed', 'json', '{"id":"long"}')).toEqual([202, '{"id":"long"}']);
  expect(await call('/mixed', 'cbor', '{"id": "long"}')).toEqual([202, '{"id": "long"}']);
  expect(await call('/mixed', 'cbor', '{"id": null}')).toEqual([202, '{"id": null}']);
});
