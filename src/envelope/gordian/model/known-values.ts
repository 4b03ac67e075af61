import { unknownChoice } from '../../../core/options/choices.js';

/** The core registry of BCR-2023-002, as runs of names from a first value. 0 is the unit, whose name is empty. */
const RUNS = {
  0: '',
  1: 'isA id signed note hasRecipient sskrShare controller key dereferenceVia entity name language issuer holder salt date Unknown version hasSecret edits validFrom validUntil position nickname value attestation verifiableAt',
  50: 'attachment vendor conformsTo',
  60: 'allow deny endpoint delegate provenance privateKey service capability provenanceGenerator',
  70: 'All Authorize Sign Encrypt Elide Issue Access',
  80: 'Delegate Verify Update Transfer Elect Burn Revoke',
  100: 'body result error OK Processing sender senderContinuation recipientContinuation content',
  200: 'Seed PrivateKey PublicKey MasterKey',
  300: 'asset Bitcoin Ethereum Tezos',
  400: 'network MainNet TestNet',
  500: 'BIP32Key chainCode DerivationPath parentPath childrenPath parentFingerprint PSBT OutputDescriptor outputDescriptor',
  600: 'Graph SourceTargetGraph ParentChildGraph Digraph AcyclicGraph Multigraph Pseudograph GraphFragment DAG Tree Forest CompoundGraph Hypergraph Dihypergraph',
  700: 'node edge source target parent child Self',
};

const VALUES = new Map(
  Object.entries(RUNS).flatMap(([first, names]) =>
    names.split(' ').map((name, index) => [name, BigInt(Number(first) + index)] as const),
  ),
);
const NAMES = new Map([...VALUES].map(([name, value]) => [value, name]));

/** Its registered name, or its digits. */
export function nameOfKnown(value: bigint): string {
  return NAMES.get(value) ?? String(value);
}

export function knownNamed(name: string): bigint {
  const value = /^\d{1,20}$/.test(name) ? BigInt(name) : VALUES.get(name);
  if (value === undefined) throw unknownChoice('a known value', name, [...VALUES.keys()].slice(1));
  return value;
}
