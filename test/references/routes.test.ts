import { spawnSync } from 'node:child_process';
import { Encoder } from 'cbor-x';
import { expect, test, vi } from 'vitest';
import { Expansion } from '../../src/core/references/expansion.js';
import { bytes, read } from '../support/codec.js';
import { CBOR, useService } from '../support/service.js';

const service = useService();
const { post } = service;
const edn = (text) => bytes(read('diag', text));
const STRINGS = edn('256(["abc", 25(0)])');
const doubling = (levels) =>
  edn(`[28(1), ${Array.from({ length: levels }, (_, i) => `28([29(${i}), 29(${i})])`).join()}]`);

test('an expansion past the limit is 413, and a cycle 422', async () => {
  expect((await post('/transcode', doubling(60), CBOR)).status).toBe(413);
  expect((await post('/validate?schema=cwt-claims', doubling(60), CBOR)).status).toBe(413);
  expect((await post('/transcode', edn('28([29(0)])'), CBOR)).status).toBe(422);
});

test('a large expansion of a small body is not written on the event loop', async () => {
  const writeTo = vi.spyOn(Expansion.prototype, 'writeTo');
  let level = 1;
  const levels = [level, ...Array.from({ length: 19 }, () => (level = [level, level]))];
  expect((await post('/transcode', doubling(19), CBOR)).text).toBe(JSON.stringify(levels));
  expect(new Set(writeTo.mock.results.map(({ type }) => type))).toEqual(new Set(['throw']));
  writeTo.mockRestore();
});

test('a JSON Schema sees the values', async () => {
  const claims = edn('256({1: "issuer", 2: 25(0)})');
  expect((await post('/transcode?schema=cwt-claims', claims, CBOR)).text).toBe(
    '{"iss":"issuer","sub":"issuer"}',
  );
  expect((await post('/validate?schema=cwt-claims', claims, CBOR)).status).toBe(200);
});

test('COSE is checked by its values, and a Gordian Envelope by its bytes', async () => {
  const messages = edn("256([18([h'a10126', {}, h'', h'']), 18([25(0), {}, h'', h''])])");
  expect((await post('/validate', messages, CBOR)).status).toBe(200);
  const leaf = edn('200(201(256(["aaa", {"bbb": 1, 25(0): 2}])))');
  expect((await post('/validate', leaf, CBOR)).status).toBe(200);
  expect((await post('/validate', edn('200(28(201(1)))'), CBOR)).problem.code).toBe('invalid-envelope');
});

test.each(['ndjson', 'cbor'])('records last from one part of a stream to the next, as %s', async (to) => {
  const encoder = new Encoder({ sequential: true });
  const items = Array.from({ length: 30_000 }, (_, index) => ({ index, [`key${index % 3}`]: 'x'.repeat(9) }));
  const body = Buffer.concat(items.map((item) => Buffer.from(encoder.encode(item))));
  const answer = await post(`/transcode?from=cbor-seq&to=${to}&stream=true`, body);
  const json =
    to === 'cbor'
      ? await post('/transcode?expand=false', answer.body, CBOR)
      : await post('/transcode?from=ndjson&to=json', answer.body);
  expect(json.text).toBe(JSON.stringify(items));
});

test.each([
  ['/envelope/unwrap?to=json', STRINGS, '["abc","abc"]'],
  ['/envelope/unwrap?tags=256&to=json', STRINGS, '["abc","abc"]'],
  ['/envelope/unwrap?to=diag&expand=true', STRINGS, '["abc", "abc"]'],
  ['/envelope/unwrap?to=diag&expand=false', STRINGS, '["abc", 25(0)]'],
  ['/envelope/unwrap?to=diag', edn('256(["abc"])'), '["abc"]'],
  ['/envelope/unwrap?embed=true&to=json', edn('24(<<256(["abc", 25(0)])>>)'), '["abc","abc"]'],
  ['/envelope/wrap?tags=1000&to=diag', STRINGS, '1000(256(["abc", 25(0)]))'],
])('%s', async (url, body, text) => {
  expect((await post(url, body, CBOR)).text).toBe(text);
});

test.each([
  ['/envelope/unwrap', STRINGS],
  ['/envelope/unwrap', edn('28([28(1), 28(2), 29(1)])')],
  ['/envelope/unwrap', new Encoder({ useSelfDescribedHeader: true }).encode({ a: 1 })],
  ['/envelope/wrap?tags=28', edn('[28(1), 28(2), 29(1)]')],
])('%s does not change what a reference points at: %#', async (url, body) => {
  expect((await post(url, body, CBOR)).problem).toMatchObject({
    code: 'invalid-tag',
    hint: expect.stringContaining('expand=true'),
  });
});

test.each([
  [['--to', 'json'], '["abc","abc"]'],
  [['--to', 'json', '--no-expand'], '["abc",0]'],
  [['--to', 'json', '--expand=false'], '["abc",0]'],
  [['--to', 'diag'], '256(["abc", 25(0)])'],
  [['--to', 'diag', '--expand'], '["abc", "abc"]'],
])('tagwire transcode %j', (flags, text) => {
  const { stdout } = spawnSync(process.execPath, ['dist/cli/main.js', 'transcode', ...flags], {
    input: STRINGS,
  });
  expect(stdout.toString()).toBe(`${text}\n`);
});

test('unwrap expects a tag of references even where it expands them', async () => {
  const { problem } = await post('/envelope/unwrap?tags=256&to=json', edn('[28(1), 29(0)]'), CBOR);
  expect(problem.code).toBe('tag-mismatch');
});

test('bundled strings are refused by name when no format is named', async () => {
  const body = new Encoder({ bundleStrings: true }).encode(['a longer string', 'and another']);
  expect((await post('/transcode', body)).problem).toMatchObject({ status: 422, code: 'cannot-expand' });
});

const ALICE = 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns';

test.each([
  new Encoder().encode({ subject: 'Alice', assertions: [{ predicate: 'knows', object: 'Bob' }] }),
  edn('256({"subject": "Alice", "assertions": [{"predicate": "knows", "object": 28("Bob")}]})'),
])('a description may have references: %#', async (body) => {
  expect((await post('/gordian/build?to=ur', body, CBOR)).text).toBe(ALICE);
});

test.each([new Encoder().encode({ envelope: ALICE }), edn(`256(28({"envelope": "${ALICE}"}))`)])(
  'a request may have references: %#',
  async (body) => {
    const plain = await post('/gordian/inspect', edn(`{"envelope": "${ALICE}"}`), CBOR);
    expect(await post('/gordian/inspect', body, CBOR)).toMatchObject({ status: 200, text: plain.text });
    const { stdout } = spawnSync(
      process.execPath,
      ['dist/cli/main.js', 'gordian', 'inspect', '--to', 'json'],
      { input: body },
    );
    expect(JSON.parse(stdout.toString())).toEqual(JSON.parse(plain.text));
  },
);
