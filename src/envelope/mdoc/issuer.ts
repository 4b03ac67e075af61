import type { X509Certificate } from 'node:crypto';
import { isSignature } from '../../keys/algorithms/signature.js';
import { checkKey } from '../../keys/fitness.js';
import type { Key } from '../../keys/key.js';
import { timeText } from '../../keys/times.js';
import { keyIn, parseCertificate, validityOf } from '../../keys/x509/certificates.js';
import type { Chain } from '../../keys/x509/path.js';
import { requireSuccess, VerificationError } from '../cose/errors.js';
import { Header } from '../cose/headers/parameters.js';
import type { Message } from '../cose/message/message.js';
import type { KeySummary } from '../cose/message/results.js';
import { toBeSigned } from '../cose/message/structures.js';
import type { VerifyContext } from '../cose/verify/context.js';
import { hintsOf } from '../cose/verify/signer-hints.js';
import { certificatesIn, trustCertificate } from '../cose/verify/trust.js';
import { openMessage } from '../cose/verify/verify.js';
import { parseCose } from './cose.js';
import { checkCose } from './errors.js';
import type { Field } from './field.js';
import { parseSecurityObject, secondsOf, type SecurityObject } from './security-object.js';
import { isForDocuments } from './signer-purpose.js';

export interface Issuer {
  readonly key: KeySummary;
  /** Undefined if the key is trusted directly. */
  readonly chain: Chain | undefined;
  /** Set if its certificate lists a purpose that may or may not be to sign documents. */
  readonly hasUnknownPurpose: boolean;
  readonly securityObject: SecurityObject;
}

/** Checks the issuer's signature and certificate, and gives what it signed. */
export function verifyIssuer(issuerAuth: Field, context: VerifyContext): Issuer {
  const message = parseCose(issuerAuth, 'sign1', context.trust !== undefined);
  const { key } = checkCose("The issuer's signature", issuerAuth.path, () => openMessage(message, context));
  const securityObject = parseSecurityObject(issuerAuth, message);
  const chain = context.chains.get(key);
  if (chain === undefined) return { key, chain, hasUnknownPurpose: false, securityObject };
  const certificates = signerCertificates(message, chain, context);
  const problems = certificates.map((each) => findProblem(each, securityObject.validity.signed, context));
  const certificate = certificates[problems.indexOf(undefined)];
  if (certificate === undefined)
    throw new VerificationError(
      `The issuer's certificate ${problems[0] ?? 'is neither in x5chain nor in keys or certificates'}.`,
      issuerAuth.path,
    );
  return { key, chain, hasUnknownPurpose: maySign(certificate, context) === undefined, securityObject };
}

/** Anyone can change an unprotected x5chain, so the caller's own certificates for the signer come before it. */
function signerCertificates(message: Message, { leaf }: Chain, context: VerifyContext): X509Certificate[] {
  const algorithm = requireSuccess(context.algorithmFor('signature', message));
  const hasSigned = (key: Key): boolean => {
    if (!checkKey(key, algorithm, 'open').ok) return false;
    context.countAttempt();
    const signed = toBeSigned(message, undefined, context.aad, message.content!);
    return isSignature(algorithm, key.material, signed, message.seal!);
  };
  const own = [...context.source.signers(hintsOf(message), 0)].flatMap((key) => {
    const certificate = key.certificate && parseCertificate(key.certificate);
    return certificate !== undefined && certificate.subject === leaf.subject && hasSigned(key)
      ? [certificate]
      : [];
  });
  if (own.length > 0) return own;
  if (certificatesIn(message, Header.X5Chain).length > 0) return [leaf];
  // Anyone can make a certificate for the signer's name and key, so only one that chains has a say.
  const others = context.certificates.all.filter((certificate) => {
    const key = certificate !== leaf && certificate.subject === leaf.subject && keyIn(certificate);
    return key && hasSigned(key) && trustCertificate(context, key, certificate, 'signatures', []).ok;
  });
  const isGiven = [context.certificates, context.trust!.anchors].some((list) => list.has(leaf));
  return isGiven ? [leaf, ...others] : others;
}

function findProblem(
  certificate: X509Certificate,
  signed: string,
  context: VerifyContext,
): string | undefined {
  const [from, to] = validityOf(certificate);
  if (!(secondsOf(signed) >= from && secondsOf(signed) <= to))
    return `was not valid when the document was signed, at ${signed.slice(0, 40)}: it is valid from ${timeText(from)} to ${timeText(to)}`;
  return maySign(certificate, context) === false ? 'is for another role than signing documents' : undefined;
}

/** A role limits what an authority vouches for, not what the caller trusts directly or asks for by name. */
function maySign(certificate: X509Certificate, { trust, options }: VerifyContext): boolean | undefined {
  return options.purpose !== undefined || trust!.anchors.has(certificate) || isForDocuments(certificate);
}
