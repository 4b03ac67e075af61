// The suite that every runtime gets. It uses each part of the library that rests on `#platform` or on the engine, and
// gives each result or error as text. `suite.ts` puts the imports before it.
/* global tagwire, serial */

const utf8 = (text) => new globalThis.TextEncoder().encode(text);
const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
const convert = (text, from, to, options) => tagwire.transcode(utf8(text), { from, to, ...options }).bytes;

const ITEMS = [
  `{"ü": [1, -2.5, 18446744073709551616], h'fbff': "\ufeff${'é'.repeat(300)}", 1: "${'a'.repeat(5000)}"}`,
  `[52(ip'192.0.2.1'), IP'2001:db8::/32', 37(h'${'ab'.repeat(16)}'), 33("-_8"), 34("+/8="), 32("http://[::1]/")]`,
  `42(h'0001711220${'11'.repeat(32)}')`,
  '{{1: 2, 3: 4}: 0, {3: 4, 1: 2}: 1}',
  `{${Array.from({ length: 200 }, (_, key) => `"k${key}": ${key}`).join(', ')}}`,
  `[256(["abc", 25(0)]), (_ h'01', h'02'), (_ "a", "b"), b64'AQID', dt'2020-01-01T00:00:00Z']`,
  `["" + h'ff']`,
];
const FORMATS = ['json', 'typed-json', 'dag-json', 'diag', 'annotated', 'hex', 'base64', 'base45', 'ur'];

function attempt(run) {
  try {
    const result = run();
    return result instanceof Uint8Array ? hex(result) : result;
  } catch (error) {
    if (!(error instanceof tagwire.TagwireError)) throw error;
    return `${error.code} at ${error.path}: ${error.message} ${error.hint}`;
  }
}

function readings(item) {
  const cbor = () => convert(item, 'diag', 'cbor', { duplicates: 'keep' });
  const to = (format, options) => tagwire.transcode(cbor(), { from: 'cbor', to: format, ...options }).bytes;
  return [
    ...FORMATS.flatMap((format) => [
      () => to(format),
      () => tagwire.transcode(to(format), { from: format, to: 'cbor' }).bytes,
    ]),
    () => to('json', { interpret: true }),
    () => to('cbor', { profile: 'dcbor' }),
    () => tagwire.validate(cbor()).errors.map(String),
    () => tagwire.encode(tagwire.decode(cbor()), { profile: 'core' }),
    () => tagwire.Cbor.decode(cbor()).encode(),
    () => tagwire.Cbor.decode(cbor()).toString(),
  ].map(attempt);
}

function inResizableMemory(bytes) {
  const view = new Uint8Array(new ArrayBuffer(bytes.length, { maxByteLength: 2 * bytes.length }));
  view.set(bytes);
  return view;
}

function typed({ decode, encode, json, prepare, Serial, Type }) {
  const value = { at: new Date(0), id: 2n ** 70n, bytes: Uint8Array.of(1, 255), name: 'Zoë' };
  const schema = Type.Object({
    at: Serial.DateTime(),
    id: Type.BigInt(),
    bytes: Serial.Bytes(),
    name: Type.String(),
  });
  const point = prepare(Type.Object({ x: Type.Number(), y: Type.Boolean() }));
  return [
    () => encode(schema, decode(schema, encode(schema, value))),
    () => prepare(schema, json).encode(value),
    () => point.decode(point.encode({ x: 1.5, y: true })),
    () => encode(Type.String({ pattern: '^a+$' }), 'b'),
  ].map(attempt);
}

export async function run() {
  const lines = [];
  const source = new globalThis.Blob([tagwire.encode(1), tagwire.encode('two')]).stream();
  for await (const each of source.pipeThrough(new tagwire.CborDecoderStream())) lines.push(each);
  return {
    known: [
      hex(tagwire.encode({ a: 1, b: [2, 3] })),
      tagwire.decode(Uint8Array.of(0x62, 0xc3, 0xbc)),
      lines,
      hex(tagwire.encode(new Map([['a', 5n]]), { profile: 'dag-cbor' })),
      hex(tagwire.encode([tagwire.Cbor.float(2), new Date(0), Float32Array.of(1)])),
      tagwire.decodeFirst(Uint8Array.of(0x81, 0x01, 0xff)),
    ],
    halves: globalThis.Float16Array && hex(tagwire.encode(globalThis.Float16Array.of(1.5))),
    resizable: [tagwire.decode, (input) => tagwire.validate(input).valid].map((use) =>
      use(inResizableMemory(tagwire.encode('é'.repeat(300)))),
    ),
    items: ITEMS.map(readings),
    texts: [
      () => convert('00000000  83 01 02 03   |....|\n', 'hex', 'json'),
      () => convert("b'\\x83\\x01\\x02\\x03'", 'bytes', 'json'),
      () => convert('{"a": “b”}', 'json', 'cbor'),
      () => convert('1', 'jsno', 'cbor'),
      () =>
        tagwire.transcode(Uint8Array.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0), { from: 'json', to: 'cbor' }).bytes,
    ].map(attempt),
    typed: serial && typed(serial),
  };
}
