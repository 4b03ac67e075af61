import { createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import { AsnConvert, OctetString } from '@peculiar/asn1-schema';
import * as x509 from '@peculiar/asn1-x509';
import { exportKey, generateKey, importKey } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';

export const PAYLOAD = new TextEncoder().encode('This is the content.');

/** A JWK that is bound to no algorithm. */
export const looseKey = (alg, options = {}) =>
  JSON.parse(JSON.stringify({ ...exportKey(generateKey(alg, options), 'jwk'), alg: undefined }));
export const publicOf = (key) => exportKey(key, 'jwk', { publicOnly: true });
export const rsaKey = (modulusLength) =>
  exportKey(
    generateKeyPairSync('rsa', {
      modulusLength,
      privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
      publicKeyEncoding: { type: 'spki', format: 'pem' },
    }).privateKey,
    'jwk',
  );

/** A message with one of its items replaced. */
export function changed(message, index, change) {
  const item = Cbor.decode(message);
  return Cbor.array(item.items.with(index, Cbor.from(change(item.at(index)))))
    .withTags(...item.tags)
    .encode();
}

export const flipped = ({ value }) => value.with(-1, value.at(-1) ^ 1);

/** A P-256 key with a certificate, valid in 2030, from `issuer` or else from itself. */
export function certified(
  name,
  issuer?,
  {
    ca = false,
    pathLength = undefined,
    usage = undefined,
    critical = undefined,
    sha1 = false,
    purposes = undefined,
    country = undefined,
    state = undefined,
  } = {},
) {
  const key = looseKey('ES256');
  const attribute = (type, text) =>
    new x509.RelativeDistinguishedName([
      new x509.AttributeTypeAndValue({ type, value: new x509.AttributeValue({ utf8String: text }) }),
    ]);
  const subject = new x509.Name(
    Object.entries({ '2.5.4.6': country, '2.5.4.8': state, '2.5.4.3': name })
      .filter(([, text]) => text !== undefined)
      .map(([type, text]) => attribute(type, text)),
  );
  const extension = (extnID, value) =>
    new x509.Extension({ extnID, critical: true, extnValue: new OctetString(AsnConvert.serialize(value)) });
  const algorithm = new x509.AlgorithmIdentifier({
    algorithm: sha1 ? '1.2.840.10045.4.1' : '1.2.840.10045.4.3.2',
  });
  const tbsCertificate = new x509.TBSCertificate({
    version: x509.Version.v3,
    serialNumber: Uint8Array.of(1).buffer,
    signature: algorithm,
    issuer:
      issuer === undefined ? subject : (issuer.subject ?? new x509.Name([attribute('2.5.4.3', issuer.name)])),
    subject,
    validity: new x509.Validity({ notBefore: new Date('2030-01-01'), notAfter: new Date('2031-01-01') }),
    subjectPublicKeyInfo: AsnConvert.parse(
      createPublicKey(importKey(key).material).export({ type: 'spki', format: 'der' }),
      x509.SubjectPublicKeyInfo,
    ),
    extensions: new x509.Extensions([
      extension(
        x509.id_ce_basicConstraints,
        new x509.BasicConstraints({ cA: ca, pathLenConstraint: pathLength }),
      ),
      ...(usage ? [extension(x509.id_ce_keyUsage, new x509.KeyUsage(x509.KeyUsageFlags[usage]))] : []),
      ...(purposes ? [extension(x509.id_ce_extKeyUsage, new x509.ExtendedKeyUsage(purposes))] : []),
      ...(critical ? [extension(critical, new x509.BasicConstraints())] : []),
    ]),
  });
  const signature = sign(
    sha1 ? 'sha1' : 'sha256',
    Buffer.from(AsnConvert.serialize(tbsCertificate)),
    importKey(issuer?.key ?? key).material,
  );
  const der = AsnConvert.serialize(
    new x509.Certificate({
      tbsCertificate,
      signatureAlgorithm: algorithm,
      signatureValue: new Uint8Array(signature).buffer,
    }),
  );
  return { name, subject, key, der: new Uint8Array(der) };
}
