export interface Example {
  readonly input: string;
  readonly to: string;
  readonly schema?: string;
}

export const EXAMPLES: Readonly<Record<string, Example>> = {
  'JSON to CBOR': { input: '{"period": 60.0, "id": 9007199254740993}', to: 'annotated' },
  'Tags and embedded CBOR': { input: `{"at": 1(1700000000), "raw": 24(<<[1, h'cafe']>>)}`, to: 'json' },
  'A COSE message': {
    input: `17([<<{1: 4}>>, {4: 'main'}, <<{"open": true}>>, h'0000000000000000'])`,
    to: 'base64url',
  },
  'A web token': {
    input: `61(17([<<{1: 4}>>, {}, <<{1: "coap://as.example.com", 4: 1900000000}>>, h'0000000000000000']))`,
    to: 'base64url',
  },
  'A Gordian Envelope': {
    input: 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns',
    to: 'diag',
  },
  'A CDDL mismatch': {
    input: '{"sensor": "roof", "values": [7, 101]}',
    to: 'hex',
    schema: 'reading = {sensor: tstr, values: [* percent]}\npercent = 0..100',
  },
  'Damaged bytes': { input: '83 01 02 64 6162', to: 'diag' },
};
