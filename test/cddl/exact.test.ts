import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { assertProperty, reach } from '../support/property.js';
import { SCHEMA_WITH_ITEM } from './generated.js';
import { errorOf, hexOf, run, textOf } from './support.js';

const EXACT = { exact: true };

test.each([
  ['a = {&(id: 1) => tstr, &(kPa: 2) => float}', '{1: "p", 2: 21.5}', '{"id":"p","kPa":21.5}'],
  ['a = [* (#6.121([]) / #6.122([]))]', '[121([]), 122([])]', '[[],{"$tags":[122],"value":[]}]'],
  ['a = [* (#6.258([* int]) / [* int])]', '[258([1]), [1]]', '[[1],{"$tags":[],"value":[1]}]'],
  ['a = [* (bstr .size (0..64) / tstr)]', `["Bear", h'0102']`, '["Bear",{"$bytes":"AQI"}]'],
  ['a = [x: int, y: int]', '[1, 5_2]', '{"x":1,"y":{"$encoding":4,"value":5}}'],
  ['a = [x: int]', '[_ 1]', '{"$encoding":"indefinite","value":{"x":1}}'],
  ['a = [tstr]', '[(_ "a", "bc")]', '[{"$encoding":[1,2],"value":"abc"}]'],
  ['a = [float]', '[1.5_3]', '[{"$encoding":8,"value":1.5}]'],
  ['a = bstr .cbor [x: int]', '<<[1_0]>>', '{"x":{"$encoding":1,"value":1}}'],
  ['a = {&(extra: 1) => any}', `{1: [1, h'01']}`, '{"extra":[1,{"$bytes":"AQ"}]}'],
])('%s keeps %s exactly', (schema, diag, json) => {
  const named = run(schema, diag, 'diag', 'json', { ...EXACT, loss: 'reject', warnings: 'reject' });
  expect(textOf(named)).toBe(json);
  expect(textOf(run(schema, json, 'json', 'hex', EXACT))).toBe(hexOf(diag));
});

test.each([
  ['a = [_: int, fee: uint]', '[_ 1_1, 5_2]', '"value":5', '"value":6', '[_ 1_1, 6_2]'],
  ['a = [x: int, fee: uint]', '[1_1, 5_0]', '"value":5', '"value":256', '[1_1, 256]'],
  ['a = [tstr]', '[(_ "a", "bc")]', 'abc', 'ébcd', '[(_ "é", "bcd")]'],
  ['a = bstr .cbor [x: int, y: tstr]', '<<[_ 1_0, "a"]>>', '"a"', '"bb"', '<<[_ 1_0, "bb"]>>'],
])('under %s, an edit of %s changes one value alone', (schema, diag, from, to, expected) => {
  const edited = textOf(run(schema, diag, 'diag', 'json', EXACT)).replace(from, to);
  expect(textOf(run(schema, edited, 'json', 'hex', EXACT))).toBe(hexOf(expected));
});

test.each([
  ['{"$encoding":3,"value":1}', 'syntax'],
  ['{"$encoding":"indefinite","value":1}', 'schema-mismatch'],
  ['{"$tags":[7],"value":1}', 'schema-mismatch'],
  ['{"$literal":"a"}', 'schema-mismatch'],
  ['{"$alternative":5,"value":1}', 'schema-mismatch'],
])('%s is refused for an integer', (json, code) => {
  expect(errorOf(() => run('a = int', json, 'json', 'hex', EXACT)).code).toBe(code);
});

test('an edit that repeats an element of a set is refused, and does not drop the tag', () => {
  const schema = 'a = #6.258([* int]) / [* int]';
  expect(errorOf(() => run(schema, '[1,1]', 'json', 'hex', EXACT)).code).toBe('invalid-tag');
  expect(textOf(run(schema, '[1, 1]', 'diag', 'json', EXACT))).toBe('{"$tags":[],"value":[1,1]}');
});

test('a wrapper that does not fit is called by its name', () => {
  const hintOf = (json) => errorOf(() => run('a = bstr .size 4', json, 'json', 'hex', EXACT)).hint;
  expect(hintOf('{"$bytes":"QUI"}')).toMatch(/\$bytes.* 2 bytes/);
  expect(hintOf('{"$encoding":1,"value":true}')).toContain('$encoding');
});

test.each([{ interpret: true }, { bytes: 'text' }])('exact JSON cannot have %j', (options) => {
  expect(errorOf(() => run('a = int', '1', 'diag', 'json', { ...EXACT, ...options })).code).toBe(
    'bad-request',
  );
});

test.each([
  ['a = [x: int]', '[_ 1]', 'diag', 'json', 'encoding'],
  ['a = [bstr .cbor [* int]]', '[<<[_ 1]>>]', 'diag', 'json', 'encoding'],
  ['a = [any, [* int]]', `[h'01', [_ 1]]`, 'diag', 'json', 'encoding'],
  ['a = bstr .cbor (#6.121([]) / #6.122([]))', '<<122([])>>', 'diag', 'json', 'other-alternative'],
  ['a = [bstr / tstr]', '["Bear"]', 'diag', 'json', 'other-alternative'],
  ['a = [bstr / tstr]', '["Bear"]', 'json', 'hex', 'other-alternative'],
])('under %s, %s from %s needs the option, and says so', (schema, input, from, to, warning) => {
  expect(run(schema, input, from, to).warnings).toEqual([warning]);
  expect(run(schema, input, from, to, EXACT).warnings).toEqual([]);
});

test('references come back as references', () => {
  const diag = '256(["abc", 25(0)])';
  for (const schema of ['a = [* tstr]', 'a = #6.256([tstr, #6.25(uint)])']) {
    const { bytes } = run(schema, diag, 'diag', 'json', EXACT);
    expect(textOf(run(schema, bytes, 'json', 'hex', EXACT))).toBe(hexOf(diag));
  }
});

test('an item at the limit of depth comes back, with a wrapper at each level', () => {
  const [hex, options] = [`${'9f'.repeat(500)}${'ff'.repeat(500)}`, { ...EXACT, limits: { maxDepth: 500 } }];
  const { bytes } = run('a = [* a]', hex, 'hex', 'json', options);
  expect(textOf(run('a = [* a]', bytes, 'json', 'hex', options))).toBe(hex);
});

const WRAPPERS = ['$encoding', '$tags', '$bytes', '$map', '$alternative', '$embedded'];
const OPTIONS = fc.record(
  {
    names: fc.constantFrom('declared', 'all'),
    bytes: fc.constantFrom('hex', 'base64'),
    bigints: fc.constant('string'),
  },
  { requiredKeys: [] },
);

test('whatever is valid comes back, and plain JSON says when it will not', () => {
  assertProperty(
    [...WRAPPERS, 'plain', 'loss', 'warning'],
    fc.property(SCHEMA_WITH_ITEM, OPTIONS, ({ text, hex }, options) => {
      const schema = new CddlSchema(text);
      const isValid = (item) => schema.validate(Buffer.from(item), { from: 'hex' }).valid;
      fc.pre(isValid(hex));
      const there = (more) =>
        schema.transcode(Buffer.from(hex), { from: 'hex', to: 'json', ...options, ...more });
      const back = ({ bytes }, more) =>
        textOf(schema.transcode(bytes, { from: 'json', to: 'hex', ...options, ...more }));
      const exact = there(EXACT);
      expect([back(exact, EXACT), exact.losses, exact.warnings]).toEqual([hex, [], []]);
      reach(...WRAPPERS.filter((name) => textOf(exact).includes(`"${name}":`)));

      const plain = unless(['key-collision'], () => there());
      if (plain === undefined) return;
      const returned = unless(['schema-mismatch', 'duplicate-key'], () => back(plain));
      if (returned !== undefined) expect(isValid(returned)).toBe(true);
      expect(returned === hex).toBe(plain.losses.length + plain.warnings.length === 0);
      reach(returned === hex ? 'plain' : plain.losses.length > 0 ? 'loss' : 'warning');
    }),
    { numRuns: 1200 },
  );
});

function unless(codes, action) {
  try {
    return action();
  } catch (error) {
    expect(codes).toContain(error.code);
    return undefined;
  }
}
