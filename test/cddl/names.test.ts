import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { transcode } from '../../src/index.js';
import { assertProperty, reach } from '../support/property.js';
import { errorOf, hexOf, run, textOf } from './support.js';

test.each([
  ['a = {&(n: 1) => bstr, ? u => tstr}\nu = 3', `{3: "C", 1: h'ff'}`, '{"u":"C","n":"_w"}'],
  ['a = {* (p / q) => int}\np = 1\nq = 2', '{2: 0, 1: 0}', '{"q":0,"p":0}'],
  ['a = {* &(p: 1, q: 2) => int}', '{2: 0, 1: 0}', '{"q":0,"p":0}'],
  ['a = {&g => int}\ng = (p: 1, (q: two, r: "t"))\ntwo = -2', '{-2: 0}', '{"q":0}'],
  ['a = {* (&(p: 1, r: "t") / &(q: 2)) => int}', '{"t": 0, 2: 0}', '{"t":0,"q":0}'],
  ['a = [? x: int, ? y: tstr]', '["s"]', '{"y":"s"}'],
  ['a = {("iss" / 1) => tstr}', '{1: "x"}', '{"iss":"x"}'],
  ['a = {&(n: 1) => int, &(n: 2) => int}', '{1: 5, 2: 6}', '{"n":5,"2":6}'],
  ['a = {* (tstr / int) => int}', '{-1: 1, "k": 2}', '{"-1":1,"k":2}'],
  ['a = {* [bstr] => int}', `{[h'00']: 1}`, `{"[h'00']":1}`],
  ['a = {(t: 1, x: bstr) // (t: 2, x: tstr)}', '{"x": "AQI", "t": 2}', '{"x":"AQI","t":2}'],
  ['a = {* int => bstr // * tstr => tstr}', '{"k": "AQI"}', '{"k":"AQI"}'],
  ['a = [x: int, ? y: tstr, * z: bool]', '[1, true, false]', '{"x":1,"z":[true,false]}'],
  ['a = [t: 0, x: int // t: 1, y: bstr]', `[1, h'']`, '{"t":1,"y":""}'],
  ['a = [* (k: int, v: bstr)]', `[1, h'01', 2, h'']`, '[1,"AQ",2,""]'],
  ['a = [x: int, x: int]', '[1, 2]', '[1,2]'],
  ['a = [? tstr, bstr]', `[h'01']`, '["AQ"]'],
  ['a = [* int, * float]', '[1, 2.0]', '[1,2.0]'],
  ['a = bstr .cborseq [x: int, y: #6.1(int)]', '<<1, 1(2)>>', '{"x":1,"y":2}'],
  ['a = [* (bstr .cbor {} / bstr .size 0)]', `[<<{}>>, h'']`, '[{},""]'],
  ['a = [* (tstr / bstr .size 2)]', `["text", h'0102']`, '["text","AQI"]'],
  ['a = [float32, float64, float]', '[1.5_2, 1.5_3, 1.5]', '[1.5,1.5,1.5]'],
  [
    'a = [biguint, integer, undefined]',
    `[2(h'01'), 18446744073709551616, undefined]`,
    '[1,18446744073709551616,null]',
  ],
  ['a = #6.1(a) / bstr .cbor a / int', '5', '5'],
  ['a = [* (p / q)]\np = #6.100(int)\nq = #6.101(int)', '[100(1), 101(1)]', '[1,{"q":1}]'],
])('%s keeps %s', (schema, diag, json) => {
  const named = run(schema, diag, 'diag', 'json', { loss: 'reject' });
  expect([textOf(named), named.losses]).toEqual([json, []]);
  expect(textOf(run(schema, json, 'json', 'hex'))).toBe(hexOf(diag));
});

test.each([
  ['a = [tstr / bstr]', `[h'01']`, 'bytes', '/0'],
  ['a = [#6.100(int) / #6.101(int)]', '[101(1)]', 'tags', '/0'],
  ['a = #6(int)', '100(1)', 'tags', ''],
  ['a = [x: any]', '[{1: 2}]', 'keys', '/0/1'],
  ['a = {? &(n: 1) => int, * tstr => int}', '{"n": 1}', 'keys', '/n'],
  ['a = [null / undefined]', '[undefined]', 'values', '/0'],
  ['a = float', 'NaN', 'values', ''],
  ['a = [bstr .cbor int]', `[h'1801']`, 'bytes', '/0'],
])('%s reports the loss in %s', (schema, diag, loss, path) => {
  expect(run(schema, diag, 'diag', 'json').losses).toEqual([loss]);
  expect(errorOf(() => run(schema, diag, 'diag', 'json', { loss: 'reject' }))).toMatchObject({
    code: 'lossy',
    path,
  });
});

test.each([
  ['{"head":{"alg":"x"},"body":""}', '/head/alg', /Expected int/],
  ['{"head":{},"body":""}', '/head', /the key "alg"/],
  ['{"head":{"alg":1},"body":"","more":1}', '/more', /no further key/],
  ['{"head":{"alg":1},"body":"AQID"}', '/body', /\.size/],
  ['7', '', /Expected a map/],
])('%s is a mismatch', (json, path, message) => {
  const schema = 'a = [head: bstr .cbor {&(alg: 1) => int, * tstr => any}, body: bstr .size (0..2)]';
  const error = errorOf(() => run(schema, json, 'json', 'cbor'));
  expect(error).toMatchObject({ code: 'schema-mismatch', path });
  expect(error.message).toMatch(message);
});

test.each([
  ['a = [? x: int, ? y: int]', '{"y":1}', /the key "x"/],
  ['a = [? (x: int, y: int), * z: int]', '{"z":[1,2]}', /the key "x"/],
  ['a = [* x: int, ? y: int]', '{"x":[1],"y":2}', /no further key.*"y"/],
  ['a = [3*5 int]', '[1]', /at least 3 elements/],
  ['a = [int, int, int]', '[1]', /at least 3 elements/],
  ['a = [*2 int]', '[1,2,3]', /the end of the array/],
  ['a = int', '9007199254740993.0', /Expected int/],
  ['a = {? &(n: 1) => int, * int => any}', '{"n":1,"1":2}', /stand for the same key/],
])('%s does not take %s', (schema, json, message) => {
  expect(errorOf(() => run(schema, json, 'json', 'cbor')).message).toMatch(message);
});

test('a text that is no fitting byte string gets a hint on the spelling', () => {
  const hintOf = (schema, options) => errorOf(() => run(schema, '"a b"', 'json', 'cbor', options)).hint;
  expect(hintOf('a = bstr .size 4 / null')).toMatch(/read as base64url/);
  expect(hintOf('a = bstr', { bytes: 'hex' })).toMatch(/read as hex/);
  expect(hintOf('a = int')).toBeUndefined();
});

test('JSON may have an array for an object, any base64, and either kind of number', () => {
  expect(textOf(run('a = [x: float, y: int, z: bstr]', '[1, 2.0, "/w=="]', 'json', 'hex'))).toBe(
    '83f93c000241ff',
  );
});

test('options hold in both directions', () => {
  const schema = 'a = int\nb = [raw: bstr, n: uint .default 1, big: uint]';
  const options = { rule: 'b', defaults: 'allow', bytes: 'hex', bigints: 'string' };
  const diag = `[h'ab', 1, 18446744073709551615]`;
  const line = '{"raw":"ab","n":1,"big":"18446744073709551615"}\n';
  expect(textOf(run(schema, `${diag}, ${diag}`, 'diag', 'ndjson', options))).toBe(line + line);
  expect(textOf(run(schema, line + line, 'ndjson', 'hex', options))).toBe(hexOf(diag).repeat(2));
  expect(errorOf(() => run(schema, line, 'ndjson', 'hex', { ...options, defaults: 'reject' })).path).toBe(
    '/0/n',
  );
});

test.each(['diag', 'annotated'])('no name breaks out of its comment in %s', (to) => {
  const schema = 'a = ["x/ 1, /": int, "*/\\n01 # é": bstr .cbor {&(alg: 1) => int}]';
  const named = run(schema, '[1, <<{1: 2}>>]', 'diag', to, { pretty: true });
  expect(textOf(named)).toContain(to === 'diag' ? '/ alg / 1' : '\\u000a01 # é');
  expect(textOf(transcode(named.bytes, { from: to, to: 'hex' }))).toBe('820143a10102');
});

test('every depth up to the limit converts', () => {
  const schema = 'a = {? &(in: 1) => a} / [x: a]';
  const hex = `${'a10181'.repeat(500)}a0`;
  const named = run(schema, hex, 'hex', 'json', { loss: 'reject' });
  expect(textOf(run(schema, named.bytes, 'json', 'hex'))).toBe(hex);
});

test('members that are left out do not make deep arrays too complex', () => {
  const json = `${'{"y":'.repeat(1000)}{}${'}'.repeat(1000)}`;
  expect(textOf(run('a = [? x: int, ? y: a]', json, 'json', 'hex'))).toBe(`${'81'.repeat(1000)}80`);
});

test('alternatives that fail late are not tried again at every level', () => {
  const json = `${'['.repeat(200)}0${',2]'.repeat(200)}`;
  expect(textOf(run('a = [a, 1] / [a, 2] / 0', json, 'json', 'hex'))).toBe(hexOf(json));
});

describe('generated schemas', () => {
  // Each is a type with an instance. Those that are `exact` have no choice and nothing open.
  const leaf = (type, values, exact = true) =>
    fc.constantFrom(...values).map((diag) => ({ type, diag, exact }));
  const { node } = fc.letrec((tie) => {
    const members = fc.array(
      fc.record({ of: tie('node'), occurs: fc.constantFrom('', '', '?', '*'), isThere: fc.boolean() }),
      { maxLength: 3 },
    );
    const container = (open, close, keyOf, labelOf, isExact) =>
      members.map((all) => ({
        type: open + all.map(({ of, occurs }, i) => `${occurs} ${keyOf(i)} (${of.type})`).join(', ') + close,
        diag:
          open +
          all
            .flatMap(({ of, occurs, isThere }, i) => (occurs === '' || isThere ? labelOf(i) + of.diag : []))
            .join(', ') +
          close,
        exact: all.every(({ of, occurs }) => of.exact && (isExact || occurs === '')),
      }));
    return {
      node: fc.oneof(
        { maxDepth: 4, depthSize: 'medium' },
        fc.oneof(
          leaf('int', ['0', '-25', '18446744073709551615']),
          leaf('tstr', ['""', '"AQI"', '"1"', '"é/"']),
          leaf('bstr', [`h''`, `h'0102'`]),
          leaf('float', ['1.0', '-0.0', '0.1']),
          leaf('bool', ['true']),
          leaf('undefined', ['undefined']),
          leaf('any', ['null', `h'01'`, '{1: 2}', '100(0)', 'NaN', '[1.0]'], false),
        ),
        container(
          '[',
          ']',
          (i) => `e${i}:`,
          () => '',
          false,
        ),
        container(
          '[',
          ']',
          () => '',
          () => '',
          false,
        ),
        container(
          '{',
          '}',
          (i) => `&(k${i}: ${i}) =>`,
          (i) => `${i}: `,
          true,
        ),
        container(
          '{',
          '}',
          (i) => `&(k${i % 2}: ${i}) =>`,
          (i) => `${i}: `,
          false,
        ).map((map) => ({ ...map, exact: false })),
        tie('node').map((of) => ({ ...of, type: `{* int => (${of.type})}`, diag: `{-7: ${of.diag}}` })),
        tie('node').map((of) => ({ ...of, type: `#6.1000(${of.type})`, diag: `1000(${of.diag})` })),
        tie('node').map((of) => ({ ...of, type: `bstr .cbor (${of.type})`, diag: `<<${of.diag}>>` })),
        fc.tuple(tie('node'), tie('node'), fc.boolean()).map(([a, b, isFirst]) => ({
          type: `(${a.type}) / (${b.type})`,
          diag: (isFirst ? a : b).diag,
          exact: false,
        })),
      ),
    };
  });

  test('data comes back the same, or just then a loss is reported', () => {
    const seen = { lossless: 0, lossy: 0 };
    assertProperty(
      ['exact', 'reported loss'],
      fc.property(node, ({ type, diag, exact }) => {
        const schema = new CddlSchema(`a = ${type}`);
        const hex = Buffer.from(hexOf(diag));
        // A greedy occurrence may take the element of the next member.
        fc.pre(schema.validate(hex, { from: 'hex' }).valid);
        const { bytes, losses } = schema.transcode(hex, { from: 'hex', to: 'json' });
        let back;
        try {
          back = schema.transcode(bytes, { from: 'json', to: 'hex' });
        } catch (error) {
          expect(error.code).toBe('schema-mismatch');
        }
        if (back !== undefined) expect(schema.validate(back.bytes, { from: 'hex' }).errors).toEqual([]);
        expect(back !== undefined && hex.equals(back.bytes)).toBe(losses.length === 0);
        if (exact) expect(losses).toEqual([]);
        reach(exact && 'exact', losses.length > 0 && 'reported loss');
        seen[losses.length === 0 ? 'lossless' : 'lossy']++;
        const commented = schema.transcode(hex, { from: 'hex', to: 'diag', pretty: true });
        expect(hexOf(commented.bytes)).toBe(hex.toString());
      }),
      { seed: 8610, numRuns: 600 },
    );
    expect(seen.lossless).toBeGreaterThan(300);
    expect(seen.lossy).toBeGreaterThan(20);
  });
});

test.each([
  ['a = [tdate / tstr]', '["hello"]', '["hello"]'],
  ['a = [tdate / tstr]', '["2020-01-01T00:00:00Z"]', '[0("2020-01-01T00:00:00Z")]'],
  ['a = {? &(iss: 1) => tstr, * tstr => any}', '{"1":"a","iss":"b"}', '{1: "a", "iss": "b"}'],
  [
    'a = {bstr => any, * (? tstr => null, any => int)}',
    '{"AQI":null,"x":null,"y":1}',
    `{h'0102': null, "x": null, "y": 1}`,
  ],
  [
    'a = {int => any, * (? tstr => null, any => int)}',
    '{"7":null,"x":null,"y":1}',
    '{7: null, "x": null, "y": 1}',
  ],
  ['a = {? tstr => any, * tstr => int}', '{"a":1,"b":"x"}', '{"a": 1, "b": "x"}'],
  ['a = {tstr => int / tstr, tstr => int}', '{"a":1,"b":"x"}', '{"a": 1, "b": "x"}'],
])('%s reads %s', (schema, json, diag) => {
  expect(textOf(run(schema, json, 'json', 'hex'))).toBe(hexOf(diag));
});

test('a tag is not written around content that it cannot have', () => {
  const { code, path } = errorOf(() => run('a = {at: tdate}', '{"at":"yesterday"}', 'json', 'hex'));
  expect([code, path]).toEqual(['schema-mismatch', '/at']);
});

test('a number is rounded to the float that the schema allows, with a warning', () => {
  const single = Buffer.alloc(4);
  single.writeFloatBE(21.7);
  const result = run('a = [float32]', '[21.7]', 'json', 'hex');
  expect([textOf(result), result.warnings]).toEqual([`81fa${single.toString('hex')}`, ['rounded']]);
  expect(run('a = [float32 / float64]', '[21.7]', 'json', 'hex').warnings).toEqual([]);
  expect(errorOf(() => run('a = [float32]', '[1e300]', 'json', 'hex')).code).toBe('schema-mismatch');
});

test('a string of the wrong size is told its length, and how to give hex', () => {
  const { message, hint } = errorOf(() => run('a = bstr .size 4', '"deadbeef"', 'json', 'hex'));
  expect(`${message} ${hint}`).toMatch(/6 bytes.*bytes=hex/);
});

test('JSON that needs no names converts just when it is valid', () => {
  const type = fc.constantFrom('int', 'tstr', 'any', 'bool', '(int / tstr)', '[* int]', '1');
  const occurs = fc.constantFrom('', '?', '*', '+', '1*2');
  const groupOf = (key) => {
    const member = fc.tuple(occurs, key, type).map((parts) => parts.join(' '));
    const row = fc.array(member, { minLength: 1, maxLength: 3 }).map((members) => members.join(', '));
    return fc.oneof(
      row,
      fc.tuple(row, row).map(([a, b]) => `${a} // ${b}`),
      fc.tuple(row, occurs, row).map(([a, times, b]) => `${a}, ${times} (${b})`),
    );
  };
  const value = fc.constantFrom(1, 2, 'x', true, [1]);
  const cases = fc.oneof(
    fc.tuple(
      groupOf(fc.constantFrom('tstr =>', 'tstr =>', 'a:', '"b" =>', '("a" / "c") =>')).map(
        (group) => `{${group}}`,
      ),
      fc.dictionary(fc.constantFrom('a', 'b', 'c'), value, { maxKeys: 3 }),
    ),
    fc.tuple(
      groupOf(fc.constant('')).map((group) => `[${group}]`),
      fc.array(value, { maxLength: 3 }),
    ),
  );
  assertProperty(
    ['valid map', 'valid array', 'invalid map', 'invalid array'],
    fc.property(cases, ([text, data]) => {
      const [schema, json] = [`a = ${text}`, JSON.stringify(data)];
      const { valid } = new CddlSchema(schema).validate(Buffer.from(json), { from: 'json' });
      if (valid) expect(textOf(run(schema, json, 'json', 'hex'))).toBe(hexOf(json));
      else expect(errorOf(() => run(schema, json, 'json', 'hex')).code).toBe('schema-mismatch');
      reach(`${valid ? 'valid' : 'invalid'} ${Array.isArray(data) ? 'array' : 'map'}`);
    }),
    { numRuns: 1500 },
  );
});
