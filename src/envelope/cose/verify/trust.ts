import type { X509Certificate } from 'node:crypto';
import { excerpt } from '../../../core/text/escape.js';
import type { CborElement } from '../../../element/kinds.js';
import type { Key } from '../../../keys/key.js';
import { failure, type Result, success } from '../../../keys/result.js';
import { CertificateList } from '../../../keys/x509/certificate-list.js';
import { certifies, MAX_CERTIFICATES, parseCertificate } from '../../../keys/x509/certificates.js';
import { purposesOf } from '../../../keys/x509/fields.js';
import { type Usage, validatePath } from '../../../keys/x509/path.js';
import { nitroChain } from '../../nitro/chain.js';
import { Header } from '../headers/parameters.js';
import { summaryOf } from '../message/inspect.js';
import { headerOf, type Layer } from '../message/message.js';
import type { KeySummary } from '../message/results.js';
import type { VerifyContext } from './context.js';

/** The key that is trusted, or why none is. */
export type TrustResult = Result<KeySummary>;

/** Every signer of a message may draw on the body's certificates, so they are parsed once. */
const PARSED = new WeakMap<CborElement, readonly (X509Certificate | undefined)[]>();

/** One that cannot be read is undefined. */
export function certificatesIn(layer: Layer, label: Header): readonly (X509Certificate | undefined)[] {
  const value = headerOf(layer, label);
  if (value === undefined) return [];
  if (!PARSED.has(value)) {
    const items = (value.kind === 'array' ? value.items : [value]).slice(0, MAX_CERTIFICATES);
    PARSED.set(
      value,
      items.map((item) => parseCertificate(item.asBytes().value)),
    );
  }
  return PARSED.get(value)!;
}

/** The chain in the payload of a COSE_Sign1 that has no certificate in its headers, as AWS Nitro has it. */
export function chainInPayload(signer: Layer): Uint8Array[] {
  if (signer.kind !== 'sign1' || signer.content === undefined || hasCertificateHeader(signer)) return [];
  return nitroChain(signer.content).slice(0, MAX_CERTIFICATES);
}

/** Whether a layer has `x5chain` or `x5bag`. */
export function hasCertificateHeader(layer: Layer): boolean {
  return [Header.X5Chain, Header.X5Bag].some((label) => headerOf(layer, label) !== undefined);
}

/** One of the caller's keys is trusted as it is, unless it has a certificate and there are anchors. */
export function trustKey(context: VerifyContext, key: Key, usage: Usage, layer?: Layer): TrustResult {
  if (context.trust === undefined) return success(summaryOf(key));
  if (key.certificate === undefined)
    return purposeFor(context, usage) === undefined
      ? success({ ...summaryOf(key), trust: 'key' })
      : failure('its key has no certificate that could list the purpose');
  const certificate = parseCertificate(key.certificate);
  if (certificate === undefined) return failure('its certificate cannot be read');
  if (!certifies(certificate, key.material)) return failure('its certificate is for another key');
  return trustCertificate(context, key, certificate, usage, intermediatesIn(layer));
}

/** There must be anchors. The certificates in the message's body, beside it and in the caller's keys serve as intermediates too. */
export function trustCertificate(
  context: VerifyContext,
  key: Key,
  certificate: X509Certificate,
  usage: Usage,
  intermediates: readonly X509Certificate[],
): TrustResult {
  const trust = context.trust!;
  const inMessage = new CertificateList([...intermediates, ...intermediatesIn(context.message)]);
  const path = validatePath(
    certificate,
    usage,
    [inMessage, context.source.certificates, context.certificates],
    trust,
  );
  if (!path.ok) return path;
  const purpose = purposeFor(context, usage);
  if (purpose !== undefined && !purposesOf(certificate).includes(purpose))
    return failure(`its certificate does not list the purpose ${excerpt(purpose)}`);
  const { anchor, doubt } = path.value;
  const summary: KeySummary = {
    ...summaryOf(key),
    subject: subjectOf(certificate),
    trust: 'chain',
    anchor: {
      subject: subjectOf(anchor),
      thumbprint: anchor.fingerprint256.replaceAll(':', '').toLowerCase(),
    },
    ...(trust.crls.length > 0 && doubt !== undefined && { crlProblem: doubt }),
  };
  context.chains.set(summary, path.value);
  return success(summary);
}

function purposeFor({ options }: VerifyContext, usage: Usage): string | undefined {
  return usage === 'signatures' ? options.purpose : undefined;
}

/** Node has no text for an empty name. */
function subjectOf({ subject }: { readonly subject: string | undefined }): string | undefined {
  return subject?.toWellFormed();
}

function intermediatesIn(layer: Layer | undefined): readonly X509Certificate[] {
  if (layer === undefined) return [];
  return [Header.X5Chain, Header.X5Bag]
    .flatMap((label) => certificatesIn(layer, label))
    .filter((each) => each !== undefined);
}
