import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cbor } from '../../src/index.js';
import { cborItem, damaged } from '../support/arbitraries.js';
import { attempt, bytes, failure, hexOf, read, write } from '../support/codec.js';
import { assertProperty, CBOR_CASES, OUTCOMES, reachCbor, reachOutcome } from '../support/property.js';

test.each([
  ['d8c8d8c96141', '{"$tags":[200,201],"value":"A"}'],
  ['dbfffffffffffffffe80', '{"$tags":["18446744073709551614"],"value":[]}'],
  ['84420102f7f6f0', '[{"$bytes":"AQI"},{"$simple":23},null,{"$simple":16}]'],
  [
    '85f95380f98000f93e00f97c00f97e00',
    '[{"$float":"60.0"},{"$float":"-0.0"},1.5,{"$float":"Infinity"},{"$float":"NaN"}]',
  ],
  ['f9fe01', '{"$float":"NaN:fff8040000000000"}'],
  ['821b001fffffffffffff1b0020000000000001', '[9007199254740991,{"$int":"9007199254740993"}]'],
  [
    '82c249010000000000000000c24101',
    '[{"$int":"18446744073709551616"},{"$tags":[2],"value":{"$bytes":"AQ"}}]',
  ],
  ['a20102616180', '{"$map":[[1,2],["a",[]]]}'],
  ['a1662462797465736141', '{"$map":[["$bytes","A"]]}'],
  ['a2616100613100', '{"$map":[["a",0],["1",0]]}'],
  ['a26576616c7565a06000', '{"value":{},"":0}'],
])('%s is %s', (hex, text) => {
  expect(write('typed-json', hex)).toBe(text);
  expect(read('typed-json', text)).toBe(hex);
});

test('members come in any order, and kept duplicates survive', () => {
  expect(read('typed-json', '{"value":{"$map":[[-1,{"$bytes":"AQI"}]]},"$tags":[61,17000]}')).toBe(
    'd83dd94268a120420102',
  );
  expect(write('typed-json', 'a2616101616102', { duplicates: 'keep' })).toBe('{"$map":[["a",1],["a",2]]}');
});

test.each([
  ['[{"$byte":"AQI"}]', 'syntax', '/0'],
  ['{"$bytes":"AQI","x":1}', 'syntax', ''],
  ['{"a":{"$bytes":"A"}}', 'syntax', '/a/$bytes'],
  ['{"$int":"1.5"}', 'syntax', '/$int'],
  ['{"$float":"one"}', 'syntax', '/$float'],
  ['{"$simple":24}', 'syntax', '/$simple'],
  ['{"$tags":[1]}', 'syntax', ''],
  ['{"$tags":[1,-1],"value":0}', 'syntax', '/$tags/1'],
  ['{"$map":[[1]]}', 'syntax', '/$map/0'],
  ['{"$map":[[1,0],[{"$int":"1"},0]]}', 'duplicate-key', '/1'],
])('%s is refused', (text, code, path) => {
  expect(failure(() => read('typed-json', text))).toMatchObject({ code, path });
});

test('the data model survives JSON.parse and JSON.stringify, key order included', () => {
  assertProperty(
    CBOR_CASES,
    fc.property(cborItem, fc.boolean(), (hex, pretty) => {
      const element = attempt(() => Cbor.decode(bytes(hex)));
      fc.pre(element !== undefined);
      reachCbor(hex);
      const text = JSON.stringify(JSON.parse(write('typed-json', hex, { pretty })));
      expect(read('typed-json', text)).toBe(hexOf(element.encode()));
    }),
    { numRuns: 2000 },
  );
  const deepest = `${'a100'.repeat(1024)}40`;
  expect(read('typed-json', write('typed-json', deepest))).toBe(deepest);
});

test('damaged typed JSON gives a typed error, or valid CBOR', () => {
  assertProperty(
    OUTCOMES,
    fc.property(
      damaged(cborItem.map((hex) => Buffer.from(write('typed-json', hex, { duplicates: 'keep' })))),
      (text) => {
        const hex = attempt(() => read('typed-json', text));
        reachOutcome(hex !== undefined);
        if (hex !== undefined) expect(write('hex', hex)).toBe(hex);
      },
    ),
    { numRuns: 1000 },
  );
});
