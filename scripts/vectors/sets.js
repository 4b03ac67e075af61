// The public sets that the tests read unchanged. Each of `files` maps paths in the repository to paths in the folder.

const LICENCE = [/^LICENSE[\w-]*$/, '$&'];

export const SETS = [
  {
    folder: 'cbor-wg',
    repository: 'cbor-wg/cbor-test-vectors',
    commit: '7e84843b646676a715d4da21c719f263e4c43440',
    files: [LICENCE, [/^tests\/(rfc8949.*\.(cbor|edn))$/, '$1']],
  },
  {
    folder: 'cose-wg',
    repository: 'cose-wg/Examples',
    commit: '53c9d634333bb4f529d78f5980fffa2667ee2c12',
    files: [LICENCE, [/^.+\/.+\.(json|crt|der)$/, '$&']],
  },
  {
    folder: 'edn',
    repository: 'cabo/edn-abnf',
    commit: '9d1045ad444cc79afb4a84b7406b31306881181a',
    files: [[/^tests\/((basic|encoding-indicators|float)\.csv)$/, '$1']],
  },
  {
    folder: 'cde',
    repository: 'cbor-wg/draft-ietf-cbor-cde',
    commit: 'e3be1fb1a2f19f37dd9e67c3b46033744c478b7d',
    files: [[/^example-table-input\.csv$/, '$&']],
  },
  {
    folder: 'json',
    repository: 'nst/JSONTestSuite',
    commit: '1ef36fa01286573e846ac449e8683f8833c5b26a',
    files: [LICENCE, [/^test_parsing\/(y_.*)$/, '$1']],
  },
  {
    folder: 'json-schema',
    repository: 'json-schema-org/JSON-Schema-Test-Suite',
    commit: '44401e0c046704b476ec9d2e2fccdaee618f259d',
    files: [LICENCE, [/^tests\/draft2020-12\/([^/]+)$/, '$1']],
  },
  {
    folder: 'cddl',
    repository: 'anweiss/cddl',
    commit: '79c4ca2aa4bc136769928062062b85464258bf89',
    files: [LICENCE, [/^tests\/fixtures\/cddl\/((byron|coswid|reputon|shelley|socketplug)\.cddl)$/, '$1']],
  },
  {
    folder: 'cddl-protocols/suit',
    repository: 'NordicSemiconductor/zcbor',
    commit: 'd8090a4788a43d206ee9d6d0d5c58b10bcf446c0',
    files: [LICENCE, [/^tests\/cases\/(cose\.cddl|manifest(12|20).*)$/, '$1']],
  },
  {
    folder: 'ipld',
    repository: 'ipld/codec-fixtures',
    commit: 'bf8ab059714b70e03c9ff7f1a49edef7fcdf47c1',
    files: [LICENCE, [/^fixtures\/([^/]+)\/\w+(\.dag-(cbor|json))$/, '$1$2']],
  },
  {
    folder: 'nitro',
    repository: 'yawn/nitro-attest',
    commit: '64558985668fb1b076d234583b57c24e1c245813',
    files: [
      LICENCE,
      [/^tests\/fixtures\/(attestation\.cose)$/, '$1'],
      [/^tests\/fixtures\/0\.der$/, 'root.der'],
    ],
  },
];
