import { type Limits, resolveLimits } from '../../core/limits.js';
import { checkOptions } from '../../core/options/check.js';
import { ANY, BYTES_OR_STRING, type Declarations } from '../../core/options/declare.js';
import { excerpt } from '../../core/text/escape.js';
import type { KeyInput } from '../../keys/formats/import.js';
import { badRequest, VerificationError } from '../cose/errors.js';
import { OPEN_OPTIONS } from '../cose/options.js';
import { type OpenOptions, VerifyContext } from '../cose/verify/context.js';
import { verifyDevice } from './device.js';
import { verifyElements } from './elements.js';
import { cborOf } from './input.js';
import { verifyIssuer } from './issuer.js';
import { type Document, type Mdoc, parseMdoc } from './parse.js';
import {
  UNCHECKED_ASPECTS,
  type UncheckedAspect,
  type Validity,
  type VerifiedDocument,
  type VerifiedMdoc,
} from './results.js';
import { secondsOf } from './security-object.js';
import { Session } from './session.js';

/** The issuers that are trusted, and the session in which the documents were presented. */
export interface VerifyOptions extends Pick<
  OpenOptions,
  'keys' | 'keyring' | 'anchors' | 'certificates' | 'now'
> {
  /** The SessionTranscript, by itself or under tag 24. With it, every document must prove its device. */
  readonly transcript?: Uint8Array | string | undefined;
  /** The reader's ephemeral private key, which a device's MAC needs. */
  readonly readerKey?: KeyInput | undefined;
  readonly limits?: Partial<Limits> | undefined;
}

const OPTIONS: Declarations<VerifyOptions> = {
  keys: OPEN_OPTIONS.keys,
  keyring: OPEN_OPTIONS.keyring,
  anchors: OPEN_OPTIONS.anchors,
  certificates: OPEN_OPTIONS.certificates,
  now: OPEN_OPTIONS.now,
  limits: OPEN_OPTIONS.limits,
  transcript: BYTES_OR_STRING,
  readerKey: ANY,
};

const STATUS_NAMES = new Map([
  [10, 'general error'],
  [11, 'CBOR decoding error'],
  [12, 'CBOR validation error'],
]);

/** Documents of the standard's second edition, which must not pass unseen beside verified ones. */
const UNSUPPORTED_DOCUMENTS = ['zkDocuments', 'encryptedDocuments'];

/**
 * Verifies a DeviceResponse, a Document or an IssuerSigned (ISO/IEC 18013-5), given as bytes, hex or base64.
 * It throws a `VerificationError` unless every document holds.
 *
 * @example
 * const [licence] = verify(response, { anchors: [rootPem], transcript }).documents;
 * licence.claims['org.iso.18013.5.1'].age_over_18; // true
 */
export function verify(message: Uint8Array | string, options: VerifyOptions): VerifiedMdoc {
  checkOptions(OPTIONS, options);
  const { keys, keyring, anchors, certificates, transcript, readerKey, now = Date.now() / 1000 } = options;
  if (transcript === undefined && readerKey !== undefined)
    throw badRequest('readerKey is of use only with transcript.', '/transcript');
  const limits = resolveLimits(options.limits);
  const session = transcript === undefined ? undefined : new Session(transcript, readerKey, limits);
  // One context serves all documents, so that its bound on signature checks holds for the whole message.
  const context = new VerifyContext({ keys, keyring, anchors, certificates, now });
  const mdoc = parseMdoc(cborOf(message, 'The message'), limits);
  checkResponse(mdoc);
  const { documents, documentErrors } = mdoc;
  return {
    verified: true,
    documents: documents.map((document) => verifyDocument(document, context, now, session)),
    ...(documentErrors.length > 0 && { documentErrors }),
  };
}

function checkResponse({ root, status = 0, documents, documentErrors: [withheld] }: Mdoc): void {
  if (status !== 0)
    throw new VerificationError(
      `The device responded with the status ${status} (${STATUS_NAMES.get(status) ?? 'unknown'}).`,
      '/status',
    );
  const unsupported = UNSUPPORTED_DOCUMENTS.find((name) => (root.optional(name)?.items().length ?? 0) > 0);
  if (unsupported !== undefined)
    throw new VerificationError(
      `The response has ${unsupported}, which cannot be checked.`,
      `/${unsupported}`,
    );
  if (documents.length > 0) return;
  const cause =
    withheld && ` The device withheld ${excerpt(withheld.docType)}, with the code ${withheld.code}.`;
  throw new VerificationError(`The response has no documents.${cause ?? ''}`, '');
}

function verifyDocument(
  document: Document,
  context: VerifyContext,
  now: number,
  session: Session | undefined,
): VerifiedDocument {
  const { issuerAuth, deviceSigned, errors, path } = document;
  const { key, securityObject } = verifyIssuer(issuerAuth, context);
  const { docType, validity, status } = securityObject;
  if (document.docType !== undefined && document.docType !== docType)
    throw new VerificationError(
      `The docType is ${excerpt(document.docType)}, but the issuer signed ${excerpt(docType)}.`,
      `${path}/docType`,
    );
  checkValidity(validity, now, issuerAuth.path);
  const claims = verifyElements(document, securityObject);
  const deviceClaims = session && verifyDevice(document, securityObject, session);
  const hasDeviceElements = [...(deviceSigned?.elements.values() ?? [])].some(({ size }) => size > 0);
  const isUnchecked: Record<UncheckedAspect, boolean> = {
    'device-authentication': deviceClaims === undefined,
    'device-signed-elements': deviceClaims === undefined && hasDeviceElements,
    'certificate-chain': key.trust !== 'chain',
    'certificate-revocation': true,
    'issuer-authority': true,
    'status-list': status !== undefined,
  };
  return {
    docType,
    claims,
    validity,
    device: deviceClaims === undefined ? 'not-checked' : 'verified',
    ...(deviceClaims && hasDeviceElements && { deviceClaims }),
    key,
    ...(status && { status: status.element }),
    notChecked: UNCHECKED_ASPECTS.filter((aspect) => isUnchecked[aspect]),
    ...(errors.length > 0 && { errors }),
  };
}

function checkValidity({ validFrom, validUntil }: Validity, now: number, path: string): void {
  if (now < secondsOf(validFrom))
    throw new VerificationError(`The document is not valid before ${excerpt(validFrom)}.`, path);
  if (Math.floor(now) > secondsOf(validUntil))
    throw new VerificationError(`The document expired at ${excerpt(validUntil)}.`, path);
}
