// By entry point and export, a call, or a list of named calls. To change one changes what is recorded, so only add.
import { Buffer } from 'node:buffer';
import { ReadableStream } from 'node:stream/web';
import { inspect } from 'node:util';
import Fastify from 'fastify';
import { ATTESTATION_OBJECT, AUTHENTICATOR_DATA, hex, ITEMS, REQUESTS, VALUES } from './inputs.js';

/** A decoded value, whole: with the order of its members, and the class of each. */
const asData = (value) => inspect(value, { depth: Infinity, breakLength: Infinity, compact: true });
const each = (inputs, call) => inputs.map(([name, input]) => [name, () => call(input)]);
const named = (calls) => Object.entries(calls);
const text = (bytes) => Buffer.from(bytes).toString();
const base64 = (digits) => Buffer.from(digits, 'base64url');
const inputOf = (operation) => REQUESTS[operation].input;

const SIGNING_KEY = inputOf('cose sign').keys;
const SECRET_KEY = inputOf('cose mac').keys;
const PAYLOAD = Buffer.from('Hello');

async function piped(chunks, stream) {
  const outputs = [];
  for await (const output of ReadableStream.from(chunks).pipeThrough(stream)) outputs.push(output);
  return outputs;
}

function thrownBy(call, Class) {
  try {
    return call();
  } catch (error) {
    return [error, error instanceof Class];
  }
}

const codec = (t) => ({
  BufferTooSmallError: () =>
    thrownBy(() => t.Cbor.from('abc').encodeInto(new Uint8Array(1), 0), t.BufferTooSmallError),
  Cbor: [
    ...each(ITEMS, (item) => {
      const element = t.Cbor.decode(item);
      return [element, element.encode(), asData(element.toValue())];
    }),
    ...each(VALUES, (value) => t.Cbor.from(value)),
    ...named({
      factories: () => [t.Cbor.integer(1), t.Cbor.float(1), t.Cbor.text('a'), t.Cbor.simple(16)],
      builders: () => [t.Cbor.mapBuilder().add(1, 2).build(), t.Cbor.arrayBuilder().add(1).build()],
      sequence: () => [...t.Cbor.decodeSequence(hex('0102'))],
    }),
  ],
  CborCodec: () => asData(new t.CborCodec().decodeSequence(hex('01a1616102'))),
  CborDecoderStream: async () => asData(await piped([hex('0182'), hex('0203')], new t.CborDecoderStream())),
  CborEncoderStream: async () => Buffer.concat(await piped([1, { a: 2n }], new t.CborEncoderStream())),
  CborReader: each(ITEMS, (item) => {
    const reader = new t.CborReader(item);
    return Array.from({ length: 4 }, () => reader.next());
  }),
  CborWriter: () => new t.CborWriter().beginMap(1, [200]).integer(1).float(60).end().finish(),
  DEFAULT_LIMITS: () => t.DEFAULT_LIMITS,
  SimpleValue: () => t.encode(new t.SimpleValue(16)),
  TaggedValue: () => t.encode(new t.TaggedValue(1000, 'a')),
  TagwireError: () => thrownBy(() => t.Cbor.decode(hex('8201')), t.TagwireError),
  Transcoder: () => new t.Transcoder({ from: 'json', to: 'cbor' }).convert(Buffer.from('[1,2.0]')),
  TranscoderStream: async () =>
    text(
      Buffer.concat(await piped([hex('0102')], new t.TranscoderStream({ from: 'cbor-seq', to: 'ndjson' }))),
    ),
  decode: each(ITEMS, (item) => asData(t.decode(item))),
  decodeFirst: () => asData(t.decodeFirst(hex('8101ff'))),
  encode: each(VALUES, t.encode),
  encodeInto: () => t.encodeInto(new Uint8Array(9), 1, [1, 'a']),
  transcode: ['json', 'diag', 'typed-json'].flatMap((to) =>
    each(
      ITEMS.map(([name, item]) => [`${name} to ${to}`, item]),
      (item) => {
        const { bytes, losses } = t.transcode(item, { from: 'cbor', to });
        return [text(bytes), losses];
      },
    ),
  ),
  validate: each(ITEMS, t.validate),
});

function serial(s) {
  const { Type, Serial } = s;
  const Point = Type.Object({
    x: Type.Number(),
    y: Type.Optional(Type.Integer()),
    tags: Type.Array(Type.String()),
  });
  const point = { x: 1, tags: ['a'] };
  const Click = Serial.Variant('click', Type.Object({ at: Type.Integer() }));
  const bothWays = (type, value, format) => {
    const data = s.encode(type, value, format);
    return [data, asData(s.decode(type, data, format))];
  };
  const inFormats = (cases) =>
    named(cases).map(([name, make]) => [
      name,
      () => [s.cbor, s.json].map((format) => bothWays(...make(), format)),
    ]);
  const schemas = {
    unknown: Type.Unknown(),
    any: Type.Any(),
    numbers: Type.Array(Type.Number()),
    'open object': { type: 'object' },
  };
  return {
    Registry: () => bothWays(s.Registry.of(Click), { type: 'click', at: 1 }),
    SERIALIZER: () => s.encode({ ...point, [s.SERIALIZER]: Point }),
    Serial: inFormats({
      Annotate: () => [Serial.Annotate(Type.Integer(), { 'x-cbor': { width: 16 } }), 1],
      AnnotateByDefault: () => [Serial.AnnotateByDefault(Type.Integer(), { 'x-cbor': { tags: [1000] } }), 1],
      Bytes: () => [Serial.Bytes(), hex('fbff')],
      Convert: () => [Serial.Convert(Type.String(), { encode: String, decode: Number }), 1],
      Custom: () => [
        Serial.Custom(({ humanReadable }) => (humanReadable ? Type.Number() : Type.Integer())),
        1,
      ],
      DateTime: () => [Serial.DateTime(), new Date(1500)],
      Element: () => [Serial.Element(), s.encode(Type.Integer(), 1, s.element)],
      Map: () => [Serial.Map(Type.Integer(), Type.String()), new Map([[1, 'a']])],
      Uuid: () => [Serial.Uuid(), '123E4567-E89B-12D3-A456-426614174000'],
      Variant: () => [Click, { type: 'click', at: 1 }],
      Wrap: () => [Serial.Wrap(Type.String(), (inner) => inner), 'a'],
    }),
    Type: inFormats({
      BigInt: () => [Type.BigInt(), 2n ** 64n],
      Enum: () => [Type.Enum(['a', 'b']), 'b'],
      Number: () => [Type.Number(), 1],
      Record: () => [Type.Record(Type.String(), Type.Boolean()), { a: true }],
      Tuple: () => [Type.Tuple([Type.Null(), Type.Literal(1)]), [null, 1]],
      Union: () => [Type.Union([Type.Integer(), Type.String()]), 'a'],
      'byte format': () => [Type.String({ format: 'byte' }), 'AQI='],
      'date-time format': () => [Type.String({ format: 'date-time' }), '2013-03-21T20:04:00Z'],
      'integer or number': () => [{ oneOf: [{ type: 'integer' }, { type: 'number' }] }, 1.5],
    }),
    cbor: () => bothWays(Point, point, s.cbor),
    decode: named(schemas).flatMap(([schema, type]) =>
      ITEMS.map(([name, item]) => [`${name} as ${schema}`, () => asData(s.decode(type, item))]),
    ),
    element: () => bothWays(Point, point, s.element),
    encode: each(VALUES, (value) => s.encode(Type.Unknown(), value)),
    json: () => bothWays(Point, point, s.json),
    kotlin: () => bothWays(Point, point, s.kotlin),
    prepare: () => s.prepare(Point).encode({ ...point, y: 2 }),
    withOptions: () =>
      asData(s.decode(Point, '{"x":1,"tags":[],"z":0}', s.withOptions(s.json, { unknownKeys: 'ignore' }))),
  };
}

function cddl({ CddlSchema, CddlSchemaError }) {
  const schema = () =>
    new CddlSchema('a = {&(id: 1) => int, * (bstr / [* int]) => any} / [* number] / #6.1(tstr)');
  return {
    CddlSchema: [
      ...each(ITEMS, (item) => schema().validate(item)),
      ['names', () => text(schema().transcode(hex('a2010241ff03'), { from: 'cbor', to: 'json' }).bytes)],
    ],
    CddlSchemaError: () => thrownBy(() => new CddlSchema('a = b'), CddlSchemaError),
  };
}

function cose(c) {
  const [signing, secret] = [{ keys: SIGNING_KEY }, { keys: SECRET_KEY }];
  const signed = () => c.sign(PAYLOAD, signing);
  const token = () => c.issueToken({ iss: 'a', exp: 2000 }, signing);
  return {
    VerificationError: () => thrownBy(() => c.verify(signed(), secret), c.VerificationError),
    assemble: () => c.assemble(PAYLOAD, base64(inputOf('cose assemble').signature), signing),
    countersign: () => c.countersign(signed(), signing),
    decrypt: () => c.decrypt(base64(inputOf('cose decrypt').message), secret),
    encrypt: () => c.decrypt(c.encrypt(PAYLOAD, secret), secret).payload,
    encryptDetached: () =>
      Object.entries(c.encryptDetached(PAYLOAD, secret)).map(([name, { length }]) => [name, length]),
    exportKey: ['jwk', 'cose-key', 'pem'].map((format) => [format, () => c.exportKey(SIGNING_KEY, format)]),
    generateKey: () => Object.keys(c.exportKey(c.generateKey('ES256'), 'jwk')).sort(),
    importKey: () => c.exportKey(c.importKey(SECRET_KEY), 'jwk'),
    importKeys: () => c.exportKey(c.importKeys({ keys: [SIGNING_KEY, SECRET_KEY] }), 'jwks'),
    inspect: () => c.inspect(signed()),
    issueToken: token,
    mac: () => c.mac(PAYLOAD, secret),
    prepare: () => c.prepare(PAYLOAD, signing),
    sign: signed,
    verify: () => c.verify(signed(), signing),
    verifyToken: [1000, 3000].map((now) => [`at ${now}`, () => c.verifyToken(token(), { ...signing, now })]),
  };
}

const webauthn = (w, modules) => ({
  credentialKey: () => modules['tagwire/cose'].exportKey(w.credentialKey(ATTESTATION_OBJECT), 'jwk'),
  inspect: () => w.inspect(ATTESTATION_OBJECT),
  parseAttestationObject: () => w.parseAttestationObject(ATTESTATION_OBJECT),
  parseAuthenticatorData: () => w.parseAuthenticatorData(AUTHENTICATOR_DATA),
});

function mdoc(m) {
  const { message, ...options } = inputOf('mdoc verify');
  return {
    VerificationError: () =>
      thrownBy(() => m.verify(message, { ...options, keys: SIGNING_KEY, now: 0 }), m.VerificationError),
    inspect: () => m.inspect(message),
    verify: () => m.verify(message, options),
  };
}

function gordian(g) {
  const knows = g.assertion('knows', 'Bob');
  const alice = g.withAssertions('Alice', [knows, g.assertion(g.known('note'), 'a'.repeat(60))]);
  const signed = () => g.sign(alice, SIGNING_KEY);
  const envelopes = {
    assertion: () => knows,
    build: () => g.build(inputOf('gordian build')),
    decode: () => g.decode(inputOf('gordian inspect').envelope),
    decompress: () => g.decompress(g.decode(base64(inputOf('gordian decompress').envelope))),
    decrypt: () => g.decrypt(g.decode(base64(inputOf('gordian decrypt').envelope)), SECRET_KEY),
    elide: () => g.elide(alice, [knows]),
    encode: () => alice,
    known: () => g.known('isA'),
    leaf: () => g.leaf([1.0, 'é']),
    prove: () => g.prove(alice, [knows]),
    restore: () => g.restore(g.elide(alice, [knows]), [knows]),
    reveal: () => g.reveal(alice, [alice]),
    sign: signed,
    withAssertions: () => g.withAssertions(1, [knows]),
    wrap: () => g.wrap(alice),
  };
  return {
    ...Object.fromEntries(named(envelopes).map(([name, make]) => [name, () => g.encode(make())])),
    // What these write is random, or depends on the version of zlib.
    compress: () => g.tree(g.compress(alice)),
    encrypt: () => g.tree(g.encrypt(alice, SECRET_KEY)),
    salted: () => g.notation(g.salted('Alice')),
    confirm: () => g.confirm(g.prove(alice, [knows]), alice.digest, [knows]),
    isEnvelope: () => [alice, {}].map(g.isEnvelope),
    mermaid: () => g.mermaid(alice),
    notation: () => g.notation(alice),
    partsOf: () => [...g.partsOf(alice)].length,
    toUr: () => g.toUr(alice),
    tree: () => g.tree(alice),
    verify: () => {
      const { content, ...report } = g.verify(signed(), SIGNING_KEY);
      return [g.encode(content), report];
    },
  };
}

async function answersOf(app, url) {
  const answers = [];
  for (const accept of ['application/json', 'application/cbor']) {
    const headers = { 'content-type': 'application/cbor', accept };
    answers.push((await app.inject({ method: 'POST', url, headers, body: hex('a1616101') })).rawPayload);
  }
  await app.close();
  return answers;
}

const plugin = ({ cborPlugin }) => ({
  async cborPlugin() {
    const app = Fastify();
    await app.register(cborPlugin);
    const type = { type: 'object', properties: { a: { type: 'number' } } };
    app.post('/', { schema: { body: type, response: { 200: type } } }, ({ body }) => ({
      ...body,
      unnamed: 1,
    }));
    return answersOf(app, '/');
  },
});

const server = ({ createApp }) => ({
  createApp: async () => answersOf(await createApp({ logLevel: 'silent' }), '/transcode'),
});

export const CALLS = {
  tagwire: codec,
  'tagwire/serial': serial,
  'tagwire/cddl': cddl,
  'tagwire/cose': cose,
  'tagwire/webauthn': webauthn,
  'tagwire/mdoc': mdoc,
  'tagwire/gordian': gordian,
  'tagwire/fastify': plugin,
  'tagwire/server': server,
};
