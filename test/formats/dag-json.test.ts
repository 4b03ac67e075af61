import { expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { Detector } from '../../src/formats/detect.js';
import { createMode } from '../../src/formats/mode.js';
import { formatOfMediaType } from '../../src/formats/table.js';
import { bytes, failure, hexOf, read, write } from '../support/codec.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';

const fromDiag = (text, options?) => write('dag-json', read('diag', text, { duplicates: 'keep' }), options);
/** The CIDv1 of no bytes, raw and with the identity hash. */
const CID = { text: 'bafkqaaa', link: "42(h'0001550000')" };

describeVectors('the IPLD codec fixtures', ['ipld'], () => {
  test.each(listVectors('ipld', '.dag-json'))('%s converts both ways', (path) => {
    const text = readVector(path).toString();
    const hex = hexOf(readVector(path.replace(/json$/, 'cbor')));
    expect(read('dag-json', text)).toBe(hex);
    expect(write('dag-json', hex)).toBe(text);
  });
});

test.each([
  ['{"aa":1,"b":2}', '{"b": 2, "aa": 1}'],
  ['{"\\n":1,"!":2,"\uffff":3,"😀":4}', '{"\\n": 1, "!": 2, "\uffff": 3, "😀": 4}'],
  ['[1.0,-0.0,1,1e+21]', '[1.0_3, -0.0_3, 1, 1e21_3]'],
  ['[18446744073709551615,-18446744073709551616]', '[18446744073709551615, -18446744073709551616]'],
  ['[{"/":{"bytes":""}},{"/":{"bytes":"+/8"}},{},[]]', "[h'', h'fbff', {}, []]"],
  [`{"/":{"/":"${CID.text}"}}`, `{"/": ${CID.link}}`],
  ['{"!":1,"/":"foo"}', '{"!": 1, "/": "foo"}'],
  ['{"/":true,"bar":"baz"}', '{"/": true, "bar": "baz"}'],
  ['{"/":{"abar":"baz","bytes":"foo"}}', '{"/": {"abar": "baz", "bytes": "foo"}}'],
  ['{"/":{"bytes":true},"bar":"baz"}', '{"/": {"bytes": true}, "bar": "baz"}'],
])('%s is %s', (text, diag) => {
  expect(read('dag-json', text)).toBe(read('diag', diag));
  expect(fromDiag(diag)).toBe(text);
});

test('neither input has to be canonical', () => {
  expect(read('dag-json', '{ "b": {"\\/": {"bytes": "AQ=="}}, "a": 1 }')).toBe('a261610161624101');
  expect(fromDiag(`{_ "b": [_ 1.5, 1_1], (_ "a", "c"): (_ h'01', h'02')}`)).toBe(
    '{"ac":{"/":{"bytes":"AQI"}},"b":[1.5,1]}',
  );
});

test.each([
  ['{"/":"foo"}', 'syntax'],
  [`{"/":"${CID.text}a"}`, 'syntax'],
  [`{"/":"${CID.text.toUpperCase()}"}`, 'syntax'],
  [`{"/":"${CID.text}","bar":"baz"}`, 'syntax'],
  ['{"/":{"bytes":"AQ","bar":"baz"}}', 'syntax'],
  ['{"/":{"bytes":"AQ"},"bar":"baz"}', 'syntax'],
  ['{"/":{"bytes":"-_8"}}', 'syntax'],
  ['{"/":{"bytes":"A"}}', 'syntax'],
  ['18446744073709551616', 'out-of-range'],
  ['1e999', 'out-of-range'],
])('reading refuses %s', (text, code) => {
  expect(failure(() => read('dag-json', `{"k":[${text}]}`))).toMatchObject({ code, path: '/k/0' });
});

test.each([
  ['NaN', 'profile-violation'],
  ['undefined', 'profile-violation'],
  ['1(0)', 'profile-violation'],
  ['18446744073709551616', 'profile-violation'],
  ["42(h'0001')", 'invalid-tag'],
  ["42(h'000155000000')", 'invalid-tag'],
  [`{"/": "${CID.text}"}`, 'key-collision'],
  ['{"bar": 1, "/": "foo"}', 'key-collision'],
  ['{"/": {"c": 1, "bytes": "AQ"}}', 'key-collision'],
])('writing refuses %s', (diag, code) => {
  expect(failure(() => fromDiag(`{"k": [${diag}]}`))).toMatchObject({ code, path: '/k/0' });
});

test('keys are text, and never repeat', () => {
  const keep = { duplicates: 'keep' };
  const repeated = { code: 'duplicate-key', hint: expect.stringContaining('IPLD') };
  expect(failure(() => fromDiag('{1: 2}'))).toMatchObject({ code: 'profile-violation', path: '/1' });
  expect(failure(() => fromDiag('{"a": 1, "a": 2}', keep))).toMatchObject(repeated);
  expect(failure(() => read('dag-json', '{"a":1,"a":2}', keep))).toMatchObject(repeated);
});

test('depth is that of the CBOR, and needs no stack', () => {
  const limits = { maxDepth: 50_000 };
  const nested = (depth) => `${'{"a":'.repeat(depth)}{"/":{"bytes":""}}${'}'.repeat(depth)}`;
  const hex = `${'a16161'.repeat(50_000)}40`;
  expect(read('dag-json', nested(50_000), { limits })).toBe(hex);
  expect(write('dag-json', hex, { limits })).toBe(nested(50_000));
  expect(failure(() => read('dag-json', nested(50_001), { limits })).code).toBe('too-deep');
});

test('a sequence becomes an array, and references their values', () => {
  expect(write('dag-json', '01 a1616140', { seq: true })).toBe('[1,{"a":{"/":{"bytes":""}}}]');
  expect(fromDiag('256(["abc", 25(0)])')).toBe('["abc","abc"]');
});

test('the media type of DAG-CBOR is CBOR', () => {
  expect(formatOfMediaType('application/vnd.ipld.dag-cbor')?.name).toBe('cbor');
});

test.each([
  ['CARv1', `19${read('diag', `{"roots": [${CID.link}], "version": 1}`)}0401550000`],
  ['CARv2', `0aa16776657273696f6e02${'00'.repeat(40)}`],
])('the hint names a %s file', (_version, hex) => {
  const detector = new Detector(Source.of(bytes(hex)), createMode({}), undefined);
  for (const action of [() => write('dag-json', hex), () => read('hex', hex), () => detector.onlyFormat()])
    expect(failure(action).hint).toContain('CAR file');
});

test.each(['', ' \n'])('the blank text %j holds no item', (text) => {
  expect(failure(() => read('dag-json', text))).toMatchObject({ code: 'empty-body' });
});
