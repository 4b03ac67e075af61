import type { Source } from '../../core/buffers/source.js';
import { asTagwireError } from '../../core/errors.js';
import { type Limits, limitsIn } from '../../core/limits.js';
import type { CborElement } from '../../element/kinds.js';
import { Header } from '../cose/headers/parameters.js';
import { certificatesIn } from '../cose/verify/trust.js';
import { parseCose } from './cose.js';
import { cborOf } from './input.js';
import { type Document, type MdocType, parseMdoc } from './parse.js';
import type { Validity, VerifiedDocument, VerifiedMdoc } from './results.js';
import { parseSecurityObject } from './security-object.js';

/** The bounds on reading a message. */
export interface InspectOptions {
  readonly limits?: Partial<Limits> | undefined;
}

/** What a document says of itself. None of it has been verified. */
export interface InspectedDocument {
  readonly docType?: string | undefined;
  /** The issuer's elements in their order, repeated ones included. */
  readonly elements: { namespace: string; name: string; value: CborElement }[];
  readonly deviceElements: InspectedDocument['elements'];
  readonly deviceAuth?: 'signature' | 'MAC' | undefined;
  readonly validity?: Validity | undefined;
  readonly digestAlgorithm?: string | undefined;
  /** Where the issuer publishes whether the document is revoked. */
  readonly status?: CborElement | undefined;
  /** The subject of the first certificate in `x5chain`, and that of its issuer. */
  readonly certificate?: { subject?: string | undefined; issuer?: string | undefined } | undefined;
  /** Why `issuerAuth` cannot be read, if that is so. */
  readonly problem?: string | undefined;
  readonly errors: NonNullable<VerifiedDocument['errors']>;
}

/** What a message holds. None of it has been verified. */
export interface InspectedMdoc {
  readonly verified: false;
  readonly type: MdocType;
  /** That of a DeviceResponse, where 0 means success. */
  readonly status?: number | undefined;
  readonly documents: InspectedDocument[];
  readonly documentErrors: NonNullable<VerifiedMdoc['documentErrors']>;
}

/** Parsing a certificate costs far more than its bytes suggest. */
const MAX_SHOWN_CERTIFICATES = 64;

/**
 * Shows a DeviceResponse, a Document or an IssuerSigned, given as bytes, hex or base64, without checking it.
 *
 * @example
 * for (const { name, value } of inspect(response).documents[0].elements) console.log(name, String(value));
 */
export function inspect(message: Uint8Array | string, options?: InspectOptions): InspectedMdoc {
  return showMdoc(cborOf(message, 'The message'), limitsIn(options));
}

export function showMdoc(cbor: Source, limits: Limits): InspectedMdoc {
  const { type, status, documents, documentErrors } = parseMdoc(cbor, limits);
  return { verified: false, type, status, documents: documents.map(showDocument), documentErrors };
}

function showDocument(document: Document, index: number): InspectedDocument {
  const { docType, nameSpaces, deviceSigned, errors } = document;
  const signed = showIssuerAuth(document, index < MAX_SHOWN_CERTIFICATES);
  return {
    ...signed,
    docType: docType ?? signed.docType,
    elements: [...nameSpaces].flatMap(([namespace, items]) =>
      items.map(({ name, value }) => ({ namespace, name, value })),
    ),
    deviceElements: [...(deviceSigned?.elements ?? [])].flatMap(([namespace, values]) =>
      [...values].map(([name, value]) => ({ namespace, name, value })),
    ),
    deviceAuth: deviceSigned && (deviceSigned.proofType === 'mac0' ? 'MAC' : 'signature'),
    errors,
  };
}

function showIssuerAuth({ issuerAuth }: Document, showsCertificate: boolean): Partial<InspectedDocument> {
  try {
    const message = parseCose(issuerAuth, 'sign1');
    const { docType, validity, digestAlgorithm, status } = parseSecurityObject(issuerAuth, message);
    const [leaf] = showsCertificate ? certificatesIn(message, Header.X5Chain) : [];
    const certificate = leaf && { subject: onOneLine(leaf.subject), issuer: onOneLine(leaf.issuer) };
    return { docType, validity, digestAlgorithm, status: status?.element, certificate };
  } catch (caught) {
    return { problem: asTagwireError(caught).message };
  }
}

function onOneLine(name: string | undefined): string | undefined {
  return name?.toWellFormed().replaceAll('\n', ', ');
}
