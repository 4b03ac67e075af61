import { expect, test, vi } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { pathsIn } from '../../src/core/notation/path.js';
import { Scanner } from '../../src/core/wire/scanner.js';
import { DEFAULT_LIMITS, encode, transcode, validate } from '../../src/index.js';
import { bytes, failure } from '../support/codec.js';

// docs/errors.md: a path of more than 16,384 characters is left out.

const longKey = (length) =>
  Buffer.concat([bytes(`9a${length.toString(16).padStart(8, '0')}`), Buffer.alloc(length, 0xf7)]);

/** How many items `run` steps over one by one. */
function stepsOf(run) {
  const next = vi.spyOn(Scanner.prototype, 'next');
  try {
    run();
    return next.mock.calls.length;
  } finally {
    next.mockRestore();
  }
}

test('a key too long for a path is not rendered', () => {
  // Rendered, this key would be longer than a string can be.
  const input = Buffer.concat([bytes('a1'), longKey(0x3000000), bytes('1c')]);
  expect(validate(input, { duplicates: 'keep' }).errors).toMatchObject([
    { code: 'malformed', path: undefined },
  ]);
});

test('finding a path stops within a key that is too long, and goes on after its value', () => {
  const input = Buffer.concat([bytes('a2'), longKey(200_000), bytes('8100 6161 8100')]);
  const paths = pathsIn(Source.of(input), DEFAULT_LIMITS, false);
  const within = () =>
    expect([100_000, 200_006, 200_007].map((at) => paths.pathAt(at))).toEqual(Array(3).fill(undefined));
  expect(stepsOf(within)).toBeLessThan(20_000);
  expect(paths.pathAt(input.length - 1)).toBe('/a/0');
});

test('selecting a part does not render a key that no pointer can name', () => {
  const input = Buffer.concat([bytes('a2'), longKey(200_000), bytes('00 6161 01')]);
  const select = (at) => Buffer.from(transcode(input, { from: 'cbor', to: 'json', at }).bytes).toString();
  expect(stepsOf(() => expect(select('/a')).toBe('1'))).toBeLessThan(20_000);
  // A refusal takes one pass, which looks for damage.
  expect(stepsOf(() => expect(failure(() => select('/b')).code).toBe('no-such-path'))).toBeLessThan(220_000);
});

test.each([
  ['CBOR', (key) => validate(Buffer.concat([bytes('a1'), encode(key), bytes('1c')])).errors[0]],
  ['JSON', (key) => validate(Buffer.from(`{"${key}":x}`), { from: 'json' }).errors[0]],
  ['a value', (key) => failure(() => encode({ [key]: Symbol() }))],
])('in %s, a path of escapes is given up to the limit and no further', (_, errorAt) => {
  expect(errorAt(`${'~'.repeat(8191)}a`).path).toHaveLength(16_384);
  expect(errorAt('~'.repeat(8192)).path).toBeUndefined();
});

test('so is a path of indices alone', () => {
  const pathAt = (depth) =>
    validate(Buffer.alloc(depth + 1, 0x81).fill(0x1c, depth), { limits: { maxDepth: 9000 } }).errors[0].path;
  expect([pathAt(8192).length, pathAt(8193)]).toEqual([16_384, undefined]);
});
