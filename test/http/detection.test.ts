import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { useService } from '../support/service.js';
import { assertProperty, reach } from '../support/property.js';

const { post } = useService();
const inspect = async (body, query = '') => JSON.parse((await post(`/inspect${query}`, body)).text);

test.each([
  ['omFhAWFiggID\n', 'base64', 'a26161016162820203'],
  ['  omFhAWFi\r\n  ggID\r\n', 'base64', 'a26161016162820203'],
  ['Q_v__g', 'base64', '43fbfffe'],
  [Buffer.from('\ufeffoQEC\r\n', 'utf16le'), 'base64', 'a10102'],
  ["{1: h'01'}", 'diag', 'a1014101'],
  ['{"a": 1(0)}', 'diag', 'a16161c100'],
  ['{-1: "a"}', 'diag', 'a1206161'],
  ['{[]: 1}', 'diag', 'a18001'],
  ['[_ 1]', 'diag', '9f01ff'],
  ['[1.5_2] / a comment /', 'diag', '81fa3fc00000'],
  ['[<<1>>]', 'diag', '814101'],
  ['[161, 1]', 'json', '8218a101'],
  ['true', 'json', 'f5'],
  ['eH llo', 'cbor', '6548206c6c6f'],
])('%j is read as %s', async (body, from, hex) => {
  expect(await post('/transcode?to=hex', body)).toMatchObject({
    text: hex,
    headers: { 'tagwire-from': from },
  });
});

test.each([
  ["{'a': 1}", /single quotes/],
  ['{"a": \'h\', "b(": "1: <<"}', /single quotes/],
  ["[1] // it's 1(2)", /comments/],
  ['[1, 2,]', /trailing comma/],
  ['{"a": 1 "b": 2}', /a comma/],
  ['{a1: 2}', /unquoted/],
  ['[NaN]', /NaN/],
])('mistyped JSON is not taken for diagnostic notation: %s', async (body, cause) => {
  expect((await post('/transcode', body)).problem).toMatchObject({
    code: 'unknown-format',
    detail: expect.stringMatching(cause),
  });
  expect(await inspect(body)).toMatchObject({ from: 'json', wellFormed: false });
});

test.each([
  ['oWR0ZW1w+kG9mZo=', 'base64', 'cbor'],
  ["h'010203'", 'diag', 'cbor'],
  ['83010203', 'hex', 'json'],
  ['1', 'json', 'cbor'],
])('%s is ambiguous, and only /inspect chooses', async (body, likeliest, other) => {
  for (const route of [
    '/transcode',
    '/transcode?to=ndjson',
    '/validate',
    '/envelope/unwrap',
    '/cose/inspect',
  ])
    expect((await post(route, body)).problem).toMatchObject({
      code: 'ambiguous-format',
      hint: `Say which it is, with from=${likeliest} or from=${other}.`,
    });
  expect(await inspect(body)).toMatchObject({ from: likeliest, alternatives: [other], valid: true });
});

test.each(['a2 61 61 01 61 62\n', 'a26161016', 'AAAA', '0xa0a', 'AQID AQID', 'a b c d', 'größe 1 2'])(
  '%j is no sequence',
  async (body) => {
    const { problem } = await post('/transcode?to=ndjson', body);
    expect(problem.code).toBe('unknown-format');
    expect(problem.hint).not.toMatch(/seq/);
  },
);

test('printable text is never read as several binary items', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'012 abc!#@A\n'), minLength: 2, maxLength: 8 });
  await assertProperty(
    ['cbor', 'refused'],
    fc.asyncProperty(text, async (body) => {
      const { status, headers, text: lines } = await post('/transcode?to=ndjson', body);
      reach(status === 200 ? headers['tagwire-from'] : 'refused');
      if (status === 200 && headers['tagwire-from'] === 'cbor') expect(lines.split('\n')).toHaveLength(2);
    }),
  );
  expect((await post('/transcode?to=ndjson', bytes('01 6161 a0'))).text).toBe('1\n"a"\n{}\n');
});

test.each([
  ['a2 61 61 01 61', 'hex'],
  ['omFhAWFiggI', 'base64'],
  ['{"a": [1, ', 'json'],
  ["{1: h'01', 2: ", 'diag'],
  ['ur:envelope/lftpso', 'ur'],
  ['hello, world', 'json'],
  [bytes('5b00000000000000ff01'), 'cbor'],
])('/inspect takes %j for damaged %s', async (body, from) => {
  expect(await inspect(body)).toMatchObject({ from, wellFormed: false });
});

test.each([
  ['/transcode?from=hex', 'efbfbd616101', /replacement character/],
  ['/transcode?from=base64', '77+9YWEB', /replacement character/],
  ['/transcode?from=typed-json', '{"$int":"12x"}', /^$/],
  ['/transcode?from=cbor', '1 + 2 !', /^$/],
])('the hint of %s on %s does not mislead', async (url, body, hint) => {
  expect((await post(url, body)).problem.hint ?? '').toMatch(hint);
});

test.each(['```json\n{"a": 1}\n```\n', "```\n{1: h'01'}\n```", '`a10102`'])(
  'code in Markdown is not taken for a raw string: %j',
  async (body) => {
    expect((await post('/transcode', body)).problem).toMatchObject({
      code: 'unknown-format',
      hint: expect.stringContaining('Markdown'),
    });
  },
);

test('hex that is cut short is not taken for base64', async () => {
  const { text } = await post('/transcode?from=hex', 'a30162743102f94d', {
    'content-type': 'text/plain',
  });
  expect(JSON.parse(text).code).toBe('truncated');
  expect(text).not.toContain('base64');
});
