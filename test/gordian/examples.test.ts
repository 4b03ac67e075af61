import { expect, test } from 'vitest';
import * as gordian from '../../src/envelope/gordian/index.js';
import { Cbor } from '../../src/index.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';

const { assertion, build, decode, encode, known, leaf, notation, tree, withAssertions, wrap } = gordian;
const knows = (name) => assertion('knows', name);
const ALICE = '13941b487c1ddebce827b6ec3f46d982938acdc7e3b6a140db36062d9519dd2f';
const HELLO = '4d303dac9eed63573f6190e9c4191be619e03a7b3c21e9bb3d27ac1a55971e6b';
const fromDiag = (diag) => decode(bytes(read('diag', diag)));

// draft-mcnally-envelope, "Envelope Hierarchy".
test.each([
  [leaf('Alice'), 'd8c8d8c965416c696365', '"Alice"', '13941b48 "Alice"'],
  [gordian.reveal(leaf('Alice'), []), `d8c85820${ALICE}`, 'ELIDED', '13941b48 ELIDED'],
  [
    withAssertions('Alice', [knows('Bob')]),
    'd8c882d8c965416c696365a1d8c9656b6e6f7773d8c963426f62',
    '"Alice" [\n    "knows": "Bob"\n]',
    '8955db5e NODE\n    13941b48 subj "Alice"\n    78d666eb ASSERTION\n        db7dd21c pred "knows"\n        13b74194 obj "Bob"',
  ],
  [
    knows('Bob'),
    'd8c8a1d8c9656b6e6f7773d8c963426f62',
    '"knows": "Bob"',
    '78d666eb ASSERTION\n    db7dd21c pred "knows"\n    13b74194 obj "Bob"',
  ],
  [
    wrap('Alice'),
    'd8c8d8c8d8c965416c696365',
    '{\n    "Alice"\n}',
    '2bc17c65 WRAPPED\n    13941b48 subj "Alice"',
  ],
])("the draft's case %#", (envelope, hex, text, lines) => {
  expect(hexOf(encode(envelope))).toBe(hex);
  expect([notation(decode(bytes(hex))), tree(decode(bytes(hex)))]).toEqual([text, lines]);
});

// The draft's "Computing the Digest Tree", and BCR-2023-003.
test.each([
  [leaf('Hello'), HELLO],
  [gordian.reveal(leaf('Hello'), []), HELLO],
  [knows('Bob'), '78d666eb8f4c0977a0425ab6aa21ea16934a6bc97c6f0c3abaefac951c1714a2'],
  [knows('Carol'), '4012caf2d96bf3962514bcfdcf8dd70c351735dec72c856ec5cdcf2ee35d6a91'],
  [knows('Edward'), '65c3ebc3f056151a6091e738563dab4af8da1778da5a02afcd104560b612ca17'],
  [
    withAssertions('Alice', ['Bob', 'Carol', 'Edward', 'Bob'].map(knows)),
    '6255e3b67ad935caf07b5dce5105d913dcfb82f0392d4d302f6d406e85ab4769',
  ],
  [wrap('Hello'), '743a86a9f411b1441215fbbd3ece3de5206810e8a3dd8239182e123802677bd7'],
  [known('isA'), '2be2d79b306a21ff8e3e6bd3d1c2c6c74ff4a693b1e7ba3a0f40cdfb9ea493f8'],
])('digest %#', (envelope, digest) => {
  expect(envelope.digest).toBe(digest);
});

test('assertions are encoded by digest, and shown by text', () => {
  const alice = withAssertions('Alice', ['Edward', 'Bob', 'Carol'].map(knows));
  expect(notation(alice)).toBe(
    '"Alice" [\n    "knows": "Bob"\n    "knows": "Carol"\n    "knows": "Edward"\n]',
  );
  expect(tree(alice).match(/obj .*/g)).toEqual(['obj "Carol"', 'obj "Edward"', 'obj "Bob"']);
});

test('BCR-2023-003, a known value', () => {
  expect([hexOf(encode(known('isA'))), ...[1, 0, 9999].map((value) => notation(known(value)))]).toEqual([
    'd8c801',
    "'isA'",
    "''",
    "'9999'",
  ]);
});

test('BCR-2023-004, an encrypted envelope', () => {
  const envelope = fromDiag(
    `200(40002([h'dadeecba53db714445c0', h'3cda0648bcb07f0f8b4da2be', h'912a35829bab21219c0e7974f6f8b2cc', h'd99c415820${HELLO}']))`,
  );
  expect([envelope.digest, notation(envelope)]).toEqual([HELLO, 'ENCRYPTED']);
});

test('BCR-2023-005, a compressed envelope with a leaf under tag 24', () => {
  const compressed = read(
    'diag',
    `200(40003([1146116589, 10, h'd8c8d8186548656c6c6f', 40001(h'${HELLO}')]))`,
  );
  expect(hexOf(encode(gordian.compress(fromDiag('200(24("Hello"))'))))).toBe(compressed);
  expect(notation(gordian.decompress(decode(bytes(compressed))))).toBe('"Hello"');
});

// The shapes of BCR-2026-002.
test.each([
  [
    {
      subject: { wrap: { subject: 1, assertions: [{ predicate: 2, object: 3 }] } },
      assertions: [{ predicate: 4, object: 5 }],
    },
    '{|    1 [|        2: 3|    ]|} [|    4: 5|]',
  ],
  [{ predicate: { subject: 1, assertions: [{ predicate: 2, object: 3 }] }, object: 4 }, '1 [|    2: 3|]|: 4'],
  [
    { subject: { predicate: 1, object: 2 }, assertions: [{ predicate: 3, object: { wrap: 4 } }] },
    '{|    1: 2|} [|    3: {|        4|    }|]',
  ],
  [
    {
      subject: null,
      assertions: [
        { predicate: 'a', object: { leaf: [1.5, { b: true }] } },
        { predicate: { known: 'isA' }, object: Uint8Array.of(1) },
      ],
    },
    `null [|    'isA': Bytes(1)|    "a": [1.5, {"b": true}]|]`,
  ],
])('notation %#', (description, text) => {
  expect(notation(build(description))).toBe(text.replaceAll('|', '\n'));
});

test('text cannot break out of its line, or out of a diagram', () => {
  const envelope = leaf('a\n\u001b"<b>');
  expect(notation(envelope)).toBe('"a\\n\\u001b"<b>"');
  expect(gordian.mermaid(envelope)).toContain('0["&quot;a\\n\\u001b&quot;&lt;b&gt;&quot;<br>');
});

test('a diagram has a line for each part', () => {
  expect(gordian.mermaid(knows('Bob')).split('\n').slice(1, 5)).toEqual([
    'graph LR',
    '0(["ASSERTION<br>78d666eb"])',
    '    0 -- pred --> 1["&quot;knows&quot;<br>db7dd21c"]',
    '    0 -- obj --> 2["&quot;Bob&quot;<br>13b74194"]',
  ]);
});

// From the manual and the tests of the reference implementation's command line, bc-envelope-cli-rust.
const PRIVATE_KEYS =
  'ur:crypto-prvkeys/lftansgohdcxdntswmjerdqdoxhnguzsdrhfcmjsfewkhkvezohkeycpasdysrvdgypeoemtgywztansgehdcxisespmvlhflnweksvyfnmhvofysnhyztpyhlftluweaoemenurstreckoybbfroektnncyls';
const PUBLIC_KEYS =
  'ur:crypto-pubkeys/lftanshfhdcxrdhgfsfsfsosrloebgwmfrfhsnlskegsjydecawybniadyzovehncacnlbmdbesstansgrhdcxytgefrmnbzftltcmcnaspaimhftbjehlatjklkhktidrpmjobslewkfretcaetbnwksorlbd';
const KEY_BASE = 'ur:crypto-prvkey-base/gdlfwfdwlphlfsghcphfcsaybekkkbaejksfnynsct';

test.each([PRIVATE_KEYS, KEY_BASE])("the reference's private key signs for its public one %#", (key) => {
  expect(gordian.verify(gordian.sign(leaf('Hello'), key), PUBLIC_KEYS.toUpperCase()).content.digest).toBe(
    HELLO,
  );
});

test('a signature made by the reference verifies', () => {
  const signed = decode(
    'ur:envelope/lftpsoiyfdihjzjzjldmoyaxtpsotansghhdfzyllgzozckekpaawymwqztekphtuygsamincputweetahmtksjkghashhchjsrpjtkncletmsnedkdnlddpnynbldmwjzgmgenytaytbslbcmstneldchjlkotoemwfcyrsfnhpbt',
  );
  expect(gordian.verify(signed, PUBLIC_KEYS)).toMatchObject({
    signers: [{ scheme: 'schnorr' }],
    unsignedAssertions: 0,
  });
  expect(
    failure(() => gordian.verify(signed, 'ur:crypto-prvkey-base/gdcsknhkjkswgtecnslsjtrdfgimfyuykgbzbagdva'))
      .code,
  ).toBe('verification-failed');
});

test('what the reference encrypted is decrypted', () => {
  const envelope = decode(
    'ur:envelope/tansfwlrgrckhletctnsfndpctlygedmgsjogtsatildbaknadjzsbrpmegdjobzioskonnehhgmjnskpdbbgootyagthddatansfphdcxlksojzuyktbykovsecbygebsldeninbdfptkwebtwzdpadglwetbgltnwdmwhlhkfdderlpf',
  );
  const key = 'ur:crypto-key/hdcxndcpaxtllrgtclpasaytgoynadhnssbnlaytyluokelebggokpkkgodyfpchlnwnnehpmtte';
  expect(notation(gordian.decrypt(envelope, key))).toBe('"Hello."');
});

test('leaves are brought into dCBOR', () => {
  expect(
    String(
      leaf(
        new Map([
          ['b', Cbor.float(2)],
          ['a', -0],
        ]),
      ).value,
    ),
  ).toBe('{"a": 0, "b": 2}');
});

// As the reference implementation shows them.
test.each([
  [`40001(h'26d05af5${'00'.repeat(28)}')`, 'Digest(26d05af5)'],
  [`40012(h'7fb90a9d${'00'.repeat(28)}')`, 'ARID(7fb90a9d)'],
  [`40024(h'5f1c3d9e${'00'.repeat(28)}')`, 'XID(5f1c3d9e)'],
])('the leaf %s is shown as %s', (diag, text) => {
  expect(notation(fromDiag(`200(201(${diag}))`))).toBe(text);
});
