import { expect, test } from 'vitest';
import { transcode } from '../../src/index.js';
import {
  CBOR_ITEMS,
  CDDL_TYPES,
  cddlJudge,
  edn,
  JSON_ITEMS,
  JSON_SCHEMA_JOBS,
  JSON_SCHEMAS,
  jsonSchemaJudge,
} from '../kernel/schemas.js';
import { compare, FROM_CBOR, fromText, workspace } from '../kernel/support.js';
import { mutate, seeded, useNoStackTraces } from './mutate.js';

const INPUTS = Number(process.env.FUZZ_INPUTS ?? 3000);
const SEED = Number(process.env.FUZZ_SEED ?? 8949);
useNoStackTraces();

const NOTATIONS = [
  String.raw`{1: [_ -2, 1.5_2, h'0102'_0, (_ "a", "é")], "k": 24(<<[null, simple(19)]>>), [1]: 258([1, [2]])}`,
  String.raw`[0("2020-01-01T00:00:00Z"), 1(1.0), 18446744073709551616, -18446744073709551616, NaN, -0.0, 1.0e+300, 0.1]`,
  String.raw`{"b": 21({h'ff': 42(h'0001')}), "a": {_ "$x": undefined, "12": true}, "a key of twenty-four bytes": [_0 "\n\u202e😀"]}`,
  String.raw`[{1.5: 1, {2: 3}: 4, 1000("t"): 63(<<1, 2>>)}, 3.14159265358979, 65504.0, 4294967296, "e\u0301", [[], {}]]`,
  String.raw`[1(1700000000.25), 1(9), 0.1_3, 100000.0, 4([-2, 15]), 37(h'${'ab'.repeat(16)}'), 200([24(1), 201(24(<<1(1)>>))]), 'é']`,
  String.raw`{"bb": [h'01', 42(h'00015500050001020304'), -1.5], "a": {"/a": null, "": true}, "same start 2": 0, "same start 10": 1}`,
].map((text) => Buffer.from(text));
const written = (to, pretty = false) =>
  NOTATIONS.map((text) => Buffer.from(transcode(text, { from: 'diag', to, pretty }).bytes));
const texts = (...list) => list.map((text) => Buffer.from(text));

const FORMATS = {
  CBOR: [written('cbor'), FROM_CBOR],
  JSON: [
    [...written('json'), ...written('json', true), ...texts('1\n{"a":"\\ud83d\\ude00","b":1E-7}\r\n[]\n')],
    fromText('json'),
  ],
  'diagnostic notation': [
    [...NOTATIONS, ...written('diag', true), ...texts("/ a / [1, h'01 02', # b\n 2,], 3")],
    fromText('diag'),
  ],
  'typed JSON': [written('typed-json'), fromText('typed-json')],
  hex: [[...written('hex'), ...texts('83 01\r\n0203\n')], fromText('hex')],
  base64: [[...written('base64'), ...written('base64url'), ...texts('RP/+\r\n/Ps=\n')], fromText('base64')],
};

test.each(Object.keys(FORMATS))(
  `the kernel and the plain path agree on ${INPUTS} mutated inputs of %s`,
  { timeout: 3_600_000 },
  (name) => {
    const [seeds, variants] = FORMATS[name];
    const random = seeded(SEED);
    let completed = 0;
    for (let turn = 0; turn < INPUTS; turn++) {
      if (turn % 1000 === 0) workspace().fill(random(256));
      if (compare(mutate(seeds, random), variants[random(variants.length)])) completed++;
    }
    expect(completed).toBeGreaterThan(INPUTS / 100);
  },
);

const INPUTS_PER_SCHEMA = 50;
const ITEMS = { cbor: CBOR_ITEMS.map(edn), json: texts(...JSON_ITEMS) };

/** Each joins three types, so that what one of them refuses or has written meets the others. */
const SCHEMAS = {
  CDDL(pick) {
    const [a, b, c] = [0, 1, 2].map(() => `(${pick(CDDL_TYPES)})`);
    const judge = cddlJudge(
      `root = ${pick([`${a} / ${b} / ${c}`, `[* ${a}, ? ${b}, * ${c}]`, `{? a: ${a}, * any => ${b}} / ${c}`])}`,
    );
    const options = { from: pick(['cbor', 'json']), duplicates: 'keep' };
    return [options.from, (input) => judge(input, options)];
  },
  'JSON Schema'(pick) {
    const [a, b, c] = [0, 1, 2].map(() => pick(JSON_SCHEMAS));
    const job = pick(JSON_SCHEMA_JOBS);
    const schemas = [
      { anyOf: [a, b, c] },
      { oneOf: [a, b, c] },
      { prefixItems: [a], items: { anyOf: [b, c] } },
      { properties: { a }, additionalProperties: { anyOf: [b, c] } },
    ];
    return [job.from, jsonSchemaJudge(pick(schemas), job)];
  },
};

test.each(Object.keys(SCHEMAS))(
  `the kernel and the plain path agree on ${INPUTS} inputs for schemas in %s`,
  { timeout: 3_600_000 },
  (name) => {
    const random = seeded(SEED);
    const pick = (list) => list[random(list.length)];
    let accepted = 0;
    for (let turn = 0; turn < INPUTS; turn += INPUTS_PER_SCHEMA) {
      workspace().fill(random(256));
      const [from, judge] = SCHEMAS[name](pick);
      for (let count = 0; count < INPUTS_PER_SCHEMA; count++) {
        const { isValid, isCompleted } = judge(
          count % 2 === 0 ? pick(ITEMS[from]) : mutate(ITEMS[from], random),
        );
        if (isValid && isCompleted) accepted++;
      }
    }
    expect(accepted).toBeGreaterThan(INPUTS / 20);
  },
);
