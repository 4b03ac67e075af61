// No function of the library ignores an option. Each is found by the names of its parameters.
import Fastify from 'fastify';
import { describe, expect, test } from 'vitest';
import * as cddl from '../../src/cddl/index.js';
import { nearestChoice } from '../../src/core/options/choices.js';
import * as cose from '../../src/envelope/cose/index.js';
import * as gordian from '../../src/envelope/gordian/index.js';
import * as mdoc from '../../src/envelope/mdoc/index.js';
import * as webauthn from '../../src/envelope/webauthn/index.js';
import * as server from '../../src/http/index.js';
import * as fastify from '../../src/http/plugin/index.js';
import * as codec from '../../src/index.js';
import * as serial from '../../src/serial/index.js';

const ONE = Uint8Array.of(1);
const keys = cose.generateKey('EdDSA');
const secret = { kty: 'oct', k: 'A'.repeat(43) };
const token = cose.issueToken({ aud: 'you' }, { keys });
const alice = gordian.leaf('Alice');
const formats = { from: 'cbor', to: 'json' };
const schema = new cddl.CddlSchema('a = any');

/** For each kind of options: a misspelling, the name that it is near, and a value of the wrong type. */
const LIMITS = [{ maxdepth: 2 }, 'maxDepth', { maxDepth: '2' }];
const WITH_LIMITS = [{ limits: LIMITS[0] }, 'maxDepth', { limits: 2 }];
const PROFILE = [{ profil: 'core' }, 'profile', { profile: 1 }];
const READING = [{ sequence: true }, 'seq', { seq: 'true' }];
const WRITING = [{ prety: true }, 'pretty', { pretty: 'true' }];
const MAKING = [{ unprotect: {} }, 'unprotected', { aad: 'text' }];
const OPENING = [{ alg: 'ES256' }, 'algorithms', { now: new Date() }];
const KEY_USE = [{ enforce: true }, 'enforceUse', { enforceUse: 1 }];

const CALLS = {
  'codec.Cbor.decode': [
    [LIMITS, (given) => codec.Cbor.decode(ONE, 0, 1, given)],
    [WITH_LIMITS, (given) => codec.Cbor.decode(ONE, given)],
    // The methods of its result are no exports.
    [PROFILE, (given) => codec.Cbor.decode(ONE).encode(given)],
    [PROFILE, (given) => codec.Cbor.decode(ONE).encodeInto(new Uint8Array(1), 0, given)],
  ],
  'codec.Cbor.decodeSequence': [
    [LIMITS, (given) => codec.Cbor.decodeSequence(ONE, 0, 1, given)],
    [PROFILE, (given) => codec.Cbor.decodeSequence(ONE, given)],
  ],
  'codec.CborCodec': [[WITH_LIMITS, (given) => new codec.CborCodec(given)]],
  'codec.CborDecoderStream': [
    [
      [{ maxItemByte: 1 }, 'maxItemBytes', { maxItemBytes: '1' }],
      (given) => new codec.CborDecoderStream(given),
    ],
  ],
  'codec.CborEncoderStream': [[WITH_LIMITS, (given) => new codec.CborEncoderStream(given)]],
  'codec.CborReader': [[LIMITS, (given) => new codec.CborReader(ONE, 0, 1, given)]],
  'codec.CborWriter': [[LIMITS, (given) => new codec.CborWriter(given)]],
  'codec.Transcoder': [[WRITING, (given) => new codec.Transcoder({ ...formats, ...given })]],
  'codec.TranscoderStream': [[WRITING, (given) => new codec.TranscoderStream({ ...formats, ...given })]],
  'codec.decode': [[[{ profil: 'core' }, 'profile', { tags: {} }], (given) => codec.decode(ONE, given)]],
  'codec.decodeFirst': [[WITH_LIMITS, (given) => codec.decodeFirst(ONE, given)]],
  'codec.encode': [[WITH_LIMITS, (given) => codec.encode(1, given)]],
  'codec.encodeInto': [[WITH_LIMITS, (given) => codec.encodeInto(new Uint8Array(1), 0, 1, given)]],
  'codec.transcode': [WRITING, WITH_LIMITS].map((kind) => [
    kind,
    (given) => codec.transcode(ONE, { ...formats, ...given }),
  ]),
  'codec.validate': [READING, WITH_LIMITS].map((kind) => [kind, (given) => codec.validate(ONE, given)]),
  'cddl.CddlSchema': [
    [[{ module: {} }, 'modules', { rule: 1 }], (given) => new cddl.CddlSchema('a = any', given)],
  ],
  'cddl.CddlSchema.transcode': [[WRITING, (given) => schema.transcode(ONE, { ...formats, ...given })]],
  'cddl.CddlSchema.validate': [
    [[{ rules: 'a' }, 'rule', { defaults: true }], (given) => schema.validate(ONE, given)],
  ],
  'cose.assemble': [[MAKING, (given) => cose.assemble(ONE, new Uint8Array(64), { keys, ...given })]],
  'cose.countersign': [[MAKING, (given) => cose.countersign(token, { keys, ...given })]],
  'cose.decrypt': [[OPENING, (given) => cose.decrypt(token, { keys, ...given })]],
  'cose.encrypt': [
    [MAKING, (given) => cose.encrypt(ONE, { keys: secret, ...given })],
    [
      [{ partyUIdent: ONE }, 'partyUIdentity', { partyUIdentity: 'me' }],
      (context) => cose.encrypt(ONE, { recipients: [{ recipients: [{ key: secret, context }] }] }),
    ],
  ],
  'cose.encryptDetached': [[MAKING, (given) => cose.encryptDetached(ONE, { keys: secret, ...given })]],
  'cose.exportKey': [[[{ public: true }, 'publicOnly', true], (given) => cose.exportKey(keys, 'jwk', given)]],
  'cose.generateKey': [
    [[{ curves: 'X25519' }, 'curve', { kid: 1 }], (given) => cose.generateKey('EdDSA', given)],
  ],
  'cose.inspect': [[WITH_LIMITS, (given) => cose.inspect(token, given)]],
  'cose.issueToken': [[MAKING, (given) => cose.issueToken({}, { keys, ...given })]],
  'cose.mac': [[MAKING, (given) => cose.mac(ONE, { keys: secret, ...given })]],
  'cose.prepare': [[MAKING, (given) => cose.prepare(ONE, { keys, ...given })]],
  'cose.sign': [MAKING].flatMap((kind) => [
    [kind, (given) => cose.sign(ONE, { keys, ...given })],
    [[kind[0], kind[1], { alg: true }], (given) => cose.sign(ONE, { signers: [{ key: keys, ...given }] })],
  ]),
  'cose.verify': [[OPENING, (given) => cose.verify(token, { keys, ...given })]],
  'cose.verifyToken': [
    [[{ aud: 'me' }, 'audience', { leeway: '60' }], (given) => cose.verifyToken(token, { keys, ...given })],
  ],
  'gordian.build': [[LIMITS, (given) => gordian.build('Alice', given)]],
  'gordian.decode': [[LIMITS, (given) => gordian.decode(gordian.encode(alice), given)]],
  'gordian.decompress': [[LIMITS, (given) => gordian.decompress(alice, given)]],
  'gordian.decrypt': [
    [LIMITS, (given) => gordian.decrypt(alice, secret, given)],
    [KEY_USE, (given) => gordian.decrypt(alice, secret, undefined, given)],
  ],
  'gordian.elide': [[LIMITS, (given) => gordian.elide(alice, [alice], given)]],
  'gordian.encrypt': [
    [LIMITS, (given) => gordian.encrypt(alice, secret, undefined, given)],
    [KEY_USE, (given) => gordian.encrypt(alice, secret, undefined, undefined, given)],
  ],
  'gordian.restore': [[LIMITS, (given) => gordian.restore(alice, [alice], given)]],
  'gordian.reveal': [[LIMITS, (given) => gordian.reveal(alice, [alice], given)]],
  'gordian.sign': [[KEY_USE, (given) => gordian.sign(alice, keys, given)]],
  'gordian.verify': [
    [[{ required: 'all' }, 'require', { require: true }], (given) => gordian.verify(alice, keys, given)],
  ],
  'mdoc.inspect': [[WITH_LIMITS, (given) => mdoc.inspect(ONE, given)]],
  'mdoc.verify': [
    [[{ transcripts: ONE }, 'transcript', { now: '0' }], (given) => mdoc.verify(ONE, { keys, ...given })],
  ],
  ...Object.fromEntries(
    Object.entries(webauthn).map(([name, call]) => [
      `webauthn.${name}`,
      [[WITH_LIMITS, (given) => call(ONE, given)]],
    ]),
  ),
  'serial.Serial.Bytes': [
    [[{ maxbytes: 1 }, 'maxBytes', { maxBytes: '1' }], (given) => serial.Serial.Bytes(given)],
  ],
  'serial.Serial.Variant': [
    [
      [{ tags: 1 }, 'tag', { property: 1 }],
      (given) => serial.Serial.Variant('a', serial.Type.Object({}), given),
    ],
  ],
  'serial.withOptions': [[WITH_LIMITS, (given) => serial.withOptions(serial.cbor, given)]],
  'server.createApp': [[[{ maxdepth: 2 }, 'maxDepth', { compress: 1 }], (given) => server.createApp(given)]],
  'fastify.cborPlugin': [
    [
      [{ serials: {} }, 'serial', { serial: { tags: false } }],
      (given) => Fastify().register(fastify.cborPlugin, given).ready(),
    ],
  ],
};

/** The functions, classes and methods of an entry point, with the text of their parameters. */
function* signaturesOf(prefix, members) {
  for (const [name, value] of Object.entries(members)) {
    // The formats are an interface for serializers to call, and `Type` is TypeBox's.
    if (value === serial.Type || value?.capabilities !== undefined) continue;
    if (typeof value === 'object' && value !== null) yield* signaturesOf(`${prefix}.${name}`, value);
    if (typeof value !== 'function') continue;
    const text = String(value);
    const isClass = text.startsWith('class');
    yield [`${prefix}.${name}`, (isClass ? /constructor\(.*/ : /\(.*/).exec(text)?.[0] ?? ''];
    const methods = isClass ? Object.entries(Object.getOwnPropertyDescriptors(value.prototype)) : [];
    for (const [method, { value: body }] of methods)
      if (method !== 'constructor')
        yield [`${prefix}.${name}.${method}`, /\(.*/.exec(String(body))?.[0] ?? ''];
  }
}

test('every export that takes options is tried', () => {
  const entries = { codec, cddl, cose, gordian, mdoc, webauthn, serial, server, fastify };
  const found = Object.entries(entries)
    .flatMap(([name, members]) => [...signaturesOf(name, members)])
    .filter(([, parameters]) => /^[^)]*\b(options|limits|given = \{\})/.test(parameters));
  expect(found.map(([name]) => name).sort()).toEqual(Object.keys(CALLS).sort());
});

describe.each(Object.entries(CALLS))('%s', (_name, calls) => {
  const refusalOf = (call, given) =>
    (async () => call(given))().then(
      () => 'accepted',
      ({ code, message }) => `${code}: ${message}`,
    );

  test('refuses an unknown name, with the nearest, and a wrong type', async () => {
    for (const [[misspelled, meant, mistyped], call] of calls) {
      expect(await refusalOf(call, misspelled)).toMatch(
        new RegExp(`^bad-request: .* Did you mean "${meant}"\\?$`),
      );
      expect(await refusalOf(call, mistyped)).toMatch(/^bad-request: .* must be .*, not /);
    }
  });
});

test('what releases took for an option still works', () => {
  const text = (input, options) => Buffer.from(codec.transcode(input, options).bytes).toString();
  expect(text(Buffer.from('1.5'), { from: 'json', to: 'hex', floats: 64 })).toBe('fb3ff8000000000000');
  expect(text(Buffer.from('[1]'), { from: 'json', to: 'ndjson', each: 'true' })).toBe('1\n');
  expect([ONE, ONE].map(codec.decode)).toEqual([1, 1]);
});

test('a refusal never shows a key that is in the wrong place', () => {
  for (const name of ['type', 'now', 'require'])
    expect(() => cose.verify(token, { keys, [name]: secret.k })).toThrow(/^(?!.*AAAA)/);
});

test.each([
  ['pem', ['hex', 'hc1', 'json'], undefined],
  ['decode', ['cose', 'transcode', 'inspect'], undefined],
  ['yaml', ['json', 'diag', 'cbor'], undefined],
  ['bson', ['json'], undefined],
  ['base32', ['base64', 'base45'], undefined],
  ['jsonl', ['json', 'ndjson'], 'ndjson'],
  ['jsno', ['json', 'ndjson'], 'json'],
  ['key', ['keyring', 'keys', 'kid'], 'keys'],
  ['MAX_DEPTH', ['maxItems', 'maxDepth'], 'maxDepth'],
  ['cbor-sequence', ['cbor', 'cbor-seq'], 'cbor-seq'],
])('for %s, the nearest of %j is %s', (given, choices, nearest) => {
  expect(nearestChoice(given, choices)).toBe(nearest);
});
