import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sign, verify } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { useFolders } from '../support/folders.js';
import { JSON_TYPE, useService } from '../support/service.js';
import { describeVectors, readVector } from '../support/vectors.js';
import { certified, changed, flipped, PAYLOAD } from './support.js';

const service = useService();
const cwd = useFolders()({});
const root = certified('Root', undefined, { ca: true });
const issuer = certified('Issuer', root, { ca: true });
const signer = certified('Signer', issuer);
const stranger = certified('Stranger', undefined, { ca: true });
const trust = { anchors: [root.der], now: Date.parse('2030-06-01') / 1000 };
const message = sign(PAYLOAD, { keys: signer.key });
const base64 = (bytes) => Buffer.from(bytes).toString('base64url');

test('certificates beside a message give its chain, in any order', () => {
  for (const given of [
    [signer, issuer],
    [stranger, root, issuer, signer],
  ])
    expect(verify(message, { ...trust, certificates: given.map(({ der }) => der) }).key).toMatchObject({
      subject: 'CN=Signer',
      trust: 'chain',
    });
});

test('they complete an x5chain', () => {
  const withLeaf = sign(PAYLOAD, { keys: signer.key, protected: { x5chain: signer.der } });
  expect(() => verify(withLeaf, trust)).toThrow(/does not chain/);
  expect(verify(withLeaf, { ...trust, certificates: [issuer.der] }).verified).toBe(true);
});

test('they are not trusted', () => {
  const certificates = [signer.der, issuer.der, root.der];
  expect(() => verify(message, { ...trust, certificates, anchors: [stranger.der] })).toThrow(
    /does not chain/,
  );
  expect(() => verify(message, { certificates })).toThrow(/only if anchors are given/);
  expect(() => verify(message, { ...trust, certificates: [signer.der] })).toThrow(/does not chain/);
  expect(() => verify(message, { ...trust, certificates: [PAYLOAD] })).toThrow(/not a certificate/);
  expect(() => verify(message, { ...trust, certificates: Array(65).fill(root.der) })).toThrow(/more than 64/);
});

test('the command line takes them from files', () => {
  for (const { name, der } of [root, issuer, signer]) writeFileSync(join(cwd, name), der);
  const line = `cose verify --anchors Root --certificates Issuer --certificates Signer --now ${trust.now}`;
  const { stdout } = spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...line.split(' ')], {
    cwd,
    input: message,
  });
  expect(JSON.parse(stdout).key.subject).toBe('CN=Signer');
});

describeVectors('AWS Nitro', ['nitro'], () => {
  const read = () => ({
    document: readVector('nitro/attestation.cose'),
    options: { anchors: [readVector('nitro/root.der')], now: 1_736_179_625 },
  });

  test('a document verifies with the root alone', async () => {
    const { document, options } = read();
    const request = { ...options, message: base64(document), anchors: options.anchors.map(base64) };
    const { text } = await service.post('/cose/verify', JSON.stringify(request), JSON_TYPE);
    expect(JSON.parse(text)).toMatchObject({ verified: true, key: { crv: 'P-384', trust: 'chain' } });
  });

  test('it fails later, under another root, without one, and when it is changed', () => {
    const { document, options } = read();
    expect(() => verify(document, { ...options, now: options.now + 86_400 })).toThrow(/expired/);
    expect(() => verify(document, { ...options, anchors: [root.der] })).toThrow(/does not chain/);
    expect(() => verify(document, {})).toThrow(/only if anchors are given/);
    expect(() => verify(changed(document, 3, flipped), options)).toThrow(/does not match/);
    document[document.indexOf('i-0')] ^= 1;
    expect(() => verify(document, options)).toThrow(/does not match/);
  });

  test("a forger's own certificate before the real bundle fails", () => {
    const { document, options } = read();
    const cabundle = Cbor.decode(Cbor.decode(document).at(2).value).get('cabundle');
    const payload = Cbor.from({ module_id: 'x', certificate: stranger.der, cabundle }).encode();
    expect(() => verify(sign(payload, { keys: stranger.key }), { ...options, now: trust.now })).toThrow(
      /does not chain/,
    );
  });
});
