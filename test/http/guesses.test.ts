import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { CBOR, CBOR_SEQ, JSON_TYPE, requestHead, useService } from '../support/service.js';

const service = useService();
const warningOf = ({ headers }) => headers['tagwire-warning'];

function upload(text, fileName, type = '') {
  const form = new FormData();
  form.set('data', new Blob([text], { type }), fileName);
  return form;
}

describe('another reading of JSON', () => {
  test.each([
    ['{"$map":[[1,-7]]}', 'typed-json'],
    ['{"a":[{"value":1, "$tags" : [1]}]}', 'typed-json'],
    [Buffer.from('\ufeff{"$bytes":"AQ"}', 'utf16le'), 'typed-json'],
    ['[162,2,1,1,1]', 'bytes'],
    ['[-95, 97, 97, 1]', 'bytes'],
    [JSON.stringify(bytes('a1616101')), 'bytes'],
    [JSON.stringify(Uint8Array.of(0x81, 1)), 'bytes'],
  ])('%s may be %s', async (text, other) => {
    const guessed = await service.post('/transcode?to=hex', text);
    const named = await service.post('/transcode?to=hex&from=json', text);
    expect([guessed.text, warningOf(guessed), warningOf(named)]).toEqual([
      named.text,
      'other-format',
      undefined,
    ]);
    expect(warningOf(await service.post('/transcode', text, JSON_TYPE))).toBeUndefined();
    expect(JSON.parse((await service.post('/inspect', text)).text).alternatives).toEqual([other]);
    expect(JSON.parse((await service.post('/validate', text)).text)).toMatchObject({
      valid: true,
      from: 'json',
      warnings: [{ code: 'other-format', detail: expect.stringContaining(`from=${other}`) }],
    });
    for (const route of ['/transcode', '/validate', '/envelope/wrap'])
      expect(
        await service.post(`${route}?warnings=reject${route.endsWith('wrap') ? '&tags=1000' : ''}`, text),
      ).toMatchObject({
        status: 422,
        problem: { code: 'warning' },
      });
  });

  test.each([
    '{"$schema":"x","$ref":"y"}',
    '{"$map":5}',
    '["{\\"$map\\":[]}"]',
    '[1,2,3]',
    '[100,97,98,99,100]',
    '[162,2,1]',
    '[200,300]',
    '1700000000',
    '83010',
  ])('%s has none', async (text) => {
    const answer = await service.post('/validate', text);
    expect([answer.status, warningOf(answer)]).toEqual([200, undefined]);
  });

  test("a file's name is a guess, and its type is not", async () => {
    const text = '{"$map":[[1,-7]]}';
    const sent = [['a.json'], ['a.ndjson'], ['a.json', 'application/json'], ['a.typed.json']];
    const answers = await Promise.all(sent.map((file) => service.post('/transcode', upload(text, ...file))));
    expect(answers.map(warningOf)).toEqual(['other-format', 'other-format', undefined, undefined]);
  });

  test.each(['830102', '8401e203', '98010203\n'])('%j may be an array that was cut', async (text) => {
    expect((await service.post('/validate', text)).problem.code).toBe('ambiguous-format');
    const converted = await service.post('/transcode?to=json', text);
    expect([JSON.parse(converted.text), warningOf(converted)]).toEqual([JSON.parse(text), 'other-format']);
    expect(JSON.parse((await service.post('/inspect', text)).text)).toMatchObject(
      text.includes('e') ? { from: 'hex', alternatives: ['json'] } : { from: 'json', alternatives: ['hex'] },
    );
  });
});

test.each([
  ['json', '{"a": 1,}'],
  ['json', '{"a": [1, 2'],
  ['hex', 'a2 61 61 01 61 62 44 01'],
  ['cbor', bytes('a261610161624401')],
  ['diag', "{1: h'00', 2: }"],
])('input in no format gets the error of %s alone: %s', async (from, input) => {
  const { detail, offset, line, column, path } = (await service.post(`/transcode?from=${from}`, input))
    .problem;
  const { problem } = await service.post('/transcode', input);
  expect(problem).toEqual({ ...problem, code: 'unknown-format', detail, offset, line, column, path });
  expect(problem.hint).toContain(`most like ${from}`);
});

describe('following a hint gives the right answer', () => {
  const [item, json] = ['a1616101', '{"a":1}'];

  test.each([
    ['zeros after it', `${item} 000000`, json],
    ['one zero after it', `${item} 00`, json],
    ['erased flash after it', `${item} ffff`, json],
    ['erased flash after two', `${item} ${item} ffff`, `[${json},${json}]`],
    ['a length in one byte', `04 ${item}`, json],
    ['a length in two bytes', `0004 ${item}`, json],
    ['a little-endian length', `04000000 ${item}`, json],
    ['a length that counts itself', `00000008 ${item}`, json],
    ['the header of gRPC', `0000000004 ${item}`, json],
    ['a length and padding', `0004 ${item} ffff`, json],
    ['a type and a length', `01000004 ${item}`, json],
    ['a length before a string', '0006 6568656c6c6f', '"hello"'],
    ['a line break after it', `${item} 0d0a`, json],
    ['a second item that is as long as a number in the first', `a1616104 ${item}`, `[{"a":4},${json}]`],
    ['a second item', `${item} ${item}`, `[${json},${json}]`],
    ['numbers that end in zero', '02 01 00', '[2,1,0]'],
  ])('%s', async (_name, hex, expected) => {
    for (const [from, input] of [
      ['cbor', bytes(hex)],
      ['hex', hex],
      ['base64', bytes(hex).toString('base64')],
    ]) {
      const url = `/transcode?to=json&from=${from}`;
      const options = (await service.post(url, input)).problem.hint.match(/\b\w+=\w+/g);
      expect((await service.post([url, ...options].join('&'), input)).text, from).toBe(expected);
    }
  });

  test.each([
    ['/transcode?from=hex', '830102', /from=|seq=/],
    ['/transcode?from=hex', '83010', /from=|seq=/],
    ['/transcode?from=base64', '12345', /from=json/],
    ['/transcode?from=hex', `0004 ${item} 0004 ${item}`, /seq=|skip=/],
    ['/cose/inspect?from=hex', 'd28440a04040 0000', /seq=|trailing=/],
    ['/transcode', '-----BEGIN PUBLIC KEY-----\nMCowBQYDK2Vw\n-----END PUBLIC KEY-----\n', /from=/],
    ['/transcode?from=cbor', '830102', /json/],
    ['/transcode?from=base64', '"oWFh"', /json/],
    ['/transcode?to=pem', '1', /Did you mean/],
  ])('%s on %j does not say %s', async (url, input, misleading) => {
    const { problem } = await service.post(url, input);
    expect(`${problem.detail} ${problem.hint}`).not.toMatch(misleading);
  });

  test('a key in PEM is sent by itself', async () => {
    // RFC 8410 section 10.1.
    const pem =
      '-----BEGIN PUBLIC KEY-----\nMCowBQYDK2VwAyEAGb9ECWmEzf6FQbrBZ9w7lshQhqowtrbLDFw4rXAxZuE=\n-----END PUBLIC KEY-----\n';
    const [option] = (await service.post('/keys/convert', pem)).problem.hint.match(/\b\w+=\w+/);
    expect(JSON.parse((await service.post(`/keys/convert?${option}`, pem)).text).crv).toBe('Ed25519');
  });
});

describe('ignored bytes', () => {
  test('are reported by every route that can ignore them', async () => {
    for (const route of [
      '/transcode?',
      '/validate?',
      '/inspect?',
      '/envelope/wrap?tags=1000&',
      '/envelope/unwrap?',
    ]) {
      const warnings = [];
      for (const hex of ['d903e801 ff', 'd903e801'])
        warnings.push(warningOf(await service.post(`${route}trailing=ignore`, bytes(hex), CBOR)));
      expect(warnings, route).toEqual(['ignored-bytes', undefined]);
    }
  });

  test('are in the report on a stream, and can make it invalid', async () => {
    const url = '/validate?stream=true&trailing=ignore';
    expect(JSON.parse((await service.post(url, bytes('0102ffff'), CBOR_SEQ)).text).warnings).toEqual([
      { code: 'ignored-bytes', offset: 2, detail: expect.stringContaining('2 bytes') },
    ]);
    const { problem } = await service.post(`${url}&warnings=reject`, bytes('0102ffff'), CBOR_SEQ);
    expect(problem).toMatchObject({ status: 422, code: 'warning', valid: false });
  });
});

describe('a streamed response', () => {
  /** Sends one item, and the rest once the response has begun. */
  async function exchange(query, rest) {
    const socket = await service.socket();
    const head = requestHead(
      `/transcode?stream=true${query}`,
      'application/cbor-seq\r\nconnection: close',
      1 + rest.length,
    );
    socket.write(`${head}\x01`);
    await once(socket, 'readable');
    socket.write(rest);
    return Buffer.concat(await socket.toArray()).toString();
  }

  test('has its warning as a trailer', async () => {
    expect(await exchange('&trailing=ignore', bytes('02ffff'))).toMatch(
      /\r\n2\n\r\n0\r\ntagwire-warning: ignored-bytes\r\n\r\n$/,
    );
  });

  test('has every item before a fault, and no end, though the client is still sending', async () => {
    const text = await exchange(
      '',
      Buffer.concat([Buffer.alloc(5000, 7), bytes('61ff'), Buffer.alloc(2 ** 20)]),
    );
    expect(text.match(/^7\n/gm)).toHaveLength(5000);
    expect(text).toMatch(/7\n\r\n$/);
  });
});
