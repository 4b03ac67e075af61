import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { errorOf, hexOf, run, textOf } from './support.js';

const HELLO = 'hello = (method: 0..3, suite: int, key: bstr, ? note: tstr)';

test.each([
  ['030242cafe', true],
  ['030242cafe6161', true],
  ['080242cafe', false],
  ['0302', false],
  ['030242cafe616100', false],
  ['83030242cafe', false],
  ['', false],
])('a group describes all of the sequence "%s"', (hex, valid) => {
  const { errors } = new CddlSchema(HELLO).validate(Buffer.from(hex, 'hex'), { from: 'cbor' });
  expect(errors.map(({ code }) => code)).toEqual(valid ? [] : ['schema-mismatch']);
});

test.each([
  [HELLO, '030242cafe', '{"method":3,"suite":2,"key":"yv4"}'],
  ['a = (* int)', '0102', '[1,2]'],
  ['a = (* int)', '', '[]'],
  ['a = (only: [int])', '8101', '{"only":[1]}'],
])('%s is one JSON value for "%s"', (schema, hex, json) => {
  expect(textOf(run(schema, Buffer.from(hex, 'hex'), 'cbor', 'json'))).toBe(json);
  expect(textOf(run(schema, json, 'json', 'json'))).toBe(json);
  expect(Buffer.from(run(schema, json, 'json', 'cbor').bytes).toString('hex')).toBe(hex);
});

test('the items have their names in diagnostic notation, and their encodings in exact JSON', () => {
  const hex = `03${hexOf('2_0')}40`;
  expect(textOf(run(HELLO, hex, 'hex', 'diag'))).toContain('/ suite / 2_0');
  const { bytes } = run(HELLO, hex, 'hex', 'json', { exact: true });
  expect(textOf(run(HELLO, bytes, 'json', 'hex', { exact: true }))).toBe(hex);
});

test('an error is at the item of the sequence', () => {
  const { path, offset } = errorOf(() => run(HELLO, Buffer.from('03f540', 'hex'), 'cbor', 'json'));
  expect([path, offset]).toEqual(['/1', 1]);
});

test('a byte string that is opened holds the sequence', () => {
  const named = run(HELLO, `{"m": <<3, 2, h''>>}`, 'diag', 'json', { at: '/m', open: true });
  expect(textOf(named)).toBe('{"method":3,"suite":2,"key":""}');
});
