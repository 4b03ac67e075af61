import { pointerSegment } from '../../../core/notation/path-finder.js';
import { checkOptions } from '../../../core/options/check.js';
import type { CborMap } from '../../../element/containers.js';
import type { CborElement } from '../../../element/kinds.js';
import { algorithmById, isFor, requireAlgorithm } from '../../../keys/algorithms/lookup.js';
import { KeySource } from '../../../keys/keyring/key-source.js';
import { encrypt, type EncryptOptions } from '../encrypt/encrypt.js';
import { badRequest } from '../errors.js';
import { HeaderBuilder } from '../headers/builder.js';
import type { Labelled } from '../headers/label-registry.js';
import { Header } from '../headers/parameters.js';
import { rejectKey } from '../headers/secret-keys.js';
import { mac } from '../mac/mac.js';
import { headerOf } from '../message/message.js';
import { ISSUE_OPTIONS } from '../options.js';
import { sign, type SignOptions } from '../sign/sign.js';
import { CLAIMS } from './claims.js';
import { describeDifference, findDifference } from './validate-claims.js';

/** The key that protects a token, and its headers. */
export interface IssueOptions extends Omit<SignOptions, 'detached'>, EncryptOptions {
  /** Says that the token will be encrypted next, so that its claims may hold a symmetric key. */
  readonly willEncrypt?: boolean | undefined;
}

/**
 * Makes a token. It is signed, or MACed if the key is secret, unless `type` or the algorithm says otherwise.
 *
 * @example
 * const token = issueToken({ sub: 'sensor-7' }, { keys: privateJwk });
 */
export function issueToken(claims: Labelled | CborElement, options: IssueOptions): Uint8Array<ArrayBuffer> {
  checkOptions(ISSUE_OPTIONS, options);
  const make = makerFor(options);
  const payload = CLAIMS.read(claims, 'claims');
  if (make !== encrypt) rejectSecrets(payload, options);
  for (const layer of [options, ...(options.signers ?? [])]) {
    const inHeader = headerOf(new HeaderBuilder(layer), Header.CwtClaims);
    const name = inHeader && findDifference(inHeader.asMap(), payload);
    if (name !== undefined) throw badRequest(describeDifference(name), `/claims${pointerSegment(name)}`);
  }
  // An option that is for another kind of message is refused there.
  return make(payload.encode(), { ...options, willEncrypt: undefined });
}

/** RFC 8747 section 3.2 allows a symmetric key in a token only under encryption. */
function rejectSecrets(claims: CborMap, { willEncrypt }: IssueOptions): void {
  rejectKey(claims, 'private', CLAIMS, 'claims', 'Give the public key.');
  if (willEncrypt === true) return;
  const hint =
    'Encrypt the token with type=encrypt0 or type=encrypt. If you encrypt it next, say so with willEncrypt (--will-encrypt).';
  rejectKey(claims, 'symmetric', CLAIMS, 'claims', hint);
}

function makerFor(
  options: IssueOptions,
): (payload: Uint8Array, options: IssueOptions) => Uint8Array<ArrayBuffer> {
  const { type, alg, kid, signers, recipients } = options;
  if (type !== undefined) return type.startsWith('sign') ? sign : type.startsWith('mac') ? mac : encrypt;
  if (signers !== undefined) return sign;
  const [key] = recipients ? [] : new KeySource(options).choose([kid ?? []].flat(), () => true);
  const algorithm = alg === undefined ? algorithmById(key?.alg) : requireAlgorithm(alg);
  if (isFor('content', algorithm)) return encrypt;
  return isFor('mac', algorithm) || key?.type === 'oct' || recipients ? mac : sign;
}
