import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateKey } from '../../src/envelope/cose/index.js';
import {
  build,
  compress,
  confirm,
  decode,
  decompress,
  decrypt,
  elide,
  encode,
  encrypt,
  notation,
  partsOf,
  prove,
  restore,
  reveal,
  sign,
  toUr,
  verify,
} from '../../src/envelope/gordian/index.js';
import { publicOf } from '../cose/support.js';
import { attempt, hexOf } from '../support/codec.js';
import { assertProperty, OUTCOMES, reach, reachOutcome } from '../support/property.js';

const { description } = fc.letrec((tie) => ({
  description: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.string(), fc.integer(), fc.uint8Array(), fc.record({ known: fc.nat(30) })),
    fc.record({ wrap: tie('description') }),
    tie('assertion'),
    {
      weight: 3,
      arbitrary: fc.record({
        subject: tie('description'),
        assertions: fc.array(tie('assertion'), { maxLength: 3 }),
      }),
    },
  ),
  assertion: fc.record({
    predicate: fc.constantFrom('a', 'b', { known: 'note' }),
    object: tie('description'),
  }),
}));

/** An envelope, and one or more of its parts. */
const withTargets = description
  .map((each) => build(each))
  .chain((envelope) =>
    fc.tuple(fc.constant(envelope), fc.subarray([...partsOf(envelope)], { minLength: 1 })),
  );
const KINDS = ['leaf', 'known', 'node', 'assertion', 'wrapped'];
const reachKinds = (parts) => reach(...[...parts].map(({ kind }) => kind));
const again = (envelope) => decode(encode(envelope));
const same = (a, b) => {
  expect(hexOf(encode(a))).toBe(hexOf(encode(b)));
};
const SECRET = randomBytes(32);

test('an envelope comes back from its bytes and its UR', () => {
  assertProperty(
    KINDS,
    fc.property(withTargets, ([envelope]) => {
      reachKinds(partsOf(envelope));
      same(decode(toUr(again(envelope)).toUpperCase()), envelope);
    }),
  );
});

test.each([
  ['elision', elide, (hidden, envelope) => restore(hidden, [envelope])],
  ['compression', compress, (packed) => decompress(packed)],
  [
    'encryption',
    (envelope, targets) => encrypt(envelope, SECRET, targets),
    (packed) => decrypt(packed, SECRET),
  ],
])('%s keeps the root digest, and can be undone', (_name, obscure, undo) => {
  assertProperty(
    KINDS,
    fc.property(withTargets, ([envelope, targets]) => {
      reachKinds(targets);
      const obscured = again(obscure(envelope, targets));
      const hidden = new Set(targets.map(({ digest }) => digest));
      expect(obscured.digest).toBe(envelope.digest);
      for (const part of partsOf(obscured))
        if (hidden.has(part.digest)) expect(part.kind).toMatch(/elided|compressed|encrypted/);
      same(undo(obscured, envelope), envelope);
    }),
  );
});

test('revealing shows nothing that is not listed, and eliding reaches into compressed parts', () => {
  assertProperty(
    ['elided', 'leaf'],
    fc.property(withTargets, ([envelope, targets]) => {
      const listed = new Set(targets.map(({ digest }) => digest));
      const shown = again(reveal(envelope, targets));
      reachKinds(partsOf(shown));
      expect(shown.digest).toBe(envelope.digest);
      for (const part of partsOf(shown)) expect(part.kind === 'elided' || listed.has(part.digest)).toBe(true);
      same(decompress(elide(compress(envelope), targets)), elide(envelope, targets));
    }),
  );
});

test('a proof shows no leaf, and confirms only under its root', () => {
  assertProperty(
    KINDS,
    fc.property(withTargets, ([envelope, targets]) => {
      reachKinds(targets);
      const proof = again(prove(envelope, targets));
      expect([...partsOf(proof)].filter(({ kind }) => kind === 'leaf' || kind === 'known')).toEqual([]);
      const stranger = build('not in there, for sure');
      expect([
        confirm(proof, envelope, targets),
        confirm(proof, stranger, targets),
        confirm(proof, envelope, [stranger]),
      ]).toEqual([true, false, false]);
    }),
  );
});

test.each(['ES256K', 'Ed25519'])('a signature by an %s key verifies after elision', (alg) => {
  const key = generateKey(alg);
  assertProperty(
    ['leaf', 'assertion'],
    fc.property(withTargets, ([envelope, targets]) => {
      fc.pre(!/'signed'/.test(notation(envelope)));
      reachKinds(targets);
      expect(verify(again(elide(sign(envelope, key), targets)), publicOf(key)).content.digest).toBe(
        envelope.digest,
      );
    }),
    { numRuns: 40 },
  );
});

test('changed bytes are refused, or read as they are', () => {
  assertProperty(
    OUTCOMES,
    fc.property(withTargets, fc.nat(), fc.nat(255), ([envelope], at, byte) => {
      const bytes = encode(envelope);
      bytes[at % bytes.length] = byte;
      const read = attempt(() => encode(decode(bytes)));
      reachOutcome(read !== undefined);
      expect(hexOf(read ?? bytes)).toBe(hexOf(bytes));
    }),
    { numRuns: 1000 },
  );
});
