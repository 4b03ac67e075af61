import fc from 'fast-check';

export const anyText = fc.oneof(
  fc.string({ maxLength: 30, size: 'max' }),
  fc.string({ unit: 'binary' }),
  fc.string({
    unit: fc.constantFrom('a', 'b', '"', '\\', '\n', '\0', 'é', '€', '😀', ' '),
    maxLength: 300,
    size: 'max',
  }),
);

/** Values that JSON and every CBOR library agree on. */
export const jsonValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      fc.constantFrom(null, true, false),
      fc.integer(),
      fc.maxSafeInteger(),
      fc.integer({ min: -99_999, max: 99_999 }).map((cents) => cents / 100),
      fc.double({ noNaN: true, noInteger: true, noDefaultInfinity: true }),
      anyText,
    ),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.nat(30), { maxLength: 300, size: 'max' }),
    fc.dictionary(
      anyText.filter((key) => key !== '__proto__'),
      tie('value'),
      { maxKeys: 5, noNullPrototype: true },
    ),
  ),
})).value;

const WIDTHS = [0, 1, 2, 4, 8];

/** A head in the shortest width, or up to `extra` steps wider. Written here so that no test trusts our writer. */
function head(major, argument, extra) {
  const value = BigInt(argument);
  const shortest =
    value < 24n ? 0 : WIDTHS.findIndex((width) => width > 0 && value >> BigInt(8 * width) === 0n);
  const step = Math.min(4, shortest + extra);
  const initial = (major << 5) | (step === 0 ? Number(value) : 23 + step);
  return (
    initial.toString(16).padStart(2, '0') +
    (step === 0 ? '' : value.toString(16).padStart(2 * WIDTHS[step], '0'))
  );
}

const extra = fc.constantFrom(0, 0, 0, 0, 1, 2, 4);
const argument = fc.oneof(fc.nat(30), fc.nat(70_000), fc.bigInt(0n, 2n ** 64n - 1n));
const hexBytes = (minLength, maxLength) =>
  fc.uint8Array({ minLength, maxLength }).map((data) => Buffer.from(data).toString('hex'));
const textBytes = anyText.map((text) => Buffer.from(text).toString('hex'));
const definite = (major, content) =>
  fc.tuple(content, extra).map(([hex, wider]) => head(major, hex.length / 2, wider) + hex);
const chunked = (major, content) =>
  fc
    .array(definite(major, content), { maxLength: 3 })
    .map((chunks) => `${major === 2 ? '5f' : '7f'}${chunks.join('')}ff`);
const container = (major, entries) =>
  fc
    .tuple(entries, fc.option(extra, { freq: 4 }))
    .map(([items, wider]) =>
      wider === null
        ? `${major === 4 ? '9f' : 'bf'}${items.join('')}ff`
        : head(major, items.length, wider) + items.join(''),
    );

const scalar = fc.oneof(
  fc.tuple(fc.nat(1), argument, extra).map((parts) => head(...parts)),
  definite(2, hexBytes(0, 40)),
  definite(3, textBytes),
  chunked(2, hexBytes(0, 5)),
  chunked(3, textBytes),
  fc.constantFrom(
    'f4',
    'f5',
    'f6',
    'f7',
    'e0',
    'f3',
    'f820',
    'f8ff',
    'f97e00',
    'f9fe01',
    'fa7fc00000',
    'fa7f800001',
    'fb7ff8000000000001',
    'f98000',
    'fa3fc00000',
    'fb4045000000000000',
    'f97c00',
  ),
  fc.oneof(
    hexBytes(2, 2).map((hex) => `f9${hex}`),
    hexBytes(4, 4).map((hex) => `fa${hex}`),
    hexBytes(8, 8).map((hex) => `fb${hex}`),
  ),
  fc.tuple(fc.constantFrom('c2', 'c3'), definite(2, hexBytes(0, 12))).map((parts) => parts.join('')),
);

/** Any well-formed item with valid text, in hex, in every kind of encoding. Its keys may repeat. */
export const cborItem = fc.letrec<{ item: string }>((tie) => ({
  item: fc.oneof(
    { maxDepth: 4 },
    scalar,
    container(4, fc.array(tie('item'), { maxLength: 4 })),
    container(
      5,
      fc.array(
        fc.tuple(tie('item'), tie('item')).map((pair) => pair.join('')),
        { maxLength: 3 },
      ),
    ),
    fc.tuple(argument, extra, tie('item')).map(([tag, wider, item]) => head(6, tag, wider) + item),
  ),
})).item;

/** The bytes with one changed, or with the end cut off. */
export const damaged = (source) =>
  fc.tuple(source, fc.nat(), fc.option(fc.nat(255), { freq: 4 })).map(([data, position, byte]) => {
    const copy = Buffer.from(data);
    if (byte === null) return copy.subarray(0, position % copy.length);
    copy[position % copy.length] = byte;
    return copy;
  });
