import { expect, test } from 'vitest';
import { validate } from '../../src/index.js';
import { kernelCalls } from '../../src/kernel/kernel.js';
import { compare, FROM_CBOR, withKernel } from './support.js';

const LENGTH = 40_000;
/** The hex of what comes before and after LENGTH bytes of the letter a. 0x9c40 is LENGTH. */
const around = (before, after = '') =>
  Buffer.concat([Buffer.from(before, 'hex'), Buffer.alloc(LENGTH, 'a'), Buffer.from(after, 'hex')]);
const isValid = (input) => withKernel(true, () => validate(input, { from: 'cbor' }).errors.length === 0);

const VALID = [
  ['bytes', around('599c41', 'ff')],
  ['ASCII', around('799c40')],
  ['other text', around('799c42', 'c3a9')],
  ['a head of nine bytes', around('7b0000000000009c40')],
  ['a chunk', around('7f799c40', 'ff')],
  ['a value in a map', around('a201599c40', '0200')],
];

test.each(VALID)('a long string is checked without the kernel: %s', (_name, input) => {
  const before = { ...kernelCalls };
  expect(isValid(input)).toBe(true);
  expect(kernelCalls).toEqual(before);
  for (const options of FROM_CBOR) compare(input, options);
});

test.each([
  ['a character that is cut short', around('799c41', 'c3')],
  ['a surrogate', around('799c43', 'eda080')],
  ['a missing byte', around('599c41')],
  ['a length past 32 bits', around('5b0000000100009c40')],
  ['a second item', around('599c40', '00')],
  ['a head that is cut short', around('82599c40', '59')],
  ['a missing break', around('7f799c40')],
  ['a repeated key', around('a201599c40', '0100')],
  ['a tag with the wrong content', around('c1799c40')],
])('a long string does not hide %s', (_name, input) => {
  expect(isValid(input)).toBe(false);
  for (const options of FROM_CBOR) compare(input, options);
});

test('many short items go to the kernel', () => {
  const { completed } = kernelCalls;
  expect(isValid(around('994e20'))).toBe(true);
  expect(kernelCalls.completed).toBe(completed + 1);
});
