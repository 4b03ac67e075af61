import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { createMode } from '../../src/formats/mode.js';
import { SchemaDocument } from '../../src/serial/document.js';
import { bytes, failure, fromJson } from '../support/codec.js';
import { assertProperty, OUTCOMES, reachOutcome } from '../support/property.js';

const load = (schema) =>
  new SchemaDocument(Buffer.from(typeof schema === 'string' ? schema : JSON.stringify(schema)));
const errors = (document, value) =>
  document.findErrors(Source.of(bytes(fromJson(JSON.stringify(value)))), true, createMode({}), 1);

const NAME = fc.constantFrom('a', 'b', 'ab');
const SCALAR = fc.constantFrom(null, true, 0, 1, 2, 1.5, '', 'a', 'ab', '𝄞');
const TYPE = fc.constantFrom('null', 'boolean', 'integer', 'number', 'string', 'array', 'object');
const { schema: SCHEMA, value: VALUE } = fc.letrec((tie) => {
  const list = fc.array(tie('schema'), { minLength: 1, maxLength: 3 });
  const keywords = {
    type: fc.oneof(TYPE, fc.uniqueArray(TYPE, { minLength: 1, maxLength: 3 })),
    const: SCALAR,
    enum: fc.uniqueArray(SCALAR, { minLength: 1 }),
    pattern: fc.constantFrom('^a', 'b$', '^.$'),
    required: fc.uniqueArray(NAME),
    uniqueItems: fc.boolean(),
    multipleOf: fc.constantFrom(0.5, 2),
    properties: fc.dictionary(NAME, tie('schema')),
    dependentSchemas: fc.dictionary(NAME, tie('schema')),
    dependentRequired: fc.dictionary(NAME, fc.uniqueArray(NAME)),
    patternProperties: fc.dictionary(fc.constantFrom('^a', 'b$'), tie('schema')),
    // Without `contains`: beside prefixItems, Ajv lets an empty array pass it.
    ...Object.fromEntries(
      ['items', 'additionalProperties', 'propertyNames', 'not', 'if', 'then', 'else'].map((name) => [
        name,
        tie('schema'),
      ]),
    ),
    ...Object.fromEntries(['prefixItems', 'anyOf', 'oneOf', 'allOf'].map((name) => [name, list])),
    ...Object.fromEntries(
      'minimum exclusiveMaximum minLength maxLength minItems maxItems minProperties maxProperties'
        .split(' ')
        .map((name) => [name, fc.nat(2)]),
    ),
  };
  const keyword = fc.oneof(
    ...Object.entries(keywords).map(([name, values]) => values.map((each) => [name, each])),
  );
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        fc.boolean(),
        TYPE.map((type) => ({ type })),
      ),
      { weight: 5, arbitrary: fc.array(keyword, { maxLength: 3 }).map(Object.fromEntries) },
    ),
    value: fc.oneof(
      { maxDepth: 2 },
      SCALAR,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(NAME, tie('value'), { noNullPrototype: true }),
    ),
  };
});

test("verdicts on generated schemas are Ajv's", () => {
  const ajv = new Ajv2020({ strict: false });
  assertProperty(
    OUTCOMES,
    fc.property(SCHEMA, fc.array(VALUE, { minLength: 20, maxLength: 20 }), (schema, values) => {
      const document = load(schema);
      const peer = ajv.compile(schema);
      const verdicts = values.map((value) => [value, peer(value)]);
      for (const [, isValid] of verdicts) reachOutcome(isValid);
      expect(values.map((value) => [value, errors(document, value).length === 0])).toEqual(verdicts);
    }),
    { numRuns: 400 },
  );
});

test.each([
  ['{"type": ', '/type', /not JSON/],
  [[], '', /must be an object/],
  [{ properties: { a: { requird: [] } } }, '/properties/a/requird', /not supported/],
  [{ $defs: { unused: { contians: {} } } }, '/$defs/unused/contians', /not supported/],
  [{ type: 'text' }, '/type', /must be one of/],
  [{ $ref: 'https://example.com/schema.json' }, '/$ref', /leads nowhere/],
  [{ $ref: '#/constructor' }, '/$ref', /leads nowhere/],
  [{ $ref: '#' }, '', /only to itself/],
  [{ anyOf: [{ $ref: '#' }, { type: 'null' }] }, expect.any(String), /only to itself/],
  [{ type: 'string', pattern: '(a)\\1' }, '', /cannot be used/],
  [{ type: 'string', pattern: '(?=a)' }, '', /cannot be used/],
  [{ type: 'string', contentEncoding: 'base32' }, '/contentEncoding', /must be one of/],
  [{ additionalProperties: { 'x-cbor': { keyTags: [1] } } }, '/additionalProperties', /named property/],
  [
    { properties: { a: { anyOf: [{ 'x-cbor': { label: 1 } }, { 'x-cbor': { label: 2 } }] } } },
    '',
    /different labels/,
  ],
  [{ 'x-cbor': { lable: 1 } }, '/x-cbor/lable', /not supported/],
  [{ 'x-cbor': { tags: [-1] } }, '/x-cbor/tags', /tag numbers/],
  [{ type: 'number', 'x-cbor': { width: 8 } }, '', /16, 32 or 64/],
  [{ type: 'string', 'x-cbor': { asArray: true } }, '', /does not apply/],
  [
    { properties: { a: { 'x-cbor': { label: 1 } }, b: { 'x-cbor': { label: 1 } } } },
    '',
    /both have the label/,
  ],
  [
    { allOf: [{ contentEncoding: 'base16' }, { contentEncoding: 'base64' }] },
    '/allOf/1',
    /cannot be combined/,
  ],
])('bad schema %#', (schema, path, message) => {
  expect(failure(() => load(schema))).toMatchObject({
    code: 'bad-schema',
    path,
    message: expect.stringMatching(message),
  });
});

test.each(['allOf', 'anyOf'])('references that double at each level through %s are bounded', (keyword) => {
  const level = (n) => ({
    [keyword]: [
      { $ref: `#/$defs/${n + 1}`, title: '' },
      { $ref: `#/$defs/${n + 1}`, title: '' },
    ],
    'x-n': n,
  });
  const $defs = { ...Array.from({ length: 25 }, (_, n) => level(n)), 25: { type: 'null' } };
  expect(failure(() => load({ $defs, $ref: '#/$defs/0' })).message).toMatch(/too large/);
});

test('a pattern that would backtrack for ever gives a verdict', () => {
  expect(errors(load({ pattern: '^(a+)+$' }), `${'a'.repeat(50_000)}!`)[0].code).toBe('schema-mismatch');
});

test.each([
  '^\\s$',
  '^\\S$',
  '^[\\s]$',
  '^[^\\s]$',
  '^[\\Sa]$',
  '^.$',
  '^\\.$',
  '^[.]$',
  '^\\w$',
  '^\\p{L}$',
  '^\\p{Letter}$',
  '^[\\P{gc=Space_Separator}]$',
  '^\\p{Script=Latin}$',
  '^\\u00e9$',
  '^[^]$',
])('%s means what it does in ECMAScript', (pattern) => {
  const document = load({ pattern });
  for (const char of 'a. \t\v\r\n\u00a0é\u2003\u2028\u200b\ufeff𝄞') {
    expect([char, errors(document, char).length === 0]).toEqual([char, new RegExp(pattern, 'u').test(char)]);
  }
});
