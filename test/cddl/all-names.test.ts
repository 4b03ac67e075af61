import { expect, test } from 'vitest';
import { errorOf, hexOf, run, textOf } from './support.js';

const ALL = { names: 'all' };

test.each([
  ['a = {0: int ; count\n, 2: int ; fee\n}', '{0: 5, 2: 9}', '{"count":5,"fee":9}', '{"0":5,"2":9}'],
  ['a = {0: int, ; count\r\n 2: int ; fee\r\n}', '{0: 5, 2: 9}', '{"count":5,"fee":9}', '{"0":5,"2":9}'],
  ['a = {0: int ; at most ten\n}', '{0: 5}', '{"0":5}', '{"0":5}'],
  ['a = {\n; count\n0: int}', '{0: 5}', '{"0":5}', '{"0":5}'],
  ['a = {&(id: 0) => int ; count\n}', '{0: 5}', '{"id":5}', '{"id":5}'],
  ['a = {0: int ; n\n, 1: int ; n\n}', '{0: 5, 1: 6}', '{"0":5,"1":6}', '{"0":5,"1":6}'],
  ['a = [body, bool, ttl: int]\nbody = {}', '[{}, true, 7]', '{"body":{},"1":true,"ttl":7}', '[{},true,7]'],
  [
    'a = [id: int, ? more]\nmore = (+ (k: int, ? v: bstr))',
    `[1, 2, h'01', 3]`,
    '{"id":1,"more":[2,"AQ",3]}',
    '[1,2,"AQ",3]',
  ],
  ['a = [id: int, * (int, bool)]', '[1]', '{"id":1}', '[1]'],
  ['a = [* body]\nbody = {}', '[{}]', '[{}]', '[{}]'],
  ['a = [int, bool]', '[1, true]', '[1,true]', '[1,true]'],
  ['a = [* &(idle: 0, busy: 1)]', '[1, 0]', '["busy","idle"]', '[1,0]'],
  ['a = [* (idle / busy)]\nidle = 0\nbusy = -1', '[-1]', '["busy"]', '[-1]'],
])('%j names %s', (schema, diag, all, declared) => {
  expect(textOf(run(schema, diag, 'diag', 'json', ALL))).toBe(all);
  expect(textOf(run(schema, diag, 'diag', 'json'))).toBe(declared);
  for (const json of [all, declared]) expect(textOf(run(schema, json, 'json', 'hex', ALL))).toBe(hexOf(diag));
});

test('the names are comments in diagnostic notation', () => {
  expect(textOf(run('a = {2: int ; fee\n}', '{2: 9}', 'diag', 'diag', ALL))).toBe('{/ fee / 2: 9}');
});

test('a name that the enumeration lacks is refused', () => {
  const { code, path, hint } = errorOf(() =>
    run('a = [&(idle: 0, busy: 1)]', '["bussy"]', 'json', 'hex', ALL),
  );
  expect([code, path]).toEqual(['schema-mismatch', '/0']);
  expect(hint).toContain('"idle", "busy"');
});

test('the elements of a group that repeats must be in its order', () => {
  const json = '{"id":1,"1":[true,2]}';
  expect(errorOf(() => run('a = [id: int, * (int, bool)]', json, 'json', 'hex', ALL)).code).toBe(
    'schema-mismatch',
  );
});
