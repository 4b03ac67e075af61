import type { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { keyName } from '../../core/notation/path.js';
import { Kind } from '../../core/wire/constants.js';
import { Scanner } from '../../core/wire/scanner.js';
import type { CborElement } from '../../element/kinds.js';
import { Field } from './field.js';

// The structures of ISO/IEC 18013-5 section 8.3.2.1.2.2. Nothing here is verified.

export type MdocType = 'DeviceResponse' | 'Document' | 'IssuerSigned';

export interface Mdoc {
  readonly type: MdocType;
  readonly root: Field;
  readonly documents: readonly Document[];
  readonly status: number | undefined;
  readonly documentErrors: { docType: string; code: number }[];
}

export interface Document {
  readonly path: string;
  /** An IssuerSigned by itself has none. */
  readonly docType: string | undefined;
  readonly issuerAuth: Field;
  readonly nameSpaces: ReadonlyMap<string, readonly IssuerSignedItem[]>;
  readonly deviceSigned: DeviceSigned | undefined;
  readonly errors: { namespace: string; name: string; code: number }[];
}

export interface IssuerSignedItem {
  /** With its tag 24. */
  readonly field: Field;
  readonly digestId: bigint;
  readonly name: string;
  readonly value: CborElement;
}

export interface DeviceSigned {
  /** With its tag 24. */
  readonly nameSpaces: Field;
  readonly elements: ReadonlyMap<string, ReadonlyMap<string, CborElement>>;
  readonly proofType: 'sign1' | 'mac0';
  readonly proof: Field;
}

const TELLING_NAMES = ['documents', 'documentErrors', 'version', 'status', 'issuerSigned', 'issuerAuth'];

/** Tells the type by the names of a map's members. Damage after those names does not matter. */
export function typeOfMdoc(cbor: Source, limits: Limits): MdocType | undefined {
  const names = new Set<string>();
  undefinedOnError(() => {
    const scanner = new Scanner(cbor, limits);
    if (scanner.next() !== Kind.Map) return;
    for (let kind = scanner.next(); kind !== Kind.End; kind = scanner.next()) {
      const name = scanner.isKey && kind === Kind.Text ? keyName(cbor, scanner.offset, limits) : undefined;
      if (name !== undefined && TELLING_NAMES.includes(name)) names.add(name);
      while (scanner.depth > 1) scanner.next();
    }
  });
  if (names.has('documents') || names.has('documentErrors')) return 'DeviceResponse';
  if (names.has('issuerSigned')) return 'Document';
  if (names.has('issuerAuth')) return 'IssuerSigned';
  return names.has('version') && names.has('status') ? 'DeviceResponse' : undefined;
}

export function parseMdoc(cbor: Source, limits: Limits): Mdoc {
  const root = Field.read(cbor, 'The message', limits).unwrapped();
  const type = typeOfMdoc(root.source, limits);
  if (type === undefined) throw root.invalid('is not a DeviceResponse, a Document or an IssuerSigned');
  // Another reader could take it for the other type, and so see elements that were not checked.
  if (['documents', 'issuerSigned', 'issuerAuth'].filter((name) => root.as('map').has(name)).length > 1)
    throw root.invalid('has the members of more than one of DeviceResponse, Document and IssuerSigned');
  if (type !== 'DeviceResponse') {
    const document = type === 'Document' ? parseDocument(root) : parseIssuerSigned(root);
    return { type, root, documents: [document], status: undefined, documentErrors: [] };
  }
  checkVersion(root);
  return {
    type,
    root,
    documents: root.optional('documents')?.items().map(parseDocument) ?? [],
    status: root.member('status').integer(),
    documentErrors: (root.optional('documentErrors')?.items() ?? []).flatMap((error) =>
      error.entries().map(([docType, code]) => ({ docType: docType.text(), code: code.integer() })),
    ),
  };
}

/** Minor versions are compatible. */
export function checkVersion(structure: Field): void {
  const version = structure.member('version');
  if (!/^1\.\d+$/.test(version.text())) throw version.invalid('must be 1.0, or a later 1.x');
}

function parseDocument(document: Field): Document {
  const deviceSigned = document.optional('deviceSigned');
  return {
    ...parseIssuerSigned(document.member('issuerSigned')),
    path: document.path,
    docType: document.member('docType').text(),
    deviceSigned: deviceSigned && parseDeviceSigned(deviceSigned),
    errors: (document.optional('errors')?.entries() ?? []).flatMap(([namespace, codes]) =>
      codes
        .entries()
        .map(([name, code]) => ({ namespace: namespace.text(), name: name.text(), code: code.integer() })),
    ),
  };
}

function parseIssuerSigned(issuerSigned: Field): Document {
  // Disclosing nothing is allowed, but elements under a misspelled name must not pass for that.
  const nameSpaces = issuerSigned.optional('nameSpaces');
  const members = issuerSigned.as('map');
  const issuerAuth = issuerSigned.member('issuerAuth');
  if (members.size > 1 && !members.has('nameSpaces')) throw issuerSigned.invalid('has no nameSpaces');
  return {
    path: issuerSigned.path,
    docType: undefined,
    issuerAuth,
    nameSpaces: nameSpaces?.byName((items) => items.items().map(parseItem)) ?? new Map(),
    deviceSigned: undefined,
    errors: [],
  };
}

function parseItem(field: Field): IssuerSignedItem {
  const item = field.embedded();
  return {
    field,
    digestId: item.member('digestID').as('integer').value,
    name: item.member('elementIdentifier').text(),
    value: item.member('elementValue').element,
  };
}

function parseDeviceSigned(deviceSigned: Field): DeviceSigned {
  const nameSpaces = deviceSigned.member('nameSpaces');
  const deviceAuth = deviceSigned.member('deviceAuth');
  const [signature, mac] = [deviceAuth.optional('deviceSignature'), deviceAuth.optional('deviceMac')];
  const proof = signature ?? mac;
  if (proof === undefined || (signature && mac))
    throw deviceAuth.invalid('must have either deviceSignature or deviceMac');
  return {
    nameSpaces,
    elements: nameSpaces.embedded().byName((elements) => elements.byName(({ element }) => element)),
    proofType: signature ? 'sign1' : 'mac0',
    proof,
  };
}
