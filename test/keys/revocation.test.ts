import { spawnSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { issueToken, sign, verify, verifyToken } from '../../src/envelope/cose/index.js';
import { createApp } from '../../src/http/index.js';
import { PAYLOAD } from '../cose/support.js';
import { attempt, failure } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { CA, DAY, derOf, hasOpenssl, newKey, useOpenssl } from './openssl.js';

describe.skipIf(!hasOpenssl)('revocation', () => {
  if (!hasOpenssl) return;
  const { issue, revoke, accepts, file } = useOpenssl();
  const makeFolder = useFolders();
  const root = issue('root', undefined, [CA]);
  const middle = issue('middle', root, [CA]);
  const leaf = issue('leaf', middle, ['crlDistributionPoints=URI:http://crl.example/a']);
  const other = issue('other', middle);
  const ofRoot = revoke(root);
  const now = Math.floor(Date.now() / 1000) + 600;

  const signedBy = ([{ key }, ...others], first, payload = PAYLOAD) =>
    sign(payload, { keys: key, protected: { x5chain: [first, ...others].map(({ pem }) => pem) } });
  const message = signedBy([leaf, middle], leaf);
  const check = (crls, anchors = [root]) =>
    verify(message, { anchors: anchors.map(({ pem }) => pem), crls, now });
  const outcomeOf = (report) =>
    report === undefined ? 'refused' : report.notChecked.length === 0 ? 'good' : 'unknown';
  const scoped = (...lines) => ({
    extensions: ['issuingDistributionPoint = critical, @point', '[point]', ...lines],
  });

  test.each([
    ['no one is revoked', 'good', () => [ofRoot, revoke(middle)]],
    ['another is revoked', 'good', () => [ofRoot, revoke(middle, [[other, 'keyCompromise']])]],
    ['the signer is revoked', 'refused', () => [ofRoot, revoke(middle, [other, leaf])]],
    ['the signer is on hold', 'refused', () => [ofRoot, revoke(middle, [[leaf, 'certificateHold']])]],
    [
      'a hold was lifted',
      'good',
      () => [ofRoot, revoke(middle, [[leaf, 'certificateHold']]), revoke(middle, [], { from: -60 })],
    ],
    [
      'a hold is newer',
      'refused',
      () => [ofRoot, revoke(middle), revoke(middle, [[leaf, 'certificateHold']], { from: -60 })],
    ],
    ['the intermediate is revoked', 'refused', () => [revoke(root, [middle]), revoke(middle)]],
    ['the root has revoked itself', 'refused', () => [revoke(root, [root]), revoke(middle)]],
    ['another issuer lists the same number', 'good', () => [revoke(root, [leaf]), revoke(middle)]],
    ['the root has no list', 'unknown', () => [revoke(middle)]],
    ['the intermediate has no list', 'unknown', () => [ofRoot]],
    ['a list is stale', 'unknown', () => [ofRoot, revoke(middle, [], { to: -60 })]],
    ['a stale list has the signer', 'refused', () => [ofRoot, revoke(middle, [leaf], { to: -60 })]],
    [
      'a stale list is beside a current one',
      'good',
      () => [ofRoot, revoke(middle, [], { to: -60 }), revoke(middle)],
    ],
    [
      'a list is from the future',
      'unknown',
      () => [ofRoot, revoke(middle, [leaf], { from: DAY, to: 2 * DAY })],
    ],
    ['a namesake signed the list', 'unknown', () => [ofRoot, revoke(issue('middle', root, [CA]), [leaf])]],
    [
      'an extension is not understood',
      'unknown',
      () => [ofRoot, revoke(middle, [], { extensions: ['1.2.3.4 = critical,ASN1:NULL'] })],
    ],
    [
      'such an extension is not critical',
      'good',
      () => [ofRoot, revoke(middle, [], { extensions: ['1.2.3.4 = ASN1:NULL'] })],
    ],
    [
      'the list is for its place',
      'good',
      () => [ofRoot, revoke(middle, [], scoped('fullname = URI:http://crl.example/a'))],
    ],
    [
      'the list is for another place',
      'unknown',
      () => [ofRoot, revoke(middle, [], scoped('fullname = URI:http://crl.example/b'))],
    ],
    [
      'each list is for its kind',
      'good',
      () => [revoke(root, [], scoped('onlyCA = TRUE')), revoke(middle, [], scoped('onlyuser = TRUE'))],
    ],
    ['the list is for authorities', 'unknown', () => [ofRoot, revoke(middle, [], scoped('onlyCA = TRUE'))]],
    [
      "the root's list is for users",
      'unknown',
      () => [revoke(root, [], scoped('onlyuser = TRUE')), revoke(middle)],
    ],
    [
      'the list is for some reasons',
      'unknown',
      () => [ofRoot, revoke(middle, [], scoped('onlysomereasons = keyCompromise'))],
    ],
  ])('if %s, the outcome is %s, and openssl agrees', (_name, outcome, make) => {
    const crls = make();
    expect(outcomeOf(attempt(() => check(crls)))).toBe(outcome);
    expect(accepts([leaf, middle], root, now, crls)).toBe(outcome === 'good');
  });

  test.each([
    ['RSA', () => newKey('rsa', { modulusLength: 2048 }), [], 'good'],
    ['RSA-PSS', () => newKey('rsa', { modulusLength: 2048 }), ['-sigopt', 'rsa_padding_mode:pss'], 'good'],
    ['Ed25519', () => newKey('ed25519', {}), [], 'good'],
    ['P-384 with SHA-512', () => newKey('ec', { namedCurve: 'P-384' }), ['-md', 'sha512'], 'good'],
    ['SHA-1', newKey, ['-md', 'sha1'], 'unknown'],
  ])('a list that is signed with %s', (_name, makeKey, flags, outcome) => {
    const authority = issue('authority', undefined, [CA], { key: makeKey() });
    const signer = issue('signer', authority);
    const options = { anchors: authority.pem, crls: derOf(revoke(authority, [], { flags })), now };
    expect(outcomeOf(verify(signedBy([signer], signer), options))).toBe(outcome);
  });

  // RFC 5280 section 5.2.4. Here `openssl verify` is no guide: by default it takes a delta for a whole list.
  test('a delta can revoke, but clears no one', () => {
    const delta = { extensions: ['2.5.29.27 = critical,ASN1:INTEGER:1'] };
    expect(outcomeOf(check([ofRoot, revoke(middle, [], delta)]))).toBe('unknown');
    expect(() => check([ofRoot, revoke(middle), revoke(middle, [leaf], delta)])).toThrow(/revoked/);
  });

  test('a key that may not sign lists clears no one', () => {
    const authority = issue('authority', undefined, [CA, 'keyUsage=keyCertSign']);
    const signer = issue('signer', authority);
    const { key } = verify(signedBy([signer], signer), {
      anchors: authority.pem,
      crls: revoke(authority),
      now,
    });
    expect(key.crlProblem).toMatch(/may not sign CRLs/);
  });

  test('an anchor is revoked by the anchor above it, and needs no list itself', () => {
    expect(check([revoke(middle)], [middle]).notChecked).toEqual([]);
    expect(failure(() => check([revoke(root, [middle])], [middle, root])).message).toMatch(
      /"CN=middle" was revoked at 20/,
    );
    expect(failure(() => check([revoke(middle, [leaf])], [leaf, root])).message).toMatch(
      /"CN=leaf" was revoked/,
    );
    expect(check([ofRoot], [leaf]).notChecked).toEqual(['certificate-revocation']);
  });

  test('the report names the anchor, and says why a list did not count', () => {
    const thumbprint = createHash('sha256').update(new X509Certificate(root.pem).raw).digest('hex');
    expect(check(undefined)).toMatchObject({
      key: { anchor: { subject: 'CN=root', thumbprint } },
      notChecked: ['certificate-revocation'],
    });
    expect(check([ofRoot, revoke(middle, [], { to: -60 })]).key.crlProblem).toMatch(
      /^The CRL of "CN=middle" expired at 20/,
    );
  });

  test('a token is checked too', () => {
    const token = issueToken({}, { keys: leaf.key, protected: { x5chain: leaf.pem } });
    const options = { anchors: middle.pem, now };
    expect(verifyToken(token, { ...options, crls: revoke(middle) }).notChecked).toEqual([]);
    expect(() => verifyToken(token, { ...options, crls: revoke(middle, [leaf]) })).toThrow(/revoked/);
  });

  test('lists without anchors, and what is no list, are refused', () => {
    expect(failure(() => verify(message, { keys: leaf.pem, crls: ofRoot })).code).toBe('bad-request');
    for (const wrong of [root.pem, derOf(ofRoot).subarray(0, -1), ''])
      expect(failure(() => check([wrong])).message).toBe('An entry of crls is not a CRL that can be read.');
  });

  test('bytes that a caller changes are read again', () => {
    const der = derOf(revoke(middle));
    expect(outcomeOf(check([der], [middle]))).toBe('good');
    der[der.length - 1] ^= 1;
    expect(outcomeOf(check([der], [middle]))).toBe('unknown');
  });

  test('the command takes files of lists', () => {
    const flags = [
      '--anchors',
      root.path,
      '--crls',
      file(ofRoot),
      '--crls',
      file(derOf(revoke(middle, [leaf]))),
    ];
    const { status, stderr } = spawnSync(
      process.execPath,
      [resolve('dist/cli/main.js'), 'cose', 'verify', ...flags],
      { input: message },
    );
    expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/was revoked/)]);
  });

  describe('a service with anchors of its own', () => {
    async function start(settings) {
      const logs = [];
      const app = await createApp(settings, { write: (line) => logs.push(line) });
      onTestFinished(() => app.close());
      const post = async (body, url = '/cose/verify?input=raw', type = 'application/cbor') => {
        const response = await app.inject({ method: 'POST', url, body, headers: { 'content-type': type } });
        return { status: response.statusCode, ...response.json() };
      };
      const ask = (members, url = '/cose/verify', type = 'application/json') =>
        post(JSON.stringify({ message: Buffer.from(message).toString('base64url'), ...members }), url, type);
      return { app, logs, post: (bytes) => post(Buffer.from(bytes)), ask };
    }
    const forJob = signedBy([leaf, middle], leaf, new Uint8Array(10_000));

    test('uses them and its lists, also in a job, and reloads them whole or not at all', async () => {
      const anchors = makeFolder({ 'root.pem': root.pem + ofRoot, 'notes.txt': 'Not read.' });
      const crls = makeFolder({ 'middle.crl': derOf(revoke(middle)) });
      const { app, logs, post } = await start({ anchors, crls });
      const outcomes = async () =>
        [await post(message), await post(forJob)].map(({ status, notChecked }) => notChecked ?? status);
      expect(await outcomes()).toEqual([[], []]);

      writeFileSync(join(crls, 'middle.crl'), revoke(middle, [leaf]));
      writeFileSync(join(anchors, 'broken.der'), derOf(root.pem).subarray(0, 99));
      expect(app.reload()).toBe(false);
      expect(logs.at(-1)).toContain(join(anchors, 'broken.der'));
      expect(await outcomes()).toEqual([[], []]);

      rmSync(join(anchors, 'broken.der'));
      expect(app.reload()).toBe(true);
      expect(await outcomes()).toEqual([422, 422]);
    });

    test.each([
      ['anchors', { 'a.pem': root.pem.slice(0, 99) }, /^anchors: .*a\.pem: A PEM block is cut short/],
      ['anchors', { 'a.pem': root.pem + root.key }, /a\.pem: Block 2 is not a certificate/],
      ['anchors', { 'a.crl': ofRoot }, /It holds no certificate/],
      ['crls', { 'a.crl': derOf(ofRoot).subarray(1) }, /^crls: .*a\.crl: It is not a CRL/],
      ['crls', { 'a.pem': root.pem }, /It holds no CRL/],
    ])('does not start with wrong %s', (setting, files, expected) =>
      expect(createApp({ [setting]: makeFolder(files) })).rejects.toThrow(expected),
    );

    test('does not trust a certificate among its lists', async () => {
      const crls = makeFolder({ 'root.crl': ofRoot });
      copyFileSync(root.path, join(crls, 'root.pem'));
      const { post } = await start({ anchors: issue('stranger', undefined, [CA]).path, crls });
      expect((await post(message)).status).toBe(422);
    });

    test("lets a request's keys or anchors replace them, but not its lists", async () => {
      const { ask } = await start({ anchors: root.path, crls: file(revoke(middle, [other])) });
      expect((await ask({ keys: other.pem })).status).toBe(422);
      expect((await ask({ anchors: [other.pem] })).status).toBe(422);
      expect((await ask({ crls: [ofRoot] })).notChecked).toEqual([]);
      const revoked = Buffer.from(signedBy([other, middle], other)).toString('base64url');
      expect((await ask({ message: revoked, anchors: [root.pem], crls: [revoke(middle)] })).detail).toMatch(
        /revoked/,
      );
    });

    test('trusts its keyring beside them', async () => {
      const key = newKey();
      const { post } = await start({
        anchors: root.path,
        keys: file(issue('unused', undefined, [], { key }).pem + leaf.pem),
      });
      expect((await post(message)).key.trust).toBe('chain');
      expect((await post(sign(PAYLOAD, { keys: key }))).detail).toMatch(/does not chain/);
    });

    test("takes a stranger's request for what it may be", async () => {
      const { ask } = await start({ anchors: other.path });
      expect((await ask({ anchors: [root.pem] }, '/cose/verify', 'text/plain')).status).toBe(400);
      expect((await ask({ anchors: [root.pem] })).status).toBe(200);
    });

    test('can refuse all trust from requests', async () => {
      const { ask } = await start({ anchors: root.path, requestTrust: false });
      expect((await ask({})).status).toBe(200);
      for (const route of ['/cose/verify', '/cose/decrypt', '/cwt/verify', '/mdoc/verify?input=request'])
        for (const members of [
          { keys: leaf.pem },
          { anchors: [root.pem] },
          { anchors: [root.pem.repeat(20)] },
        ])
          expect(await ask(members, route)).toMatchObject({
            status: 400,
            path: `/${Object.keys(members)[0]}`,
          });
      expect(
        (await ask({ message: undefined, envelope: '2MjYyQE', key: leaf.pem }, '/gordian/verify')).path,
      ).toBe('/key');
    });
  });
});
