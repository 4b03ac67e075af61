import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { transcode } from '../../src/index.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';
import { validateDiag } from './support.js';

const hash = (size) => `h'${'00'.repeat(size)}'`;

/** Checks that it converts back to the same bytes. */
function exactJsonOf(schema, cbor) {
  const options = { exact: true, names: 'all' };
  const { bytes } = schema.transcode(cbor, { from: 'cbor', to: 'json', ...options });
  const back = schema.transcode(bytes, { from: 'json', to: 'cbor', ...options }).bytes;
  expect(Buffer.from(back).toString('hex')).toBe(Buffer.from(cbor).toString('hex'));
  return JSON.parse(Buffer.from(bytes).toString());
}

/** A matching instance, and changes to it with the path that each breaks. */
const CASES = {
  byron: [
    'block',
    `[0, [[1, ${hash(32)}, ${hash(32)}, [7, [8]], [{}]], [${hash(28)}], [{1: 2}]]]`,
    [
      [`[${hash(28)}]`, '[]', '/1/1'],
      [`[${hash(28)}`, `[${hash(27)}`, '/1/1/0'],
      ['[8]', '[-8]', '/1/0/3/1/0'],
      ['[0,', '[2,', '/0'],
    ],
  ],
  coswid: [
    'concise-swid-tag',
    '{0: "id", 12: 1, 1: "name", "x": [1, 2], 2: {31: "Example", 33: [1, 2]}, 6: {17: {24: "a.txt", 20: 5}}}',
    [
      ['12: 1, ', '', ''],
      ['31: "Example"', '31: 5', '/2/31'],
      ['"x": [1, 2]', '"x": [1]', '/x'],
      ['24: "a.txt", ', '', '/6/17'],
    ],
  ],
  reputon: [
    'reputation-object',
    '{"application": "a", "reputons": [{"rater": "r", "assertion": "s", "rated": "d", "rating": 0.5, "more": []}]}',
    [
      ['0.5', '0.1', '/reputons/0/rating'],
      ['"rated": "d", ', '', '/reputons/0'],
      ['"more"', '1', '/reputons/0/1'],
    ],
  ],
  shelley: [
    'transaction',
    `[{0: [[${hash(32)}, 0]], 1: [], 2: 10, 3: 20, 4: [[2, [1, ${hash(8)}], ${hash(28)}]]}, {1: [[3, 1, []]]}, {5: {"a": [1]}}]`,
    [
      ['2: 10', '2: -1', '/0/2'],
      ['[[2, [1', '[[2, [2', '/0/4/0/1/0'],
      ['[3, 1, []]', '[3, []]', '/1/1/0/1'],
      ['[1]}', '[1.0]}', '/2/5/a/0'],
    ],
  ],
  socketplug: [
    'PersonalData',
    '{"shoesize": 40, "firstName": "A", "favorite-salsa": "verde"}',
    [
      ['40', '"40"', '/shoesize'],
      ['firstName', 'first', '/first'],
      ['"A"', 'null', '/firstName'],
    ],
  ],
};

/** The structures of RFC 9052, in short. */
const COSE = `
message = #6.98(sign) / #6.18(sign1) / #6.96(encrypt) / #6.16(encrypt0) / #6.97(mac) / #6.17(mac0)
  / sign / sign1 / encrypt / encrypt0 / mac / mac0
sign = [body, [+ [headers, bstr]]]
sign1 = [body, bstr]
encrypt = [body, [+ recipient]]
encrypt0 = [body]
mac = [body, bstr, [+ recipient]]
mac0 = [body, bstr]
recipient = [body, ? [+ recipient]]
body = (headers, bstr / nil)
headers = (bstr .cbor header-map / bstr .size 0, header-map)
header-map = {? 1 => int / tstr, ? 2 => [+ label], ? 3 => tstr / int, ? 4 => bstr, ? (5 => bstr // 6 => bstr), * label => any}
label = int / tstr`;

describeVectors('published schemas', ['cddl', 'cose-wg'], () => {
  test.each(listVectors('cddl', '.cddl'))('%s', (file) => {
    const [rule, instance, changes] = CASES[/(\w+)\.cddl/.exec(file)[1]];
    const errorsOf = (text) =>
      validateDiag(readVector(file), text, { rule }).errors.map(({ code, path }) => [code, path]);
    expect(errorsOf(instance)).toEqual([]);
    for (const [from, to, path] of changes)
      expect(errorsOf(instance.replace(from, to))).toEqual([['schema-mismatch', path]]);
  });

  test("COSE's examples match its grammar", () => {
    const schema = new CddlSchema(COSE);
    const messages = listVectors('cose-wg', '.json')
      .map((file) => JSON.parse(readVector(file).toString()))
      .filter(({ fail, output }) => fail !== true && output?.cbor !== undefined)
      .map(({ output }) => Buffer.from(output.cbor, 'hex'));
    expect(messages.length).toBeGreaterThan(260);
    expect(messages.flatMap((message) => schema.validate(message).errors)).toEqual([]);
    expect(validateDiag(COSE, `18([<<1>>, {}, h'', h''])`).errors[0].path).toBe('/0');
  });
});

/** The files and the rule for each example. The first pattern that fits counts. */
const PROTOCOLS = [
  [/corim/, ['corim/comid']],
  [/cmw/, ['cmw/cmw']],
  [/valid_(cwt|deb)/, ['eat/eat-CBOR_TOKEN']],
  [/eat/, ['eat/eat-CBOR_PAYLOAD']],
  [/manifest12/, ['suit/manifest12'], 'SUIT_Envelope'],
  [/manifest20/, ['suit/manifest20', 'suit/cose'], 'SUIT_Envelope_Tagged'],
];
/** Their schemas allow text in the place of a byte string, or leave a claim open. */
const LOSSY = ['cmw-example-2.diag', 'cmw-example-3.diag', 'submods.diag', 'valid_key_store.diag'];
const FORMATS = { diag: 'diag', json: 'json', cborhex: 'hex' };

describeVectors('published protocols', ['cddl-protocols/modules'], () => {
  const modules = Object.fromEntries(
    listVectors('cddl-protocols/modules', '.cddl').map((file) => [basename(file, '.cddl'), readVector(file)]),
  );
  const examples = Object.entries(FORMATS).flatMap(([extension, from]) =>
    listVectors('cddl-protocols', `.${extension}`).map((file) => [file, from]),
  );

  function schemaFor(file) {
    const [, names, rule] = PROTOCOLS.find(([pattern]) => pattern.test(file));
    const files = names.map((name) => ({ name, text: readVector(`cddl-protocols/${name}.cddl`) }));
    return new CddlSchema(files, { modules, rule });
  }

  test.each(examples)('%s matches its schema', (file, from) => {
    const schema = schemaFor(file);
    expect(schema.validate(readVector(file), { from }).errors).toEqual([]);
    expect(schema.validate(Uint8Array.of(0xf7)).valid).toBe(false);
  });

  test.each(examples)('%s comes back from named JSON, or reports its loss', (file, from) => {
    const schema = schemaFor(file);
    const cbor = transcode(readVector(file), { from, to: 'cbor' }).bytes;
    const { bytes, losses } = schema.transcode(cbor, { from: 'cbor', to: 'json' });
    const back = schema.transcode(bytes, { from: 'json', to: 'cbor' }).bytes;
    const isLossy = LOSSY.includes(basename(file));
    expect([losses.length > 0, Buffer.compare(back, cbor) !== 0]).toEqual([isLossy, isLossy]);
    expect(schema.validate(back).errors).toEqual([]);
  });

  test.each(examples)('%s comes back from exact JSON with all names', (file, from) => {
    exactJsonOf(schemaFor(file), transcode(readVector(file), { from, to: 'cbor' }).bytes);
  });
});

describeVectors('Cardano', ['cardano'], () => {
  const schema = new CddlSchema(readVector('cardano/conway.cddl'), { rule: 'transaction' });

  test.each(listVectors('cardano', '.tx'))('%s comes back from exact JSON with all names', (file) => {
    const cbor = Buffer.from(readVector(file).toString().trim(), 'hex');
    const fee = transcode(cbor, { from: 'cbor', to: 'json', at: '/0/2' });
    expect(exactJsonOf(schema, cbor).transaction_body.fee).toBe(Number(Buffer.from(fee.bytes).toString()));
  });
});

describeVectors('EDHOC', ['cddl-rfcs'], () => {
  test('message_1 is a sequence', () => {
    const schema = new CddlSchema(readVector('cddl-rfcs/rfc9528.cddl'), { rule: 'message_1' });
    const key = Buffer.alloc(32, 7);
    const message = Buffer.from(`03 820602 5820${key.toString('hex')} 37`.replaceAll(' ', ''), 'hex');
    expect(exactJsonOf(schema, message)).toEqual({
      METHOD: 3,
      SUITES_I: [6, 2],
      G_X: key.toString('base64url'),
      C_I: -24,
    });
  });
});
