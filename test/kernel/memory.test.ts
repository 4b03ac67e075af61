import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { DEFAULT_LIMITS, encode, Transcoder, transcode } from '../../src/index.js';
import { createMode } from '../../src/formats/mode.js';
import { Kernel } from '../../src/kernel/kernel.js';
import { eventually } from '../support/eventually.js';
import { FROM_CBOR, fromText, observe, withKernel, workspace } from './support.js';

const text = (to) =>
  transcode(
    Buffer.from(
      `{"key": ["größe", 1.5, h'0102', (_ "a", "b")], 1: [_ ${Array(30).fill('{"b": 1, "a": 2}')}]}`,
    ),
    { from: 'diag', to },
  ).bytes;
const CASES = [
  ...FROM_CBOR.map((options) => [text('cbor'), options]),
  ...['json', 'diag', 'typed-json'].flatMap((format) =>
    fromText(format).map((options) => [text(format), options]),
  ),
];

test.each([0x00, 0x22, 0x31, 0x5c, 0x5d, 0x61, 0x80, 0xff])(
  'memory that is full of byte %i changes no result',
  (poison) => {
    for (const [whole, options] of CASES) {
      for (const input of [whole, whole.subarray(0, -1), whole.subarray(0, 10)]) {
        const expected = withKernel(false, () => observe(input, options));
        workspace().fill(poison);
        expect(withKernel(true, () => observe(input, options))).toBe(expected);
      }
    }
  },
);

test("no byte of an earlier input reaches the caller's buffer", () => {
  const transcoder = new Transcoder({ from: 'json', to: 'cbor' });
  for (const length of [1, 20, 100, 1000]) {
    const target = Buffer.alloc(4096);
    withKernel(true, () => {
      transcoder.convert(Buffer.from(JSON.stringify('S'.repeat(4000))));
      transcoder.convertInto(target, 0, Buffer.from(JSON.stringify('a'.repeat(length))));
    });
    expect([target.includes('a'.repeat(length)), target.includes('S')]).toEqual([true, false]);
  }
});

test('the memory that a huge input took is given up', async () => {
  const huge = Buffer.from(JSON.stringify('a'.repeat(20e6)));
  expect(withKernel(true, () => transcode(huge, { from: 'json', to: 'cbor' }).bytes.length)).toBe(20e6 + 5);
  await eventually(() => expect(workspace().length).toBeLessThan(2 ** 20));
});

test('memory stops growing once the output is past its limit', () => {
  // Indented, each zero takes about 50 bytes.
  const input = Buffer.concat([Buffer.alloc(22, 0x81), Buffer.of(0x9f), Buffer.alloc(1e6), Buffer.of(0xff)]);
  const limits = { ...DEFAULT_LIMITS, maxOutputBytes: 1e6 };
  const kernel = new Kernel();
  expect(
    kernel.run('cborToJson', Source.of(input), createMode({ isPretty: true }).kernelOptions, limits),
  ).toBe(false);
  expect(kernel.workspace.length).toBeLessThan(20e6);
});

test.each([
  ['escapes', (length) => '\x01'.repeat(length)],
  ['words', (length) => Array(length).fill(false)],
  ['keys', (length) => Array(length >> 3).fill({ '\0': { '\0': '' } })],
])('an output of %s that outgrows its area stays whole', (_, valueOf) => {
  // A new instance has the least room for each input: about 2.5 times its size, and half a megabyte.
  for (const length of [140_000, 160_000, 2e6]) {
    const [value, kernel] = [valueOf(length), new Kernel()];
    expect(kernel.run('cborToJson', Source.of(encode(value)), 0, DEFAULT_LIMITS)).toBe(true);
    expect(Buffer.from(JSON.stringify(value)).equals(kernel.copy())).toBe(true);
  }
});

test('without WebAssembly, the plain path serves', () => {
  const flags = ['--no-expose-wasm', 'dist/cli/main.js', 'transcode', '--from', 'json', '--to', 'hex'];
  // The command would not start the kernel for a small input.
  const input = '[1.5]'.padEnd(100_000);
  expect(execFileSync(process.execPath, flags, { input, encoding: 'utf8' })).toBe('81f93e00\n');
});
