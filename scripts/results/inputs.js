// Fixed inputs. To change one changes what is recorded, so only add to them.
import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';

export const hex = (digits) => Buffer.from(digits, 'hex');

/** By operation, a request and the options that it needs. The keys in them protect nothing. */
export const REQUESTS = JSON.parse(readFileSync('scripts/results/requests.json', 'utf8'));

export const ITEMS = Object.entries({
  integers: '8600171818201b00200000000000013bffffffffffffffff',
  floats: '87f93c00f98000fa47c35000fb3ff199999999999af97c00f97e00fb4045000000000000',
  simple: '85f4f5f6f7f0',
  strings: '846063e282ac43fbefff7f61616162ff',
  'text keys': 'a36162016161820203613180',
  'other keys': 'a3010241ff038101f6',
  indefinite: 'bf61619f0102ffff',
  bignums: '82c249010000000000000000c34101',
  times: '83c074323031332d30332d32315432303a30343a30305ac11a514b67b0c1fb41d452d9ec200000',
  'known tags':
    '85d8207368747470733a2f2f6578616d706c652e636f6dd90102820102d90103a1616101d8454401000200c48221196ab3',
  'other tags': 'd9d9f782d903e801d818428101',
  references: '82d901008263616263d8190082d81c8101d81d00',
  record: 'd9dfff8319e00081616101',
  'wrong tag content': 'c16161',
  'repeated key': 'a201000100',
  'invalid text': '8161ff',
  'cut short': '830102',
  'two items': '81018102',
}).map(([name, digits]) => [name, hex(digits)]);

export const TEXTS = Object.entries({
  json: '{"b":[1,2.0,-0.0,1e300,18446744073709551616],"a":"\\u00e9","n":null}',
  hex: 'a1 04 41 01',
  base64: 'oWFhggEC',
  diag: `{1: h'01', "t": 1000([_ 1.5])}`,
  'not json': '{"a":1,}',
}).map(([name, text]) => [name, Buffer.from(text)]);

export const VALUES = Object.entries({
  numbers: [0, -1, 1.5, 2 ** 53, -0, NaN, 0.1],
  bigints: [5n, 2n ** 60n, -(2n ** 70n)],
  object: { b: 'é', a: [true, null, undefined] },
  bytes: Uint8Array.of(1, 2),
  'typed array': Float32Array.of(1),
  date: new Date(1500),
  'map of text': new Map([['a', 1]]),
  'map of numbers': new Map([[1, 'a']]),
  set: new Set([1]),
  function: [() => 1],
});

/** Authenticator data with a credential whose key is Ed25519 (RFC 8037 appendix A). */
export const AUTHENTICATOR_DATA = hex(
  `${'11'.repeat(32)}4500000102${'00'.repeat(16)}0002fbffa4010103272006215820d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a`,
);
export const ATTESTATION_OBJECT = Buffer.concat([
  hex('a363666d74646e6f6e656761747453746d74a068617574684461746158'),
  Buffer.of(AUTHENTICATOR_DATA.length),
  AUTHENTICATOR_DATA,
]);
