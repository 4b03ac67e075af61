import { SocketAddress } from 'node:net';
import { encode } from 'cbor-x';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { transcode, validate } from '../../src/index.js';
import { attempt, bytes, failure, hexOf, read, toJson, write } from '../support/codec.js';
import { assertProperty, OUTCOMES, reach, reachOutcome } from '../support/property.js';

const cbor = (diag) => read('diag', diag, { duplicates: 'keep' });
const readable = (diag, options = {}) => toJson(cbor(diag), { interpret: true, ...options });
const refusal = (diag, options = {}) => failure(() => readable(diag, options));
const lossesOf = (diag, options) =>
  transcode(bytes(cbor(diag)), { from: 'cbor', to: 'json', ...options }).losses;
const SHA_256_OF_NOTHING = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';
const LINK_LOCAL = "h'fe8000000000020202fffffffe030303'";

describe('interpret', () => {
  test.each([
    // RFC 8949
    ['4([-2, 27315])', '273.15'],
    ['5([-1, 3])', '1.5'],
    ['1(1363896240)', '"2013-03-21T20:04:00Z"'],
    ['1(1363896240.5)', '"2013-03-21T20:04:00.5Z"'],
    ['24(<<"IETF">>)', '"IETF"'],
    // Python's decimal and datetime
    ['4([-2, 1500])', '15.00'],
    ['4([-5, -12])', '-0.00012'],
    ['4([3, 15])', '15000'],
    ['4([3, 0])', '0'],
    ['4([400, 15])', '1.5e+401'],
    ['4([-400, -1])', '-1e-400'],
    ['4([-10, -18446744073709551617])', '-1844674407.3709551617'],
    ['5([-55, 3602879701896397])', '0.1000000000000000055511151231257827021181583404541015625'],
    ['5([70, -1])', '-1180591620717411303424'],
    ['5([-3, 20])', '2.5'],
    ['1(-0.25)', '"1969-12-31T23:59:59.75Z"'],
    ['1(1.0e-7)', '"1970-01-01T00:00:00.0000001Z"'],
    ['1(1700000128.0)', '"2023-11-14T22:15:28Z"'],
    ['1(-62135596800)', '"0001-01-01T00:00:00Z"'],
    ['1(253402300799)', '"9999-12-31T23:59:59Z"'],
    ['1001({1: -1, -3: 1500})', '"1970-01-01T00:00:00.500Z"'],
    ['1001({4: [-9, 1700000000000000001], -1: 0})', '"2023-11-14T22:13:20.000000001Z"'],
    ['1001({5: [-1, 3]})', '"1970-01-01T00:00:01.5Z"'],
    // RFC 8943 and RFC 9581
    ['100(-10676)', '"1940-10-09"'],
    ['100(3994)', '"1980-12-08"'],
    ['1001({1: 851042397, -10: "America/Los_Angeles", -11: {"u-ca": "hebrew"}})', '"1996-12-20T00:39:57Z"'],
    ['1001({1: 1697724754, -6: 873294, -7: {1: 0, -3: 1}})', '"2023-10-19T14:12:34.873294Z"'],
    // RFC 9562, and IPFS's CIDs of no bytes
    ["37(h'f81d4fae7dec11d0a76500a0c91e6bf6')", '"f81d4fae-7dec-11d0-a765-00a0c91e6bf6"'],
    [`42(h'001220${SHA_256_OF_NOTHING}')`, '"QmdfTbBqBPQ7VNxZEYEj14VmRuZBkqFbiwReogJgS1zR1n"'],
    [
      `42(h'0001551220${SHA_256_OF_NOTHING}')`,
      '"bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku"',
    ],
    // RFC 9164, and the specifications of tags 260 and 261
    ["52(h'c0000201')", '"192.0.2.1"'],
    ["52([24, h'c00002'])", '"192.0.2.0/24"'],
    ["52([h'c0000201', 24])", '"192.0.2.1/24"'],
    ["54([44, h'20010db81230'])", '"2001:db8:1230::/44"'],
    ["54([128, h''])", '"::/128"'],
    [`54([${LINK_LOCAL}, 64, 'eth0'])`, '"fe80::202:2ff:ffff:fe03:303%eth0/64"'],
    [`54([${LINK_LOCAL}, null, 42])`, '"fe80::202:2ff:ffff:fe03:303%42"'],
    ["260(h'0123456789ab')", '"01:23:45:67:89:ab"'],
    ["260(h'20010db885a3000000008a2e03707334')", '"2001:db8:85a3::8a2e:370:7334"'],
    ["261({h'c0a80064': 24})", '"192.168.0.100/24"'],
    // RFC 8746
    ["40([[2, 3], 65(h'000200040008000400100100')])", '[[2,4,8],[4,16,256]]'],
    ['40([[2, 3], [2, 4, 8, 4, 16, 256]])', '[[2,4,8],[4,16,256]]'],
    ['1040([[2, 3], [2, 4, 4, 16, 8, 256]])', '[[2,4,8],[4,16,256]]'],
    // NumPy
    ["1040([_ [2, 2, 2], 64((_ h'0001', h'020304050607'))])", '[[[0,4],[2,6]],[[1,5],[3,7]]]'],
    ["80(h'2e66 7bff 0001 8000 7e00')", '[0.1,65500.0,6e-8,-0.0,null]'],
    [
      "81(h'41bd999a 7f7fffff 00000001 15ae43fd 4c000000')",
      '[23.7,3.4028235e+38,1e-45,7.038531e-26,33554432.0]',
    ],
    [
      "83(h'3ffb999999999999999999999999999a 4000921fb54442d18469898cc51701b8')",
      '[0.1,3.1415926535897932384626433832795028]',
    ],
    ["87(h'000000000000000000000000000000c0')", '[-2.0]'],
    ["[float'41bd999a', float'2e66', 23.700000762939453_3]", '[23.7,0.1,23.700000762939453]'],
    // Nesting
    ["69(h'')", '[]'],
    ['40([[2, 1], 41([{"a": 100(0)}, 40([[1], [24(<<1>>)]])])])', '[[{"a":"1970-01-01"}],[[1]]]'],
    ["[63(<<1, 24(<<[2]>>)>>), 63(h''), 3]", '[[1,[2]],[],3]'],
    ["23(24(<<h'ab'>>))", '"AB"'],
    [`262(' {"a": [65504.0, 12345678901234567890123]} ')`, '{"a":[65504.0,12345678901234567890123]}'],
    ["263(h'abcd')", '"abcd"'],
    ['256(["abc", 24(<<256(["xyz", 25(0)])>>), 25(0)])', '["abc",["xyz","xyz"],"abc"]'],
    ["256([h'c0000201', 52(25(0))])", '["wAACAQ","192.0.2.1"]'],
    [
      `{100(0): 1, 1000(4([-1, 5])): 2, float'41bd999a': 3, 64(h'01'): 4}`,
      '{"1970-01-01":1,"0.5":2,"23.7":3,"AQ":4}',
    ],
  ])('%s is %s', (diag, json) => {
    expect(readable(diag)).toBe(json);
    expect(validate(bytes(cbor(diag))).errors).toEqual([]);
  });

  test.each([
    '1(253402300800)',
    '1(-62167219201)',
    '1(1.0e300)',
    '1(NaN)',
    '100(18446744073709551615)',
    '1001({1: 0, -1: 1})',
    '1001({1: 0, 10: "Europe/Paris"})',
    '1001({99: 0})',
    "76(h'01')",
    '200(24("An older leaf"))',
    '[30([1, 3]), 102([0, []]), 121([]), 258([1]), 259({1: 2}), 27(["Error", "x"]), 279([1])]',
  ])('%s stays as it is, and is no invalid tag', (diag) => {
    expect(readable(diag)).toBe(toJson(cbor(diag)));
    expect(validate(bytes(cbor(diag))).errors).toEqual([]);
  });

  test.each([
    '1("now")',
    '4([1.5, 1])',
    "37(h'00')",
    "42(h'0155')",
    "42(h'0001551220ab')",
    '42("bafy")',
    "52(h'c00002')",
    "52([33, h'c0'])",
    "52([24, h'c00000'])",
    "54([44, h'20010db81233'])",
    "54([44, h'20010db8123012'])",
    `54([${LINK_LOCAL}, 64, 1, 2])`,
    `54([${LINK_LOCAL}])`,
    '54([])',
    "260(h'0102030405')",
    "261({h'c0a80064': 33})",
    '261({})',
    "85(h'010203')",
    '64([1])',
    '40([[2, 2], [1, 2, 3]])',
    "40([[4294967296, 4294967296], 64(h'01')])",
    "40([[1000000000, 0], 64(h'')])",
    '40([[], [1]])',
    '1040([[1], [1], 2])',
    "40([[1], 76(h'01')])",
    "24(h'0102')",
    "63(h'0182')",
    "262('{')",
    '263("ab")',
    '1001({})',
    '1001({1: 0, 4: [0, 0]})',
    '1001({1: 0.5, -3: 1})',
    '1001({1: 0, -3: 1, -6: 1})',
  ])('%s is an invalid tag, to validate too', (diag) => {
    const expected = { code: 'invalid-tag', path: '/a', offset: 3 };
    expect(refusal(`{"a": ${diag}}`)).toMatchObject(expected);
    expect(validate(bytes(cbor(`{"a": ${diag}}`))).errors).toMatchObject([expected]);
  });

  test.each([
    Uint8Array,
    Uint8ClampedArray,
    Int8Array,
    Uint16Array,
    Int16Array,
    Uint32Array,
    Int32Array,
    BigUint64Array,
    BigInt64Array,
    Float64Array,
  ])("reads cbor-x's %o, and the other byte order", (type) => {
    const array = new type(Uint8Array.from({ length: 32 }, (_, index) => 250 - 7 * index).buffer);
    const [, tag] = encode(array);
    expect(toJson(hexOf(encode(array)), { interpret: true })).toBe(`[${array.join()}]`);
    if (type.BYTES_PER_ELEMENT === 1) return;
    const reversed = hexOf(Buffer.from(array.buffer).toReversed());
    expect(readable(`${tag - 4}(h'${reversed}')`)).toBe(`[${array.toReversed().join()}]`);
  });

  test('prints IPv6 as the system does', () => {
    const group = fc.constantFrom('0000', '0000', '0001', 'ffff', '0ab0');
    assertProperty(
      ['shortened', 'in full'],
      fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
        const { address } = new SocketAddress({ address: groups.join(':'), family: 'ipv6' });
        // The system still knows the deprecated IPv4-compatible form.
        fc.pre(!/^::\d+\./.test(address));
        reach(address.includes('::') ? 'shortened' : 'in full');
        expect(readable(`54(h'${groups.join('')}')`)).toBe(`"${address}"`);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test('a single float reads back, and would not with a digit less', () => {
    assertProperty(
      ['eight digits or more', 'fewer digits'],
      fc.property(fc.float({ noNaN: true, noDefaultInfinity: true }), (value) => {
        const printed = Number(readable(`85(h'${hexOf(Float32Array.of(value).buffer)}')`).slice(1, -1));
        const digits = printed.toExponential().replace(/e.*|\D/g, '').length;
        reach(digits >= 8 ? 'eight digits or more' : 'fewer digits');
        expect(Math.fround(printed)).toBe(value);
        if (digits > 1) expect(Math.fround(Number(value.toPrecision(digits - 1)))).not.toBe(value);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  test('tag 262 takes what JSON.parse takes', () => {
    const token = fc.constantFrom(
      ...'[]{},: "\\\n-.e0é',
      '"a"',
      '"a":',
      '1',
      'null',
      '\\u00e9',
      '[1]',
      '{"a":1}',
    );
    assertProperty(
      OUTCOMES,
      fc.property(fc.array(token, { maxLength: 6 }), (tokens) => {
        const text = tokens.join('');
        const { valid } = validate(bytes(cbor(`262(h'${hexOf(text)}')`)));
        reachOutcome(valid);
        if (valid) expect(() => JSON.parse(text)).not.toThrow();
        else expect(() => JSON.parse(text)).toThrow();
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  test('reports and rejects losses', () => {
    expect(lossesOf('4([-2, 1999])', { interpret: true })).toEqual(['tags']);
    expect(lossesOf("40([[1], [24(<<{1: h'', 2: 80(h'7c00')}>>)]])", { interpret: true })).toEqual([
      'bytes',
      'tags',
      'keys',
      'values',
    ]);
    expect(refusal('[100(0)]', { loss: 'reject' })).toMatchObject({ code: 'lossy', path: '/0' });
  });

  test('goes with the other options', () => {
    expect(readable("[67(h'ffffffffffffffff0000000000000001'), 4([20, 1])]", { bigints: 'string' })).toBe(
      '[["18446744073709551615",1],"100000000000000000000"]',
    );
    expect(readable("24(<<[64(h'01')]>>)", { pretty: true })).toBe(JSON.stringify([[1]], null, 2));
    expect(write('ndjson', cbor('63(<<1, 2>>)') + cbor('100(0)'), { interpret: true })).toBe(
      '[1,2]\n"1970-01-01"\n',
    );
    expect(readable('24(<<[28(1), 29(0)]>>)', { expand: false })).toBe('[1,0]');
    expect(readable("24(<<{'a': 'b'}>>)", { bytes: 'text' })).toBe('{"a":"b"}');
    const { bytes: json } = transcode(Buffer.from('65504.0'), { from: 'json', to: 'json', interpret: true });
    expect(Buffer.from(json).toString()).toBe('65504.0');
  });

  test.each([
    ['[4([1000000000, 1])]', 'out-of-range', '/0'],
    ['[5([-1000000000, 1])]', 'out-of-range', '/0'],
    ['[1001({4: [-1000000000, 1]})]', 'out-of-range', '/0'],
    ['{100(0): 1, "1970-01-01": 2}', 'key-collision', '/1970-01-01'],
    ['{"a": 24(<<[63(<<0, {"b": 1, "b": 2}>>)]>>)}', 'duplicate-key', '/a/0/1/b'],
    [`[262('{"b": 1e999}')]`, 'out-of-range', '/0/b'],
    ['[24(<<[29(0)]>>)]', 'invalid-tag', '/0/0'],
    ["1040([[1, 2], [0, 37(h'')]])", 'invalid-tag', '/1/1'],
  ])('%s is %s at %s', (diag, code, path) => {
    expect(refusal(diag)).toMatchObject({ code, path });
  });

  test('embedded items and dimensions count toward the depth limit', () => {
    const nested = (levels) => {
      let item = Buffer.of(1);
      for (let level = 0; level < levels; level++) item = Buffer.concat([bytes('d818'), encode(item)]);
      return hexOf(item);
    };
    expect(toJson(nested(1024), { interpret: true })).toBe('1');
    expect(failure(() => toJson(`81${nested(1024)}`, { interpret: true }))).toMatchObject({
      code: 'too-deep',
      message: 'Nesting passes the limit of 1024 levels.',
      path: '/0',
      offset: 1,
    });
    expect(toJson(nested(6000), { interpret: true, limits: { maxDepth: 6000 } })).toBe('1');
    expect(refusal('40([[1, 1, 1, 1, 1], [0]])', { limits: { maxDepth: 4 } }).code).toBe('too-deep');
  });

  test('copies of embedded items count toward the output limit', () => {
    const chunked = (diag) => `24((_ h'${cbor(diag)}'))`;
    const diag = chunked(chunked(chunked(`"${'a'.repeat(40)}"`)));
    expect(readable(diag, { limits: { maxOutputBytes: 200 } })).toHaveLength(42);
    expect(refusal(diag, { limits: { maxOutputBytes: 100 } }).code).toBe('too-large');
  });

  test('a changed byte gives JSON or a typed error', () => {
    const sample = bytes(
      cbor(`[4([-2, 2(h'01')]), 1001({1: 1, -3: 5}), 54([${LINK_LOCAL}, 64, 1]), 261({h'c0a80064': 24}), 42(h'0001550001aa'),
        1040([[1, 2], [63(<<1.5>>), 262('[1]')]]), 40([[1], 84(h'0102')]), {1(1.5): 5([-1, 3])}]`),
    );
    assertProperty(
      OUTCOMES,
      fc.property(fc.nat(sample.length - 1), fc.nat(255), (index, byte) => {
        const hex = hexOf(sample.with(index, byte));
        const json = attempt(() => toJson(hex, { interpret: true }));
        reachOutcome(json !== undefined);
        if (json !== undefined) expect(() => JSON.parse(json)).not.toThrow();
        const annotated = attempt(() => write('annotated', hex));
        if (annotated !== undefined) expect(read('annotated', annotated)).toBe(hex);
      }),
      { seed: 1, numRuns: 1500 },
    );
  });
});

describe('bytes=text', () => {
  const asText = (diag, options = {}) => toJson(cbor(diag), { bytes: 'text', ...options });

  test('writes keys and values, and leaves tags 21 to 23 their choice', () => {
    expect(asText(`{'k"é': [(_ h'c3', h'a9'), 22('hi'), 23({'a': h'ff'}), h'00', 2(h'ff')]}`)).toBe(
      '{"k\\"é":["é","aGk=",{"61":"FF"},"\\u0000",255]}',
    );
    expect(lossesOf("{'a': 'b'}", { bytes: 'text' })).toEqual(['bytes', 'keys']);
  });

  test.each([
    ["{'data': {'k': h'ff'}}", 'invalid-utf8', '/data/k'],
    ["[{h'ff': 1}]", 'invalid-utf8', '/0/_w'],
    [`{"a": 1, 'a': 2}`, 'key-collision', '/a'],
  ])('%s is %s at %s', (diag, code, path) => {
    expect(failure(() => asText(diag))).toMatchObject({ code, path });
  });
});

test.each([{ interpret: true }, { bytes: 'text' }])('%o is refused where it would do nothing', (options) => {
  for (const to of ['cbor', 'diag', 'typed-json'])
    expect(failure(() => write(to, '01', options)).code).toBe('bad-request');
});

test('annotated shows readable forms, and the text of printable bytes', () => {
  const diag = `[4([-2, 1999]), 'kind', h'00', float'41bd999a', 1.5, 121([]), 4([1000000000, 1]), 54([${LINK_LOCAL}, null, "\\n"]), 64(h'${'00'.repeat(9000)}')]`;
  const comments = write('annotated', cbor(diag)).match(/(?<=# )(tag|float|").*/g);
  expect(comments).toEqual([
    'tag(4) decimal-fraction: 19.99',
    '"kind"',
    'float(23.700000762939453): 23.7',
    'float(1.5)',
    'tag(121) alternative-0',
    'tag(4) decimal-fraction',
    'tag(54) ipv6: fe80::202:2ff:ffff:fe03:303%\\u000a',
    '"\\n"',
    `tag(64) uint8-array: [${'0,'.repeat(59)}0…`,
  ]);
});
