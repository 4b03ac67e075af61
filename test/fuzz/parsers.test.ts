import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import * as cose from '../../src/envelope/cose/index.js';
import * as gordian from '../../src/envelope/gordian/index.js';
import { Cbor, TagwireError, transcode, validate } from '../../src/index.js';
import { mutate, seeded, useNoStackTraces } from './mutate.js';

const INPUTS = Number(process.env.FUZZ_INPUTS ?? 3000);
const SEED = Number(process.env.FUZZ_SEED ?? 8949);
useNoStackTraces();

const texts = (...list) => list.map((text) => Buffer.from(text));
const as =
  (to, from = 'diag') =>
  (input) =>
    Buffer.from(transcode(input, { from, to }).bytes);
const DIAGNOSTIC = texts(
  `{1: [_ -2, 1.5_2, h'0102', (_ "a", "é")], "k": 24(<<[null, simple(99)]>>), [1]: 258([1, 2])}`,
  `[0("2020-01-01T00:00:00Z"), 2(h'010000000000000000'), 4([-2, 27315]), NaN, -0.0, 1e300, 18446744073709551615]`,
  String.raw`[DT'1969-07-21T02:56:16.5Z', IP'192.0.2.0/24', b64'AQI', 0x1.8p1, "\u{1F600}" + "b", /c/ {_ 'x': true}]`,
);
const ITEMS = DIAGNOSTIC.map(as('cbor'));
const JSON_TEXTS = texts(
  String.raw`{"a":[1,-2.5e-7,true,null],"é\n\ud83d\ude00":{"b":123456789012345678901234567890}}`,
  '[0.1,1E400,"",[],{}]',
);
const PRINTED = JSON.parse(readFileSync(new URL('../formats/printed-bytes.json', import.meta.url), 'utf8'));
const DAG_JSON = texts(
  '{"a":[{"/":"bafkqaaa"},{"/":{"bytes":"AQI"}},1.0,-7],"/":{"b":null}}',
  '[{"/":"QmRgutAxd8t7oGkSm4wmeuByG6M51wcTso6cubDdQtuEfL"},{"/":{"bytes":true}}]',
);
const SCHEMAS = texts(
  'a = [* p<int> / b]\np<T> = {? k: T, * tstr => any, + $$s}\n$$s //= (1 ^ => 0..9 // 2 => ~u)\nb = #6.<1..9>(bstr .cbor a) u = [2*3 float16]',
  String.raw`a = {* (int => &g, c => e)} / [+ any] g = (x: 1 .plus 2, y: h'01' .cat "a") c = tstr .regexp "[a-z-[b]]+\\d?" e = uint .bits (0...3)`,
);

const secret = cose.importKey({ kty: 'oct', kid: 'a', k: 'A'.repeat(43) });
const signer = cose.generateKey('EdDSA');
const payload = Buffer.from('Hello');
const MESSAGES = [
  cose.mac(payload, { keys: secret, protected: { contentType: 'text/plain' } }),
  cose.mac(payload, { keys: secret, type: 'mac' }),
  cose.encrypt(payload, { keys: secret }),
  cose.encrypt(payload, { keys: secret, type: 'encrypt' }),
  cose.issueToken({ sub: 'a', aud: ['b'], exp: 4e9 }, { keys: secret }),
  cose.countersign(cose.sign(payload, { keys: signer, type: 'sign' }), { keys: signer }),
].map((message) => Buffer.from(message));

const alice = gordian.withAssertions('Alice', [
  gordian.assertion(gordian.known(1), gordian.wrap(gordian.leaf([1, 2.5]))),
  gordian.assertion('a', 'b'),
]);
const ENVELOPES = [alice, gordian.compress(alice), gordian.elide(alice, [gordian.assertion('a', 'b')])];

const attempt = (run) => {
  try {
    run();
    return true;
  } catch (caught) {
    if (caught instanceof TagwireError) return false;
    throw caught;
  }
};
const convertsTo = (from, targets) => (input, turn) =>
  transcode(input, { from, ...targets[turn % targets.length] });
const toCbor = [{ to: 'cbor' }, { to: 'json' }];

/** For each parser, its seeds and how an input is used. */
const PARSERS = {
  CBOR: [
    ITEMS,
    (input, turn) => {
      const options = [{ to: 'json' }, { to: 'diag' }, { to: 'typed-json' }, { to: 'cbor', profile: 'core' }][
        turn % 6
      ];
      if (options !== undefined) transcode(input, { from: 'cbor', ...options });
      else if (turn % 6 === 4) validate(input, { profile: 'dcbor' });
      else Cbor.decode(input);
    },
  ],
  JSON: [JSON_TEXTS, convertsTo('json', toCbor)],
  'diagnostic notation': [DIAGNOSTIC, convertsTo('diag', toCbor)],
  'typed JSON': [ITEMS.map(as('typed-json', 'cbor')), convertsTo('typed-json', toCbor)],
  hex: [
    texts(...Object.values({ ...PRINTED.hex, ...PRINTED.words }), ...Object.values(PRINTED.repeated)),
    convertsTo('hex', toCbor),
  ],
  bytes: [texts(...Object.values(PRINTED.bytes)), convertsTo('bytes', toCbor)],
  'DAG-JSON': [DAG_JSON, convertsTo('dag-json', [{ to: 'cbor' }, { to: 'dag-json' }])],
  'DAG-CBOR': [DAG_JSON.map(as('cbor', 'dag-json')), convertsTo('cbor', [{ to: 'dag-json' }])],
  CDDL: [SCHEMAS, (input, turn) => new CddlSchema(input).validate(ITEMS[turn % ITEMS.length])],
  COSE: [
    MESSAGES,
    (input, turn) =>
      [cose.inspect, cose.verify, cose.decrypt, cose.verifyToken][turn % 4](
        input,
        turn % 4 === 0 ? {} : { keys: secret },
      ),
  ],
  envelope: [
    ENVELOPES.map((envelope) => Buffer.from(gordian.encode(envelope))),
    (input, turn) => [gordian.notation, gordian.tree, gordian.decompress][turn % 3](gordian.decode(input)),
  ],
  UR: [texts(...ENVELOPES.map(gordian.toUr)), convertsTo('ur', toCbor)],
};

// An input that hangs keeps the test from ending.
test.each(Object.keys(PARSERS))(
  `%s takes ${INPUTS} mutated inputs with only typed errors`,
  { timeout: 3_600_000 },
  (name) => {
    const [seeds, use] = PARSERS[name];
    const random = seeded(SEED);
    const finds = new Map();
    let accepted = 0;
    for (let turn = 0; turn < INPUTS; turn++) {
      const input = mutate(seeds, random);
      try {
        if (attempt(() => use(input, turn))) accepted++;
      } catch (caught) {
        finds.set(String(caught).replace(/\d+/g, 'N'), `turn ${turn}: ${input.toString('hex')}`);
      }
    }
    expect(Object.fromEntries(finds)).toEqual({});
    // Seeds that were all refused would test only the first check.
    expect(accepted).toBeGreaterThan(0);
  },
);
