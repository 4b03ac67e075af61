import { describe, expect, test } from 'vitest';
import { BufferPool } from '../../src/core/buffers/pool.js';
import { CborReader, CborWriter } from '../../src/index.js';
import { bytes, failure, hexOf } from '../support/codec.js';

describe('the writer', () => {
  // RFC 8949 appendix A
  test.each([
    ['17', (w) => w.integer(23)],
    ['1b000000e8d4a51000', (w) => w.integer(1_000_000_000_000)],
    ['3903e7', (w) => w.integer(-1000)],
    ['3bffffffffffffffff', (w) => w.integer(-(2n ** 64n))],
    ['c249010000000000000000', (w) => w.integer(2n ** 64n)],
    ['f98000', (w) => w.float(-0)],
    ['f90001', (w) => w.float(5.960464477539063e-8)],
    ['fa47c35000', (w) => w.float(100000)],
    ['fb3ff199999999999a', (w) => w.float(1.1)],
    ['f97e00', (w) => w.float(NaN)],
    ['fa7fc00000', (w) => w.float(NaN, [], 32)],
    ['fb7ff0000000000000', (w) => w.float(Infinity, [], 64)],
    ['f4f6f7f0f8ff', (w) => w.boolean(false).null().undefined().simple(16).simple(255)],
    ['c11a514b67b0', (w) => w.integer(1363896240, [1])],
    ['64f0908591', (w) => w.text('\u{10151}')],
    ['7f657374726561646d696e67ff', (w) => w.text(['strea', 'ming'])],
    ['5f42010243030405ff', (w) => w.bytes([bytes('0102'), bytes('030405')])],
    [
      'bf61610161629f0203ffff',
      (w) => w.beginMap().text('a').integer(1).text('b').beginArray().integer(2).integer(3).end().end(),
    ],
    ['dbffffffffffffffffd8c980', (w) => w.beginArray(0, [2n ** 64n - 1n, 201]).end()],
  ])('writes %s', (hex, build) => {
    expect(hexOf(build(new CborWriter()).finish())).toBe(hex);
  });

  test.each([
    ['a key without a value', 'malformed', (w) => w.beginMap().integer(1).end()],
    ['too few items', 'malformed', (w) => w.beginArray(2).null().end()],
    ['too many items', 'malformed', (w) => w.beginArray(1).null().null()],
    ['an open array', 'malformed', (w) => w.beginArray().finish()],
    ['an end of nothing', 'malformed', (w) => w.end()],
    ['a fraction as an integer', 'out-of-range', (w) => w.integer(1.5)],
    ['a float that would be rounded', 'out-of-range', (w) => w.float(1.1, [], 32)],
    ['a reserved simple value', 'out-of-range', (w) => w.simple(24)],
    ['a lone surrogate', 'invalid-utf8', (w) => w.text('\ud800')],
    ['too many tags', 'too-deep', (w) => w.null(Array(1025).fill(7))],
  ])('refuses %s', (_name, code, build) => {
    const writer = new CborWriter();
    expect(failure(() => build(writer)).code).toBe(code);
    writer.discard();
  });

  test('a refused item leaves no dangling tag', () => {
    const writer = new CborWriter();
    expect(failure(() => writer.null([1, 2n ** 64n])).code).toBe('out-of-range');
    expect(failure(() => writer.text('\ud800', [1])).code).toBe('invalid-utf8');
    expect(hexOf(writer.null().finish())).toBe('f6');
  });

  test("fills a caller's buffer, a supplied one or a pooled one", () => {
    const writer = new CborWriter().text('abc');
    const target = Buffer.alloc(6, 0xee);
    expect(failure(() => writer.finishInto(target, 3))).toMatchObject({
      code: 'buffer-too-small',
      needed: 4,
    });
    expect(writer.finishInto(target, 1)).toBe(4);
    expect(hexOf(target)).toBe('ee63616263ee');
    expect(writer.null().finish(() => target).buffer).toBe(target.buffer);
    const pooled = writer.integer(1).finishPooled();
    expect(hexOf(pooled.bytes)).toBe('01');
    pooled.release();
    pooled.release();
  });
});

describe('the reader', () => {
  test('gives every token of a range', () => {
    const reader = new CborReader(
      bytes('ff d8c8 bf 3bffffffffffffffff f93e00 7f61616162ff 83 f5f7f0 ff 01 ff'),
      1,
      28,
    );
    const values = {
      integer: 'integer',
      float: 'float',
      text: 'text',
      tag: 'tag',
      boolean: 'boolean',
      simple: 'simple',
      array: 'count',
      map: 'count',
    };
    const seen = [];
    for (let token = reader.next(); token; token = reader.next())
      seen.push(token in values ? [token, reader[values[token]]()] : token);
    expect(seen).toEqual([
      ['tag', 200],
      ['map', undefined],
      ['integer', -(2n ** 64n)],
      ['float', 1.5],
      ['text', 'ab'],
      ['array', 3],
      ['boolean', true],
      'undefined',
      ['simple', 16],
      'end',
      'end',
      'end',
      ['integer', 1],
    ]);
  });

  test('does not copy, and does not look past its range', () => {
    const input = bytes('42 0102');
    const reader = new CborReader(input);
    reader.next();
    input[1] = 9;
    const view = reader.bytes();
    input[2] = 8;
    expect(hexOf(view)).toBe('0908');
    expect(() => reader.text()).toThrow('a byte string, not a text string');
    expect(failure(() => new CborReader(input, 0, 2).next()).code).toBe('truncated');
  });
});

test('the pool reuses by size class, and keeps no more than its cap', () => {
  const pool = new BufferPool(16_384);
  const blocks = [pool.take(5000), pool.take(8192), pool.take(8000)];
  blocks.forEach((block) => pool.give(block));
  expect(pool.stats).toEqual({ hits: 0, misses: 3, outstanding: 0, keptBytes: 16_384 });
  expect(pool.take(4097)).toBe(blocks[1]);
  expect(pool.take(8193).size).toBe(16_384);
});

test('the reader tells where it is', () => {
  // RFC 8949 appendix A: {"a": 1, "b": [2, 3]}, and 1(1363896240).
  const reader = new CborReader(bytes('a26161016162820203c11a514b67b0'));
  const steps = [];
  for (let token; (token = reader.next());)
    steps.push([token, token === 'end' ? undefined : reader.offset, reader.position, reader.depth]);
  expect(steps).toEqual([
    ['map', 0, 1, 1],
    ['text', 1, 3, 1],
    ['integer', 3, 4, 1],
    ['text', 4, 6, 1],
    ['array', 6, 7, 2],
    ['integer', 7, 8, 2],
    ['integer', 8, 9, 2],
    ['end', undefined, 9, 1],
    ['end', undefined, 9, 0],
    ['tag', 9, 10, 1],
    ['integer', 10, 15, 1],
    ['end', undefined, 15, 0],
  ]);
});
