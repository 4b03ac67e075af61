import type { Settings } from './settings.js';

export type Example = Partial<Settings> & { readonly input: string };

export const EXAMPLES: Readonly<Record<string, Example>> = {
  'JSON to CBOR': { input: '{"period": 60.0, "id": 9007199254740993}', to: 'annotated' },
  'Tags and embedded CBOR': { input: `{"at": 1(1700000000), "raw": 24(<<[1, h'cafe']>>)}`, to: 'json' },
  'A frame with a header': {
    input: '01 00 00 05  a1 62 72 63 00  ff ff',
    to: 'json',
    skip: '4',
    trailing: 'ignore',
  },
  'Names from a schema': {
    input: 'a3 01 64726f6f66 02 c11a6553f100 03 82 82 01 f94d60 82 02 f94cd0',
    to: 'json',
    schema:
      'reading = {\n  &(sensor: 1) => tstr,\n  &(taken: 2) => time,\n  &(samples: 3) => [* sample],\n}\nsample = [probe: uint, celsius: float]',
  },
  'A signed token': {
    input:
      '0oRDoQEnoFgoowF1Y29hcDovL2FzLmV4YW1wbGUuY29tAmhzZW5zb3ItNwYaZVPxAFhA8Zf5WqQ4uQPXAF4Un4gXNa4Qvfz6trjA6zeNDLig8wxlOxfUXxkbIv-cPLzMkE-T_cNRpEBZwpUR03RsNgwbBg',
    job: 'verify',
    keys: '{"kty":"OKP","crv":"Ed25519","alg":"EdDSA","x":"7GOSRuJXpvoS5KYppl7ujeYzh-1NYc2c7CsqdImQpEI"}',
  },
  'An encrypted message': {
    input:
      'd08343a10101a1054c38b7c7453c1663e0eb1aeb23581cfdf8a2c8d47b40b0c856abf72b77e42f5c503f51ef9c39266494813a',
    job: 'decrypt',
    keys: '{"kty":"oct","k":"b25seSBhbiBleGFtcGxlIQ"}',
  },
  'A COSE message': {
    input: `17([<<{1: 4}>>, {4: 'main'}, <<{"open": true}>>, h'0000000000000000'])`,
    to: 'base64url',
  },
  'A web token': {
    input: `61(17([<<{1: 4}>>, {}, <<{1: "coap://as.example.com", 4: 1900000000}>>, h'0000000000000000']))`,
    to: 'base64url',
  },
  'A passkey registration': {
    input: `{"fmt": "none", "attStmt": {}, "authData": h'\n  bfabc37432958b063360d3ad6461c9c4735ae7f8edd46592a5e0f01452b2e4b5 / site /\n  45 / flags / 00000000 / counter / 00000000000000000000000000000000 / AAGUID /\n  0004 01020304 / id /\n  a4010103272006215820fb613ae76dba3150fac0b5fe68d27482141001a7377081f34d114f8b31d98e15 / key /'}`,
    job: 'key',
  },
  'A passkey sign-in': {
    input: 'bfabc37432958b063360d3ad6461c9c4735ae7f8edd46592a5e0f01452b2e4b5 1d 00000007',
    to: 'hex',
  },
  'A Nitro attestation': {
    input: `[<<{1: -35}>>, {}, <<{"module_id": "i-example", "digest": "SHA384", "timestamp": 1900000000000, "pcrs": {0: h'0000'}, "certificate": h'00', "cabundle": [], "nonce": h'cafe'}>>, h'00']`,
    to: 'base64url',
  },
  'A COSE key': {
    input: `{1: 1, 3: -8, -1: 6, -2: h'fb613ae76dba3150fac0b5fe68d27482141001a7377081f34d114f8b31d98e15'}`,
    to: 'hex',
  },
  'A mobile ID': {
    input: `{"version": "1.0", "status": 0, "documents": [{
  "docType": "org.iso.18013.5.1.mDL",
  "issuerSigned": {
    "nameSpaces": {"org.iso.18013.5.1": [
      24(<<{"digestID": 0, "random": h'00', "elementIdentifier": "age_over_18", "elementValue": true}>>),
      24(<<{"digestID": 1, "random": h'01', "elementIdentifier": "expiry_date", "elementValue": 1004("2035-01-01")}>>)
    ]},
    "issuerAuth": [<<{1: -7}>>, {}, <<24(<<{
      "version": "1.0", "docType": "org.iso.18013.5.1.mDL", "digestAlgorithm": "SHA-256",
      "valueDigests": {"org.iso.18013.5.1": {0: h'00', 1: h'00'}},
      "validityInfo": {
        "signed": 0("2030-01-01T00:00:00Z"),
        "validFrom": 0("2030-01-01T00:00:00Z"),
        "validUntil": 0("2031-01-01T00:00:00Z")
      }
    }>>)>>, h'00']
  }
}]}`,
    to: 'base64url',
  },
  'A QR code': {
    input: 'HC1:NCFOXN*TS0BI$ZDJRHFI9Q/DG G-LC0 K011+HLL$VRQ1:ZH6I1V-2V7J$%25I3KC3X83T47D5A440SCD34',
    to: 'diag',
  },
  'An ML-DSA message': {
    input: `18([<<{1: -48}>>, {4: 'main'}, <<{"open": true}>>, h'00' / a real signature has 2,420 bytes /])`,
    to: 'base64url',
  },
  'A Gordian Envelope': {
    input: 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns',
    job: 'gordian',
  },
  'A CDDL mismatch': {
    input: '{"sensor": "roof", "values": [7, 101]}',
    to: 'hex',
    schema: 'reading = {\n  sensor: tstr,\n  values: [* percent],\n}\npercent = 0..100',
  },
  'Damaged bytes': { input: '83 01 02 64 6162', to: 'diag' },
};
