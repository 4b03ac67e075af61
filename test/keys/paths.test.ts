import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sign, verify } from '../../src/envelope/cose/index.js';
import { PAYLOAD } from '../cose/support.js';
import { CA, DAY, hasOpenssl, newKey, useOpenssl } from './openssl.js';

const { issue, accepts } = useOpenssl();
const now = Math.floor(Date.now() / 1000) + 2 * DAY;

/** True, or the reason to refuse. */
function verdict(chain, anchor) {
  const message = sign(PAYLOAD, { keys: chain[0].key, protected: { x5chain: chain.map(({ pem }) => pem) } });
  try {
    return verify(message, { anchors: [anchor.pem], now }).verified;
  } catch (error) {
    expect(error.code).toBe('verification-failed');
    return error.message;
  }
}

let sharedRoot;

/** Each level is the arguments of `issue` but for the issuer, from the anchor down. */
function build(levels) {
  const chain = [];
  for (const level of levels) {
    const [subject, extensions, options] = level;
    const make = () => issue(subject, chain[0], extensions, options);
    chain.unshift(level === ROOT ? (sharedRoot ??= make()) : make());
  }
  return { chain: chain.slice(0, -1), anchor: chain.at(-1) };
}

const ca = (name, ...extensions) => [name, [CA, ...extensions]];
const leaf = (...extensions) => ['leaf', ['keyUsage=digitalSignature', ...extensions]];
const ROOT = ca('root');
const limited = (name, length) => [name, [`${CA},pathlen:${length}`]];
const rsa = (modulusLength = 2048) => newKey('rsa', { modulusLength });
const pss = (options = {}) => newKey('rsa-pss', { modulusLength: 2048, ...options });
const PSS = ['-sigopt', 'rsa_padding_mode:pss'];
const policies = (...ids) => `certificatePolicies=${ids.join()}`;
const [A, B, ANY] = ['1.2.3.1', '1.2.3.2', '2.5.29.32.0'];
const explicit = (count) => `policyConstraints=critical,requireExplicitPolicy:${count}`;
const under = (constraint, names) => [
  ROOT,
  ca('middle', `nameConstraints=critical,${constraint}`),
  leaf(`subjectAltName=${names}`),
];
const directory = (kind) =>
  ca('middle', `nameConstraints=critical,${kind};dirName:base`, '[base]', 'O=Acme  Inc');

// prettier-ignore
const CASES = [
  ['a plain chain', true, () => [ROOT, ca('middle'), leaf()]],
  ['an expired leaf', 'has expired', () => [ROOT, ['leaf', [], { days: 1 }]]],
  ['an expired intermediate', 'has expired', () => [ROOT, ['middle', [CA], { days: 1 }], leaf()]],
  ['an expired anchor', 'has expired', () => [['root', [CA], { days: 1 }], leaf()]],
  ['a path of the greatest length', true, () => [limited('root', 1), ca('middle'), leaf()]],
  ['a path too long for its anchor', 'longer than', () => [limited('root', 0), ca('middle'), leaf()]],
  ['a path too long for an intermediate', 'longer than', () => [ROOT, limited('upper', 0), limited('lower', 5), leaf()]],
  ['a self-issued certificate under a path length', true, () => [limited('root', 0), ca('root'), leaf()]],
  ['a CA as the leaf under a path length', true, () => [limited('root', 0), ca('leaf')]],
  ['a version 1 root', true, () => [['root'], ca('middle'), leaf()]],
  ['a version 1 intermediate', 'not a CA', () => [ROOT, ['middle'], leaf()]],
  ['a root with only a key usage', true, () => [['root', ['keyUsage=keyCertSign']], leaf()]],
  ['an intermediate with only a key usage', 'not a CA', () => [ROOT, ['middle', ['keyUsage=keyCertSign']], leaf()]],
  ['a root that says it is no CA', 'not a CA', () => [['root', ['basicConstraints=CA:false']], leaf()]],
  ['an issuer without keyCertSign', 'may not sign', () => [ROOT, ca('middle', 'keyUsage=cRLSign'), leaf()]],
  ['an unknown extension', true, () => [ROOT, leaf('1.2.3.4=DER:0500')]],
  ['an unknown critical extension', 'cannot be checked', () => [ROOT, ca('middle', '1.2.3.4=critical,DER:0500'), leaf()]],
  ['a critical extended key usage', true, () => [ROOT, leaf('extendedKeyUsage=critical,codeSigning')]],
  ['SHA-1', 'weak algorithm', () => [ROOT, ['leaf', [], { flags: ['-sha1'] }]]],
  ['SHA-1 on the anchor itself', true, () => [['root', [CA], { flags: ['-sha1'] }], leaf()]],
  ['a short RSA issuer', 'weak key', () => [['root', [CA], { key: rsa(1024) }], leaf()]],
  ['an issuer on a small curve', 'weak key', () => [['root', [CA], { key: newKey('ec', { namedCurve: 'P-192' }) }], leaf()]],
  ['an Ed25519 issuer', true, () => [['root', [CA], { key: newKey('ed25519') }], leaf()]],
  ['a PSS signature', true, () => [['root', [CA], { key: rsa() }], ['leaf', [], { flags: PSS }]]],
  ['a PSS signature with SHA-1', 'weak algorithm', () => [['root', [CA], { key: rsa() }], ['leaf', [], { flags: ['-sha1', ...PSS] }]]],
  ['PSS keys', true, () => [['root', [CA], { key: pss() }], ['leaf', [], { key: pss({ hashAlgorithm: 'sha384' }) }]]],
  ['a required policy that is there', true, () => [ROOT, ca('middle', policies(A), explicit(0)), leaf(policies(A, B))]],
  ['a required policy that is missing', 'explicit policy', () => [ROOT, ca('middle', policies(A), explicit(0)), leaf(policies(B))]],
  ['a policy that is required too late to matter', true, () => [ROOT, ca('middle', explicit(2)), leaf()]],
  ['a policy that is required just in time', 'explicit policy', () => [ROOT, ca('middle', explicit(1)), leaf()]],
  ['a policy that the anchor requires', true, () => [ca('root', explicit(0)), leaf()]],
  ['a mapped policy', true, () => [ROOT, ca('middle', policies(A), explicit(0), `policyMappings=critical,${A}:${B}`), leaf(policies(B))]],
  ['a policy that was mapped away', 'explicit policy', () => [ROOT, ca('middle', policies(A), explicit(0), `policyMappings=${A}:${B}`), leaf(policies(A))]],
  ['an inhibited mapping', 'explicit policy', () => [ROOT, ca('upper', policies(A), `${explicit(0)},inhibitPolicyMapping:0`), ca('lower', policies(A), `policyMappings=${A}:${B}`), leaf(policies(B))]],
  ['a mapping from anyPolicy', 'anyPolicy', () => [ROOT, ca('middle', policies(ANY), `policyMappings=${ANY}:${B}`), leaf(policies(B))]],
  ['anyPolicy', true, () => [ROOT, ca('middle', policies(A), explicit(0)), leaf(policies(ANY))]],
  ['an inhibited anyPolicy', 'explicit policy', () => [ROOT, ca('middle', policies(A), explicit(0), 'inhibitAnyPolicy=critical,0'), leaf(policies(ANY))]],
  ['a permitted domain', true, () => under('permitted;DNS:example.com', 'DNS:a.EXAMPLE.com,DNS:example.com,email:a@example.org')],
  ['a domain that only ends alike', 'do not permit', () => under('permitted;DNS:example.com', 'DNS:example.com,DNS:badexample.com')],
  ['an excluded domain', 'exclude', () => under('permitted;DNS:example.com,excluded;DNS:b.example.com', 'DNS:a.b.example.com')],
  ['a host name as the common name', 'do not permit', () => [ROOT, ca('middle', 'nameConstraints=permitted;DNS:example.com'), ['example.org']]],
  ['name constraints on the anchor', 'do not permit', () => [ca('root', 'nameConstraints=permitted;DNS:example.com'), leaf('subjectAltName=DNS:example.org')]],
  ['a mailbox on a permitted host', true, () => under('permitted;email:example.com', 'email:a@Example.com')],
  ['a mailbox beneath a permitted host', 'do not permit', () => under('permitted;email:example.com', 'email:a@b.example.com')],
  ['a mailbox in a permitted domain', true, () => under('permitted;email:.example.com', 'email:a@b.example.com')],
  ['another mailbox', 'do not permit', () => under('permitted;email:a@example.com', 'email:A@example.com')],
  ['a mailbox in the subject', 'do not permit', () => [ROOT, ca('middle', 'nameConstraints=permitted;email:example.com'), ['/CN=leaf/emailAddress=a@example.org']]],
  ['a permitted URI', true, () => under('permitted;URI:.example.com', 'URI:https://a.example.com:8443/x')],
  ['a URI on another host', 'do not permit', () => under('permitted;URI:example.com', 'URI:https://a.example.com/')],
  ['a URI without a host', 'cannot be checked', () => under('excluded;URI:example.com', 'URI:urn:example:a')],
  ['a permitted address', true, () => under('permitted;IP:192.0.2.0/255.255.255.128', 'IP:192.0.2.127')],
  ['an address in another subnet', 'do not permit', () => under('permitted;IP:192.0.2.0/255.255.255.128', 'IP:192.0.2.128')],
  ['an address of the other family', 'do not permit', () => under('permitted;IP:192.0.2.0/255.255.255.0', 'IP:::ffff:192.0.2.1')],
  ['an excluded IPv6 address', 'exclude', () => under('excluded;IP:2001:db8::/ffff:ffff::', 'IP:2001:db8::1')],
  ['a constraint of an unknown form', true, () => under('permitted;RID:1.2.3', 'DNS:example.com')],
  ['a name of that form', 'cannot be checked', () => under('permitted;RID:1.2.3', 'RID:1.2.3')],
  ['a permitted subject', true, () => [ROOT, directory('permitted'), ['/O=ACME Inc/CN=leaf']]],
  ['another subject', 'do not permit', () => [ROOT, directory('permitted'), ['/O=Acme Inc 2/CN=leaf']]],
  ['an excluded subject', 'exclude', () => [ROOT, directory('excluded'), ['/O=acme inc/CN=leaf']]],
  ['an intermediate outside the constraints', 'do not permit', () => [ROOT, directory('permitted'), ca('lower'), ['/O=Acme Inc/CN=leaf']]],
  ['a self-issued one outside them', true, () => [ROOT, directory('permitted'), ca('middle'), ['/O=Acme Inc/CN=leaf']]],
] as const;

describe.skipIf(!hasOpenssl)('paths are judged as by RFC 5280 and openssl verify', () => {
  test.each(CASES)('%s', (_name, expected, levels) => {
    const { chain, anchor } = build(levels());
    expect(verdict(chain, anchor)).toEqual(expected === true || expect.stringContaining(expected));
    expect(accepts(chain, anchor, now)).toBe(expected === true);
  });

  test('random policies, path lengths and self-issued certificates', () => {
    const count = fc.option(fc.nat(2), { freq: 2 });
    const level = fc.record({
      isSelfIssued: fc.nat(3).map((each) => each === 0),
      asserted: fc.subarray([A, B, ANY], { minLength: 1 }),
      mapping: fc.constantFrom(null, `${A}:${B}`, `${B}:${A}`),
      length: fc.constantFrom(null, null, null, 1, 0),
      mapsAfter: count,
      anyAfter: count,
    });
    const paths = fc.tuple(
      fc.array(level, { minLength: 1, maxLength: 3 }),
      fc.nat(2),
      fc.subarray([A, B, ANY]),
    );
    const seen = new Set();
    for (const [levels, explicitAfter, asserted] of fc.sample(paths, { seed: 5280, numRuns: 30 })) {
      let name = 'root';
      const middles = levels.map((each, index) => [
        each.isSelfIssued ? name : (name = `middle ${index}`),
        [
          each.length === null ? CA : `${CA},pathlen:${each.length}`,
          policies(...each.asserted),
          explicit(explicitAfter) +
            (each.mapsAfter === null ? '' : `,inhibitPolicyMapping:${each.mapsAfter}`),
          each.mapping === null ? '' : `policyMappings=${each.mapping}`,
          each.anyAfter === null ? '' : `inhibitAnyPolicy=${each.anyAfter}`,
        ],
      ]);
      const { chain, anchor } = build([
        ROOT,
        ...middles,
        leaf(asserted.length > 0 ? policies(...asserted) : ''),
      ]);
      const expected = accepts(chain, anchor, now);
      expect(verdict(chain, anchor) === true, JSON.stringify([middles, asserted])).toBe(expected);
      seen.add(expected);
    }
    expect(seen.size).toBe(2);
  });

  test('an intermediate can be the anchor', () => {
    const { chain } = build([ROOT, ca('middle'), leaf()]);
    expect(verdict([chain[0]], chain[1])).toBe(true);
    expect(accepts([chain[0]], chain[1], now)).toBe(true);
  });

  test('a path is found past an expired twin and a cross-certificate', () => {
    const [root, stranger] = [issue('root', undefined, [CA]), issue('stranger', undefined, [CA])];
    const middle = issue('middle', root, [CA]);
    const twins = [
      issue('middle', root, [CA], { key: middle.key, days: 1 }),
      issue('middle', stranger, [CA], { key: middle.key }),
    ];
    const signer = issue('leaf', middle);
    expect(verdict([signer, ...twins, stranger, middle], root)).toBe(true);
    expect(verdict([signer, ...twins, stranger], root)).toContain('does not chain');
  });
});
