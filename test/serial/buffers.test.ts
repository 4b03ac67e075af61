import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, element, prepare, Serial, Type } from '../../src/serial/index.js';
import { Cbor } from '../../src/index.js';
import { bytes, failure, hexOf } from '../support/codec.js';
import { fixedValue } from './arbitraries.js';
import { x } from './support.js';
import { assertProperty, reachCbor } from '../support/property.js';

const Loose = Type.Object({
  id: Type.Integer(),
  list: Type.Array(Type.Object({ b: Serial.Bytes() })),
  note: Type.Optional(Type.String()),
});
const Fixed = Type.Object({
  n: Type.Integer({ minimum: 0, ...x({ label: 1, width: 16 }) }),
  f: Type.Number(x({ label: 2, width: 32 })),
});

test.each([
  [Loose, { id: 1, list: [] }, 'a262696401646c69737480', { id: 1, list: [1] }],
  [Fixed, { n: 1, f: 1.5 }, 'a20119000102fa3fc00000', { n: 1, f: 0.1 }],
])("a caller's buffers %#", (schema, value, hex, wrong) => {
  const serializer = prepare(schema);
  const target = Buffer.alloc(14, 0xee);
  expect(failure(() => serializer.encodeInto(target, 4, value))).toMatchObject({
    code: 'buffer-too-small',
    needed: 11,
  });
  failure(() => serializer.encodeInto(target, 0, wrong));
  expect(hexOf(target)).toBe('ee'.repeat(14));
  expect(serializer.encodeInto(target, 2, value)).toBe(11);
  expect(hexOf(target)).toBe(`eeee${hex}ee`);
  expect(serializer.decode(target, 2, 13)).toStrictEqual(value);
  expect(failure(() => serializer.decode(target, 2, 12)).code).toBe('truncated');
  const supplied = Buffer.alloc(20);
  expect(serializer.encodeWith((size) => supplied.subarray(20 - size), value).buffer).toBe(supplied.buffer);
  expect(hexOf(supplied.subarray(9))).toBe(hex);
});

test('decodeInto keeps the objects, and leaves nothing stale', () => {
  const serializer = prepare(Loose);
  const existing = {
    id: 0,
    list: [{ b: new Uint8Array(1) }, { b: new Uint8Array(1) }],
    note: 'old',
    stray: 1,
  };
  const {
    list,
    list: [first],
    list: [{ b }],
  } = existing;
  const value = { id: 1, list: [{ b: Uint8Array.of(7) }] };
  expect(serializer.decodeInto(existing, serializer.encode(value))).toBe(existing);
  expect(existing).toStrictEqual(value);
  expect([existing.list === list, list[0] === first, first.b === b]).toEqual([true, true, true]);
});

test('a size is reported only if the schema fixes it', () => {
  const sizes = [Fixed, Serial.Uuid(), Loose, Type.Partial(Fixed), Type.Integer()].map(
    (schema) => prepare(schema).fixedSize,
  );
  expect(sizes).toEqual([11, 17, undefined, undefined, undefined]);
});

test('a fixed layout checks as the general walk does, and reads other encodings too', () => {
  const serializer = prepare(Fixed);
  expect(failure(() => serializer.decode(bytes('a2 01 390001 02 fa3fc00000')))).toMatchObject({
    code: 'schema-mismatch',
    path: '/n',
  });
  expect(serializer.decode(bytes('a2 02 fa3fc00000 01 190001'))).toEqual({ n: 1, f: 1.5 });
  expect(failure(() => serializer.encodeInto(new Uint8Array(11), 0, { n: 1, f: 1, g: 1 })).path).toBe('/g');
});

test('generated fixed layouts agree with the general walk', () => {
  assertProperty(
    ['list', 'map', 'tag', 'float', 'text'],
    fc.property(fixedValue, ({ schema, value }) => {
      const serializer = prepare(schema);
      const target = new Uint8Array(serializer.fixedSize);
      expect(serializer.encodeInto(target, 0, value)).toBe(target.length);
      reachCbor(hexOf(target));
      expect(hexOf(target)).toBe(hexOf(serializer.encode(value)));
      expect(serializer.decode(target)).toEqual(decode(schema, Cbor.decode(target), element));
      expect(serializer.decodeInto(serializer.decode(target), target)).toEqual(value);
    }),
  );
});

test('a conversion may call the serializer that called it', () => {
  const Nested = Type.Array(
    Serial.Convert(Serial.Bytes(), {
      encode: (list) => serializer.encode(list),
      decode: (inner) => serializer.decode(inner),
    }),
  );
  const serializer = prepare(Nested);
  expect(hexOf(serializer.encode([[[]], []]))).toBe('82438141804180');
  expect(serializer.decode(bytes('82438141804180'))).toEqual([[[]], []]);
});

test('it works where code generation is forbidden', () => {
  const code = `import { prepare, Type } from 'tagwire/serial';
    console.log(prepare(Type.Tuple([Type.Boolean()])).decode(Uint8Array.of(0x81, 0xf5))[0]);`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '--eval', code];
  expect(execFileSync(process.execPath, flags, { encoding: 'utf8', env: {} })).toBe('true\n');
});
