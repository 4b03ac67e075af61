import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Grammar } from '../../src/cddl/grammar.js';
import { Plan } from '../../src/cddl/match/plan.js';
import { checkerOf } from '../../src/cddl/rule-checker.js';
import { Source } from '../../src/core/buffers/source.js';
import { createMode } from '../../src/formats/mode.js';
import { Cbor, transcode } from '../../src/index.js';
import { SCHEMA_WITH_ITEM } from '../cddl/generated.js';
import { useNoStackTraces } from '../fuzz/mutate.js';
import { bytes } from '../support/codec.js';
import { assertProperty, OUTCOMES, reachOutcome } from '../support/property.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';
import {
  CBOR_ITEMS,
  CDDL_TYPES,
  cddlJudge,
  edn,
  JSON_ITEMS,
  JSON_SCHEMA_JOBS,
  JSON_SCHEMAS,
  jsonSchemaJudge,
} from './schemas.js';
import { withKernel } from './support.js';

useNoStackTraces();

const INPUTS = { json: JSON_ITEMS.map((text) => Buffer.from(text)), cbor: CBOR_ITEMS.map(edn) };

/** A refusal is tested too, since within a choice a wrong one would lead to another alternative. */
function expectKernelVerdict({ isValid, isCompleted }, about) {
  // The kernel's check, which comes first, declines a key in chunks.
  if (isValid !== isCompleted && !about.startsWith('{(_'))
    expect.fail(`The kernel ${isValid ? 'refuses' : 'accepts'} ${about}`);
}

describe('CDDL in the kernel', () => {
  test.each(['cbor', 'json'])(
    'gives the verdict of the matcher for each type and each item of %s',
    (from) => {
      for (const type of CDDL_TYPES) {
        const judge = cddlJudge(`a = ${type}`);
        for (const [index, input] of INPUTS[from].entries())
          expectKernelVerdict(judge(input, { from, duplicates: 'keep' }), `${CBOR_ITEMS[index]} for ${type}`);
      }
    },
  );

  test('gives it for generated schemas, in any encoding', () => {
    assertProperty(
      OUTCOMES,
      fc.property(SCHEMA_WITH_ITEM, ({ text, usual, hex }) => {
        const judge = cddlJudge(text);
        for (const input of [usual, hex]) {
          const verdict = judge(bytes(input), { duplicates: 'keep' });
          reachOutcome(verdict.isValid);
          if (verdict.isValid && !input.includes('7f') && !input.includes('5f'))
            expectKernelVerdict(verdict, `${input} for ${text}`);
        }
      }),
    );
  });

  test('takes a schema that has no room in its table', () => {
    const names = Array.from({ length: 9000 }, (_, index) => `k${index}`);
    const judge = cddlJudge(
      `a = [* ${names
        .slice(0, 3000)
        .map((name) => `{${name}: int}`)
        .join(' / ')}, b]\nb = "${names.join('" / "')}"`,
    );
    expect(judge(edn('[{"k0": 1}, {"k2999": 1}, "k8999"]'))).toMatchObject({
      isValid: true,
      isCompleted: true,
    });
    expect(judge(edn('[{"k3000": 1}, "k8999"]')).isValid).toBe(false);
  });

  test('prepares no more of a schema than its table could hold', () => {
    const keys = Array.from({ length: 2000 }, (_, index) => `k${index}: 1`);
    const { type } = new Grammar([
      { bytes: Buffer.from(`r = int${' / {g}'.repeat(1000)}\ng = (${keys})`) },
    ]).rule();
    const layouts = vi.spyOn(Plan.prototype, 'layouts', 'get');
    onTestFinished(() => layouts.mockRestore());
    expect(
      withKernel(true, () =>
        checkerOf(type, false).findErrors(Source.of(bytes('01')), false, createMode({}), 1),
      ),
    ).toEqual([]);
    expect(layouts.mock.calls.length).toBeGreaterThan(0);
    expect(layouts.mock.calls.length).toBeLessThan(40);
  });

  test('leaves deep input and much backtracking to the matcher', () => {
    const nested = edn(`${'['.repeat(200)}1${']'.repeat(200)}`);
    expect(cddlJudge('a = int / [a]')(nested)).toMatchObject({ isValid: true, isCompleted: false });
    const costly = edn(`${'['.repeat(40)}1${', 2]'.repeat(40)}`);
    expect(cddlJudge('a = int / [a, 1] / [a, 2]')(costly)).toMatchObject({
      isValid: true,
      isCompleted: false,
    });
  });
});

describe('JSON Schema in the kernel', () => {
  test.each(JSON_SCHEMA_JOBS)(
    'gives the result of the rewriter for each schema and each item, with %j',
    (job) => {
      for (const schema of JSON_SCHEMAS) {
        const judge = jsonSchemaJudge(schema, job);
        for (const [index, input] of INPUTS[job.from].entries()) {
          const verdict = judge(input);
          if (verdict.isValid)
            expectKernelVerdict(verdict, `${CBOR_ITEMS[index]} for ${JSON.stringify(schema)}`);
        }
      }
    },
  );

  test.each(JSON_SCHEMA_JOBS)('keeps what it has written when an alternative fails, with %j', (job) => {
    // JSON could not tell the keys of the others apart, and the kernel's check declines a key in chunks.
    const items =
      job.from === 'json' ? JSON_ITEMS : CBOR_ITEMS.filter((text) => !/"a": 1, "a"|^\{\(_/.test(text));
    const text = `[${items.join(', ')}]`;
    const input = job.from === 'json' ? Buffer.from(text) : edn(text);
    for (const schema of JSON_SCHEMAS) {
      const judge = jsonSchemaJudge({ type: 'array', items: { anyOf: [schema, true] } }, job);
      expect(judge(input), JSON.stringify(schema)).toEqual({ isValid: true, isCompleted: true });
    }
  });

  describeVectors('the JSON Schema Test Suite', ['json-schema'], () => {
    test('is converted alike', () => {
      const groups = listVectors('json-schema', '.json').flatMap((path) => [
        ...Cbor.decode(transcode(readVector(path), { from: 'json', to: 'cbor' }).bytes),
      ]);
      const toJson = (element) =>
        Buffer.from(transcode(element.encode(), { from: 'cbor', to: 'json' }).bytes);
      const completed = groups.flatMap((group) => {
        const judge = jsonSchemaJudge(toJson(group.get('schema')), { from: 'json', to: 'cbor' });
        return [...group.get('tests')].filter((each) => {
          const { isValid, isCompleted } = judge(toJson(each.get('data')));
          return isValid && isCompleted;
        });
      });
      expect(completed.length).toBeGreaterThan(600);
    });
  });
});
