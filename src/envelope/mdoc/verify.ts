import { type Limits, resolveLimits } from '../../core/limits.js';
import { checkOptions } from '../../core/options/check.js';
import { ANY, BYTES_OR_STRING, type Declarations, STRING } from '../../core/options/declare.js';
import { excerpt } from '../../core/text/escape.js';
import type { KeyInput } from '../../keys/formats/import.js';
import { atOddsWith } from '../../keys/times.js';
import { badRequest, VerificationError } from '../cose/errors.js';
import { OPEN_OPTIONS, TOKEN_OPTIONS } from '../cose/options.js';
import { type OpenOptions, VerifyContext } from '../cose/verify/context.js';
import { verifyDevice } from './device.js';
import { verifyElements } from './elements.js';
import { cborOf } from './input.js';
import { verifyIssuer } from './issuer.js';
import { checkJurisdiction } from './jurisdiction.js';
import { type Document, type Mdoc, parseMdoc } from './parse.js';
import { checkDisclosed, checkElementNames, type Disclosure } from './requested.js';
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
  'keys' | 'keyring' | 'anchors' | 'certificates' | 'crls' | 'purpose' | 'algorithms' | 'now'
> {
  /** The type that every document must have. */
  readonly docType?: string | undefined;
  /** What must be disclosed, each as `namespace/name`. */
  readonly elements?: readonly string[] | undefined;
  /** The seconds by which the dates of a document may be missed. Default 0. */
  readonly leeway?: number | undefined;
  /** The SessionTranscript, by itself or under tag 24. With it, every document must prove its device. */
  readonly transcript?: Uint8Array | string | undefined;
  /** The reader's ephemeral private key, which a device's MAC needs. */
  readonly readerKey?: KeyInput | undefined;
  readonly limits?: Partial<Limits> | undefined;
}

export const MDOC_OPTIONS = {
  keys: OPEN_OPTIONS.keys,
  keyring: OPEN_OPTIONS.keyring,
  anchors: OPEN_OPTIONS.anchors,
  certificates: OPEN_OPTIONS.certificates,
  crls: OPEN_OPTIONS.crls,
  purpose: OPEN_OPTIONS.purpose,
  algorithms: OPEN_OPTIONS.algorithms,
  docType: STRING,
  elements: { type: 'array', items: STRING },
  leeway: TOKEN_OPTIONS.leeway,
  now: OPEN_OPTIONS.now,
  limits: OPEN_OPTIONS.limits,
  transcript: BYTES_OR_STRING,
  readerKey: ANY,
} satisfies Declarations<VerifyOptions>;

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
  checkOptions(MDOC_OPTIONS, options);
  const { transcript, readerKey, elements = [], now = Date.now() / 1000 } = options;
  checkElementNames(elements);
  if (transcript === undefined && readerKey !== undefined)
    throw badRequest('readerKey is of use only with transcript.', '/transcript');
  const limits = resolveLimits(options.limits);
  const session = transcript === undefined ? undefined : new Session(transcript, readerKey, limits);
  const timed = { ...options, now };
  // One context serves all documents, so that its bound on signature checks holds for the whole message.
  const context = new VerifyContext(timed);
  const mdoc = parseMdoc(cborOf(message, 'The message'), limits);
  checkResponse(mdoc);
  const { documents, documentErrors } = mdoc;
  const results = documents.map((document) => verifyDocument(document, context, timed, session));
  checkDisclosed(
    elements,
    results.map(({ disclosure }) => disclosure),
  );
  return {
    verified: true,
    documents: results.map(({ report }) => report),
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
  options: VerifyOptions & { readonly now: number },
  session: Session | undefined,
): { report: VerifiedDocument; disclosure: Disclosure } {
  const { issuerAuth, deviceSigned, errors, path } = document;
  const { key, chain, hasUnknownPurpose, securityObject } = verifyIssuer(issuerAuth, context);
  const { docType, validity, status, digests } = securityObject;
  if (document.docType !== undefined && document.docType !== docType)
    throw new VerificationError(
      `The docType is ${excerpt(document.docType)}, but the issuer signed ${excerpt(docType)}.`,
      `${path}/docType`,
    );
  if (options.docType !== undefined && options.docType !== docType)
    throw new VerificationError(
      `The docType is ${excerpt(docType)}, not ${excerpt(options.docType)}.`,
      `${path}/docType`,
    );
  checkValidity(validity, options, issuerAuth.path);
  const claims = verifyElements(document, securityObject);
  if (chain !== undefined) checkJurisdiction(docType, claims, chain, issuerAuth.path);
  const deviceClaims = session && verifyDevice(document, securityObject, session, options.algorithms);
  const hasDeviceElements = [...(deviceSigned?.elements.values() ?? [])].some(({ size }) => size > 0);
  const isUnchecked: Record<UncheckedAspect, boolean> = {
    'device-authentication': deviceClaims === undefined,
    'device-signed-elements': deviceClaims === undefined && hasDeviceElements,
    'certificate-chain': chain === undefined,
    'certificate-revocation': chain === undefined || chain.doubt !== undefined,
    'certificate-purpose': hasUnknownPurpose,
    'issuer-authority': true,
    'status-list': status !== undefined,
  };
  const report: VerifiedDocument = {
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
  return { report, disclosure: { path, claims, namespaces: [...digests.keys()] } };
}

function checkValidity(
  { signed, validFrom, validUntil }: Validity,
  { now, leeway = 0 }: { readonly now: number; readonly leeway?: number | undefined },
  path: string,
): void {
  const refuse = (problem: string, time: string): never => {
    throw new VerificationError(`The document ${problem} ${excerpt(time)}${atOddsWith(now)}.`, path);
  };
  if (now + leeway < secondsOf(validFrom)) refuse('is not valid before', validFrom);
  if (now + leeway < secondsOf(signed)) refuse('says that it was signed at', signed);
  if (Math.floor(now - leeway) > secondsOf(validUntil)) refuse('expired at', validUntil);
}
