// Schemas and items for the kernel's shapes, and what a caller sees of them.
import { CddlSchema } from '../../src/cddl/index.js';
import { withOutput } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import { DEFAULT_LIMITS, transcode } from '../../src/index.js';
import { handlerFor } from '../../src/operations/table.js';
import { agree } from './support.js';

export const edn = (text) =>
  Buffer.from(transcode(Buffer.from(text), { from: 'diag', to: 'cbor', duplicates: 'keep' }).bytes);

/** Each gives whether the input is valid, and whether the kernel has done all its passes. It throws if the two paths differ. */
export function cddlJudge(text) {
  const schema = new CddlSchema(text);
  return (input, options) => {
    let isValid;
    const isCompleted = agree(input, [text, options], () => {
      const { valid, errors, features } = schema.validate(input, options);
      isValid = valid;
      return JSON.stringify([errors.map(({ code, message, path }) => [code, message, path]), features]);
    });
    return { isValid, isCompleted };
  };
}

export function jsonSchemaJudge(schema, { operation = 'transcode', ...options }) {
  const bytes = Buffer.isBuffer(schema) ? schema : Buffer.from(JSON.stringify(schema));
  const handler = handlerFor({ operation, options, limits: DEFAULT_LIMITS, schema: { bytes } });
  return (input) => {
    let isValid;
    const isCompleted = agree(input, [String(bytes), operation, options], () =>
      withOutput(DEFAULT_LIMITS, (output) => {
        const { problem, losses } = handler.run(Source.of(input), output);
        isValid = problem === undefined;
        return JSON.stringify(problem ?? [Buffer.from(output.written()).toString('latin1'), losses]);
      }),
    );
    return { isValid, isCompleted };
  };
}

export const JSON_SCHEMA_JOBS = [
  { from: 'json', to: 'cbor' },
  { from: 'json', to: 'cbor', floats: '64' },
  { from: 'json', operation: 'validate' },
  { from: 'cbor', to: 'json' },
  { from: 'cbor', to: 'json', interpret: true },
  { from: 'cbor', operation: 'validate', duplicates: 'keep' },
];

export const JSON_ITEMS =
  String.raw`0 | 1 | 2 | 24 | 255 | 256 | -1 | -2 | 9007199254740991 | 9007199254740993 | -9007199254740993
  | 18446744073709551616 | 0.0 | -0.0 | 1.0 | 1.5 | 2.0 | -1.0 | 0.1 | 100000.5 | 1.0e+30 | true | false | null
  | "" | "a" | "b" | "ab" | "éé" | "AQI" | "a text of more than twenty-three bytes" | "2020-01-01T00:00:00Z"
  | [] | [1] | [1, 1] | [1, 2, 3] | ["a"] | [1, "a"] | ["a", 1] | [1.5, 2] | [[1], []] | [null, "AQI"]
  | {} | {"a": 1} | {"a": "a"} | {"b": 1} | {"a": 1, "b": 2} | {"b": "b", "a": 2} | {"a": 1, "c": [1]} | {"a": {"a": 1}}
  | {"a key of more than sixteen bytes": 1} | {"a key of more than sixteen bytez": 1}`.split(/\s+\| /);

export const CBOR_ITEMS = [
  ...JSON_ITEMS,
  ...String.raw`1_0 | 1_3 | -1_1 | 1.5_2 | 1.5_3 | NaN | Infinity | undefined | simple(0) | simple(32) | 2(h'01')
  | h'' | h'61' | h'0102' | "a"_0 | (_ "a") | (_ "a", "b") | (_ h'01', h'02') | [_ ] | [_ 1, 2] | [_0 1] | [[_ 1], [_ ]]
  | {_ } | {_ "a": 1} | {"a"_0: 1} | {(_ "a"): 1} | {"a": 1, "a": 1} | {1: 1} | {1_0: 1} | {1: 1, "a": 1} | {2: "a", 1: 2} | {-1: 1}
  | {h'61': 1} | {[]: 1} | {55799("a"): 1} | {5000(1): 1} | 1(1) | 5000(1) | 5000_2(1) | 5000("a") | 5001(1) | 5000(5001(1))
  | 5000({1: 1}) | 5000([1]) | 55799(1) | 55799(5000(1)) | 259({"a": 1}) | 0("2020-01-01T00:00:00Z")`.split(
    /\s+\| /,
  ),
];

export const CDDL_TYPES =
  String.raw`any | uint | nint | int | integer | number | float | float16 | float32 | bool | true | null
  | undefined | tstr | bstr | #7 | #6 | #0.24 | #3.1 | #4 | #5 | #7.0 | #7.24 | #7.32 | #7.<20..21> | 1 | -1 | 1.5 | 1.0 | 0.0
  | 18446744073709551616 | 9007199254740993 | 0..2 | 0...2 | -2..255 | 0..18446744073709551616 | 0.0..1.5 | 0.0...1.5 | "a"
  | h'0102' | 1 / 2 / "a" / "ab" | 1 / tstr | -1 / 18446744073709551616 | int / float | 1.5 / "a" / null | tstr .size 2
  | tstr .size (1...4) | bstr .size 2 | uint .size 1 | uint .size (1..2) | any .size 1 | (tstr .size (0..2)) .size (2..9)
  | int .lt 2 | number .gt 0 | number .le 1.5 | any .ge 1 | (0..255) .ge 2 | int .ne 1 | int .default 1 | tstr .regexp "a.?"
  | bstr .cbor any | int .feature "f" / any | any / int .feature "f" | 1 .feature "f" / 2 | time | tdate | #6(int) | #6.5000(int)
  | #6.5000(int) / #6.5001(int) / #6.5000(tstr) | #6.<5000..5001>(any) | [] | [int] | [* int] | [+ number] | [2*3 int]
  | [? int, tstr] | [* int, 1] | [* (tstr, int)] | [* [* int]] | [* tstr .regexp "a", * int] | {} | {a: int} | {? a: int, ? b: any}
  | {a: int, * tstr => any} | {? "a" => int, * tstr => tstr} | {* tstr => tstr, ? a: int} | {* tstr => int} | {+ any => any}
  | {1*1 tstr => int} | {* tstr => tstr, * tstr => int} | {1: int, ? 2: tstr} | {(1 / "a") => int} | {a: int // b: int}
  | {? (a: int, b: int)} | {a: 1} / {a: "a"} / {b: any, a: any} | {* tstr .size 1 => any} | {"a" .feature "f" => int}
  | {"a key of more than sixteen bytes": int}`.split(/\s+\| /);

const x = (annotation) => ({ 'x-cbor': annotation });
const [INTEGER, NUMBER, STRING] = ['integer', 'number', 'string'].map((type) => ({ type }));
const object = (properties, more) => ({ type: 'object', properties, ...more });
const LABELLED = { a: { ...NUMBER, ...x({ label: 1 }) }, b: { ...x({ label: 2 }) } };

export const JSON_SCHEMAS = [
  ...[
    true,
    false,
    INTEGER,
    NUMBER,
    STRING,
    { type: 'boolean' },
    { type: ['null', 'number'] },
    { minimum: 1 },
  ],
  ...[
    { const: true },
    { const: null },
    { const: 1.5 },
    { enum: [1, -1, 'a', 'ab', false] },
    { enum: ['a', 'ab'], minLength: 2 },
  ],
  ...[INTEGER, NUMBER].flatMap((type) =>
    [
      { minimum: 0, maximum: 2 },
      { exclusiveMinimum: 0, exclusiveMaximum: 1.5 },
      { maximum: 9007199254740992 },
      { multipleOf: 2 },
      { format: 'uint8' },
      ...[16, 32, 64].map((width) => x({ width })),
      x({ tags: [5000] }),
      x({ tags: [5000, 5001] }),
    ].map((more) => ({ ...type, ...more })),
  ),
  ...[
    { minLength: 1, maxLength: 2 },
    { pattern: '^a' },
    { format: 'date-time' },
    { format: 'byte' },
    { contentEncoding: 'base64url' },
    x({ width: 8 }),
  ].map((more) => ({ ...STRING, ...more })),
  ...[
    { items: NUMBER },
    { items: INTEGER, minItems: 1, maxItems: 2 },
    { prefixItems: [NUMBER, STRING], items: false },
    { prefixItems: [STRING], items: NUMBER },
    { items: INTEGER, uniqueItems: true },
    { contains: STRING },
    { items: { type: ['string', 'null'], contentEncoding: 'base64url' } },
    { items: NUMBER, ...x({ tags: [5000] }) },
    x({ indefinite: true }),
  ].map((more) => ({ type: 'array', ...more })),
  ...[
    {},
    { required: ['a'], additionalProperties: false },
    { additionalProperties: STRING, minProperties: 1, maxProperties: 1 },
    { patternProperties: { '^c': false } },
    { propertyNames: { maxLength: 1 } },
    x({ asArray: true }),
    x({ tags: [5000] }),
  ].flatMap((more) => [object({ a: NUMBER, b: true }, more), object(LABELLED, more)]),
  object({ a: { ...INTEGER, ...x({ label: 1, keyTags: [5000] }) } }),
  object({ 'a key of more than sixteen bytes': NUMBER }, { additionalProperties: false }),
  ...['anyOf', 'oneOf'].flatMap((keyword) =>
    [
      [NUMBER, INTEGER],
      [{ ...INTEGER, minimum: 2 }, NUMBER],
      [
        { ...NUMBER, ...x({ tags: [5000] }) },
        { ...STRING, ...x({ tags: [5001] }) },
      ],
      [{ type: 'null' }, true],
      [
        { ...STRING, pattern: 'b' },
        { ...STRING, maxLength: 1 },
      ],
      [
        { type: 'array', items: { ...NUMBER, maximum: 2 } },
        { type: 'array', items: INTEGER },
      ],
      [object(LABELLED, { required: ['b'] }), object({ a: INTEGER }, { required: ['a'] })],
      [object({ a: { const: 1 }, b: NUMBER }), object({ a: { const: 2 } })],
      [{ not: INTEGER }, { type: ['string', 'integer'] }],
    ].map((alternatives) => ({ [keyword]: alternatives })),
  ),
];
