import { createHash, createPublicKey, sign as signBare, X509Certificate } from 'node:crypto';
import { AsnConvert } from '@peculiar/asn1-schema';
import * as x509 from '@peculiar/asn1-x509';
import { generateKey, importKeys, type Key, type OpenOptions, sign, verify } from 'tagwire/cose';
import { times } from '../data/random.js';
import { atMost, printTable, type Target } from '../report.js';
import { race } from './measure.js';

interface Signer {
  readonly key: Key;
  readonly certificate: X509Certificate;
}

const SIGNERS = 1000;

function selfSigned(index: number): Signer {
  const key = generateKey('ES256');
  const value = new x509.AttributeValue({ utf8String: `Signer ${index}` });
  const name = new x509.Name([
    new x509.RelativeDistinguishedName([new x509.AttributeTypeAndValue({ type: '2.5.4.3', value })]),
  ]);
  const signatureAlgorithm = new x509.AlgorithmIdentifier({ algorithm: '1.2.840.10045.4.3.2' });
  const spki = createPublicKey(key.material).export({ type: 'spki', format: 'der' });
  const tbsCertificate = new x509.TBSCertificate({
    version: x509.Version.v3,
    serialNumber: Uint8Array.of(1).buffer,
    signature: signatureAlgorithm,
    issuer: name,
    subject: name,
    validity: new x509.Validity({ notBefore: new Date(0), notAfter: new Date('2049-01-01') }),
    subjectPublicKeyInfo: AsnConvert.parse(spki, x509.SubjectPublicKeyInfo),
  });
  const signature = signBare('sha256', Buffer.from(AsnConvert.serialize(tbsCertificate)), key.material);
  const whole = new x509.Certificate({
    tbsCertificate,
    signatureAlgorithm,
    signatureValue: new Uint8Array(signature).buffer,
  });
  return { key, certificate: new X509Certificate(Buffer.from(AsnConvert.serialize(whole))) };
}

const digestOf = ({ raw }: X509Certificate): Buffer => createHash('sha256').update(raw).digest();

const HEADERS: Record<string, (certificate: X509Certificate) => Record<string, unknown>> = {
  x5chain: ({ raw }) => ({ x5chain: raw }),
  x5t: (certificate) => ({ x5t: [-16, digestOf(certificate)] }),
  kid: (certificate) => ({ kid: digestOf(certificate).subarray(0, 8) }),
};
const LISTS: Record<string, (pem: string) => OpenOptions> = {
  anchors: (pem) => ({ anchors: [pem] }),
  'imported keys': (pem) => ({ keys: importKeys(pem) }),
};

export function trustListTargets(): Target[] {
  let count = 0;
  const signers = times(SIGNERS, () => selfSigned(count++));
  const { key, certificate } = signers.at(-1)!;
  const rows = Object.entries(LISTS).flatMap(([list, optionsOf]) => {
    const lists = [signers.slice(-1), signers].map((some) =>
      optionsOf(some.map((each) => each.certificate.toString()).join('')),
    );
    return Object.entries(HEADERS).map(([header, headersOf]) => {
      const inputs = [sign(new Uint8Array(256), { keys: key, protected: headersOf(certificate) })];
      const [one, all] = race(
        lists.map((options) => ({ run: (message: Uint8Array) => verify(message, options), inputs })),
      ) as [number, number];
      return [`${list}, by ${header}`, one, all, all / one] as const;
    });
  });
  printTable(
    'Verifying with a trust list',
    ['Case', 'One signer, µs', `${SIGNERS} signers, µs`, 'Ratio'],
    rows,
  );
  return rows.map(([name, , , ratio]) => atMost(`${SIGNERS} ${name}: times the time with one`, ratio, 2));
}
