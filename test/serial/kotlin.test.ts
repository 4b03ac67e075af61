import { expect, test } from 'vitest';
import { kotlin, Serial, Type, withOptions } from '../../src/serial/index.js';
import { fromDiag, fromHex, hexFor, x } from './support.js';

const Nullable = (schema) => Type.Union([schema, Type.Null()]);
const Simple = Type.Object({ a: Type.String() });
const CAFE = Uint8Array.of(0xca, 0xfe);
const Umbrella = Type.Object({
  str: Type.String(),
  i: Type.Integer(),
  nullable: Nullable(Type.Number()),
  list: Type.Array(Type.String()),
  map: Serial.Map(Type.Integer(), Type.Boolean()),
  inner: Simple,
  innersList: Type.Array(Simple),
  byteString: Serial.Bytes({ as: 'string' }),
  byteArray: Serial.Bytes(),
});
const umbrella = {
  str: 'Hello, world!',
  i: 42,
  nullable: null,
  list: ['a', 'b'],
  map: new Map([
    [1, true],
    [2, false],
  ]),
  inner: { a: 'lol' },
  innersList: [{ a: 'kek' }],
  byteString: CAFE,
  byteArray: CAFE,
};
const SEALED = 'kotlinx.serialization.cbor.CborPolymorphismTest.A.B';

// The bytes are those that the tests of kotlinx.serialization's CBOR format expect.
test.each([
  [Simple, { a: 'str' }, 'bf616163737472ff'],
  [Serial.Bytes(), CAFE, '9f383521ff'],
  [
    Umbrella,
    umbrella,
    'bf637374726d48656c6c6f2c20776f726c64216169182a686e756c6c61626c65f6646c6973749f61616162ff636d6170bf01f502f4ff65696e6e6572bf6161636c6f6cff6a696e6e6572734c6973749fbf6161636b656bffff6a62797465537472696e6742cafe696279746541727261799f383521ffff',
  ],
  [
    Type.Object({
      int: Type.Integer(),
      long: Type.BigInt(),
      float: Type.Number(x({ width: 32 })),
      double: Type.Number(),
      boolean: Type.Boolean(),
      char: Type.Integer(),
    }),
    { int: 100500, long: 2n ** 63n - 1n, float: 42, double: 1235621356215, boolean: true, char: 97 },
    'bf63696e741a00018894646c6f6e671b7fffffffffffffff65666c6f6174fa4228000066646f75626c65fb4271fb0c5a2b700067626f6f6c65616ef564636861721861ff',
  ],
  [
    Type.Union([Serial.Variant(SEALED, Type.Object({ b: Type.String() }))]),
    { type: SEALED, b: 'bbb' },
    '9f78336b6f746c696e782e73657269616c697a6174696f6e2e63626f722e43626f72506f6c796d6f72706869736d546573742e412e42bf616263626262ffff',
  ],
  [
    Type.Object({ byteString: Type.Union([Serial.Bytes({ as: 'string' }), Type.Null()], { default: null }) }),
    { byteString: null },
    'bfff',
  ],
  [Nullable(Simple), null, 'f6'],
])('vector %#', (schema, value, hex) => {
  expect(hexFor(schema, value, kotlin)).toBe(hex);
  expect(fromHex(schema, hex, kotlin)).toStrictEqual(value);
});

test('with definite lengths', () => {
  expect(hexFor(Umbrella, umbrella, withOptions(kotlin, { lengths: 'definite' }))).toBe(
    'a9637374726d48656c6c6f2c20776f726c64216169182a686e756c6c61626c65f6646c6973748261616162636d6170a201f502f465696e6e6572a16161636c6f6c6a696e6e6572734c69737481a16161636b656b6a62797465537472696e6742cafe6962797465417272617982383521',
  );
});

test('a0 is a null object only in this preset', () => {
  const schema = Type.Object({ o: Nullable(Type.Partial(Simple)) });
  expect(hexFor(schema, { o: null }, kotlin)).toBe('bf616fa0ff');
  expect(['a0', 'f6', 'bfff'].map((hex) => fromHex(schema, `bf616f${hex}ff`, kotlin).o)).toEqual([
    null,
    null,
    {},
  ]);
  expect(hexFor(schema, { o: null })).toBe('a1616ff6');
  expect(fromHex(schema, 'a1616fa0')).toEqual({ o: {} });
});

test('labels and tags are not written, but are read', () => {
  const schema = Type.Object({ a: Nullable(Type.Integer(x({ label: 1, tags: [7], keyTags: [8] }))) });
  expect(hexFor(schema, { a: 0 }, kotlin)).toBe('bf616100ff');
  expect(fromDiag(schema, '6({8(1): 7(0)})', kotlin)).toEqual({ a: 0 });
});
