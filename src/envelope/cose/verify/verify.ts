import { asTagwireError } from '../../../core/errors.js';
import { exportJwk } from '../../../keys/formats/jwk.js';
import { isMac, unseal } from '../../../keys/primitives.js';
import { combineIv } from '../encrypt/iv.js';
import { invalid, VerificationError } from '../errors.js';
import { Header } from '../headers/parameters.js';
import { layersOf, showHeaders, showOutline, summaryOf } from '../message/inspect.js';
import { bytesOf, type Layer, type Message } from '../message/message.js';
import { parseMessage } from '../message/parse.js';
import type { SignatureVerdict, Verified } from '../message/results.js';
import { associatedData, toBeCountersigned, toBeMaced, toBeSigned } from '../message/structures.js';
import { type Candidate, candidatesFor } from '../recipients/decrypt.js';
import { keyMismatch } from '../recipients/key-mismatch.js';
import { checkAbbreviated, checkSignature } from '../sign/verify-signature.js';
import { Opening, type OpenOptions } from './context.js';
import type { Finding } from './trust.js';

type Proof = Pick<Verified, 'payload' | 'key' | 'authenticated' | 'sender' | 'senderKey' | 'signatures'>;

/** Checks a signed or MACed message, and throws a `VerificationError` unless it holds. */
export function verify(message: Uint8Array, options: OpenOptions): Verified {
  const parsed = parseMessage(message, options);
  if (parsed.kind.startsWith('encrypt'))
    throw new VerificationError('The message is encrypted. Use decrypt.');
  return openAlone(parsed, options);
}

export function decrypt(message: Uint8Array, options: OpenOptions): Verified {
  const parsed = parseMessage(message, options);
  if (!parsed.kind.startsWith('encrypt'))
    throw new VerificationError('The message is not encrypted. Use verify.');
  return openAlone(parsed, options);
}

function openAlone(message: Message, options: OpenOptions): Verified {
  const opening = new Opening(options);
  const verified = openMessage(message, opening);
  opening.requiredKeys?.check();
  return verified;
}

export function openMessage(message: Message, opening: Opening): Verified {
  opening.message = message;
  const content = opening.contentOf(message);
  const open = {
    sign1: openSign1,
    sign: openSign,
    mac0: openMac,
    mac: openMac,
    encrypt0: openEncrypt,
    encrypt: openEncrypt,
  }[message.kind];
  const proof = open(message, content, opening);
  const countersignatures = layersOf(message).flatMap((layer) =>
    checkCountersignatures(layer, layer === message ? content : layer.content, opening),
  );
  const { countersigned } = opening.options;
  if (countersigned !== undefined) {
    // One on a signer or a recipient does not vouch for the payload.
    const own = countersignatures.filter(({ path }) => /^\/1\/\d+(\/\d+)?$/.test(path));
    if (!isEnough(own, countersigned))
      throw new VerificationError(
        'The message is not countersigned as required.',
        undefined,
        countersignatures,
      );
  }
  return {
    verified: true,
    ...showOutline(message),
    ...proof,
    ...(countersignatures.length > 0 && { countersignatures }),
  };
}

function refused(reason: string): VerificationError {
  return new VerificationError(`The message is refused: ${reason}.`);
}

function isEnough(verdicts: readonly SignatureVerdict[], required: 'any' | 'all'): boolean {
  const count = verdicts.filter(({ verified }) => verified).length;
  return count > 0 && (required === 'any' || count === verdicts.length);
}

function verdictOf(path: string, layer: Layer | undefined, finding: Finding): SignatureVerdict {
  const headers = layer === undefined ? { protected: {}, unprotected: {} } : showHeaders(layer);
  return typeof finding === 'string'
    ? { path, verified: false, ...headers, reason: finding }
    : { path, verified: true, ...headers, key: finding };
}

/** Checks a signature that counts towards `require=keys`. */
function checkSigner(
  opening: Opening,
  signer: Layer,
  signature: Uint8Array,
  data: () => Uint8Array,
): Finding {
  const finding = checkSignature(opening, signer, signature, data);
  if (typeof finding !== 'string') opening.requiredKeys?.creditSignature(signer, signature, data());
  return finding;
}

function openSign1(message: Message, payload: Uint8Array, opening: Opening): Proof {
  const key = checkSigner(opening, message, message.seal!, () =>
    toBeSigned(message, undefined, opening.aad, payload),
  );
  if (typeof key === 'string') throw refused(key);
  return { payload, key, authenticated: true };
}

function openSign(message: Message, payload: Uint8Array, opening: Opening): Proof {
  const objection = opening.objectionTo(message);
  if (objection !== undefined) throw refused(objection);
  const signatures = message.children.map((signer) =>
    verdictOf(
      signer.path,
      signer,
      checkSigner(opening, signer, signer.content!, () => toBeSigned(message, signer, opening.aad, payload)),
    ),
  );
  if (isEnough(signatures, opening.options.require === 'all' ? 'all' : 'any'))
    return {
      payload,
      key: signatures.find(({ verified }) => verified)!.key!,
      authenticated: true,
      signatures,
    };
  const { path, reason } = signatures.find(({ verified }) => !verified)!;
  throw new VerificationError(`A signature is refused: ${reason!}.`, path, signatures);
}

function proofOf({ key, authenticated, sender, senderKey }: Candidate, payload: Uint8Array): Proof {
  return {
    payload,
    key: summaryOf(key),
    authenticated,
    ...(sender && { sender: exportJwk(sender) }),
    ...(senderKey && { senderKey }),
  };
}

function openMac(message: Message, payload: Uint8Array, opening: Opening): Proof {
  const algorithm = opening.algorithmFor('mac', message);
  if (typeof algorithm === 'string') throw refused(algorithm);
  const data = toBeMaced(message, message.kind === 'mac', opening.aad, payload);
  for (const candidate of candidatesFor(opening, message, algorithm)) {
    if (!isMac(algorithm, candidate.secret, data, message.seal!)) continue;
    // With a key pair, the MAC's key was sent to its holder, who made nothing.
    if (candidate.key.type === 'oct') opening.requiredKeys?.credit(candidate.key);
    return proofOf(candidate, payload);
  }
  throw refused(`its MAC matches no key that may be used for it${keyMismatch(opening, message, algorithm)}`);
}

function openEncrypt(message: Message, ciphertext: Uint8Array, opening: Opening): Proof {
  const algorithm = opening.algorithmFor('content', message);
  if (typeof algorithm === 'string') throw refused(algorithm);
  const [whole, partial] = [bytesOf(message, Header.Iv), bytesOf(message, Header.PartialIv)];
  if (partial ? partial.length > algorithm.ivBytes : whole?.length !== algorithm.ivBytes)
    throw invalid(`${algorithm.name} needs an IV of ${algorithm.ivBytes} bytes.`, '/1');
  const aad = associatedData(message, message.kind === 'encrypt', opening.aad);
  const { baseIv } = opening.options;
  for (const candidate of candidatesFor(opening, message, algorithm)) {
    if (partial && baseIv === undefined && candidate.key.baseIv?.length !== algorithm.ivBytes) continue;
    const iv = partial ? combineIv(algorithm, partial, baseIv ?? candidate.key.baseIv) : whole!;
    const plaintext = unseal(algorithm, candidate.secret, iv, aad, ciphertext);
    if (plaintext === undefined) continue;
    opening.requiredKeys?.exempt(candidate.key);
    return proofOf(candidate, plaintext);
  }
  // One message for a wrong key, a failed unwrapping and a wrong tag.
  throw refused(
    `it cannot be decrypted with these keys${partial ? ', this base IV' : ''} and this external data${keyMismatch(opening, message, algorithm)}`,
  );
}

function checkCountersignatures(
  target: Layer,
  content: Uint8Array | undefined,
  opening: Opening,
): SignatureVerdict[] {
  const { aad } = opening;
  const check = (
    path: string,
    layer: Layer | undefined,
    find: (covered: Uint8Array) => Finding,
  ): SignatureVerdict =>
    verdictOf(
      path,
      layer,
      content === undefined ? 'its target has no content' : withinBudget(() => find(content)),
    );
  // A countersigner's key is among `keys` too, where the caller asks for its countersignature.
  const checkCountersigner =
    target.path === '' && opening.options.countersigned !== undefined ? checkSigner : checkSignature;
  const verdicts = target.countersignatures.map(({ version, layer }) =>
    check(layer.path, layer, (covered) =>
      checkCountersigner(opening, layer, layer.content!, () =>
        toBeCountersigned(version, target, layer, aad, covered),
      ),
    ),
  );
  for (const [version, label] of [
    [1, Header.Countersignature0V1],
    [2, Header.Countersignature0],
  ] as const) {
    const signature = target.unprotected.get(label)?.asBytes().value;
    if (signature === undefined) continue;
    verdicts.push(
      check(`${target.path}/1/${label}`, undefined, (covered) =>
        checkAbbreviated(opening, signature, toBeCountersigned(version, target, undefined, aad, covered)),
      ),
    );
  }
  return verdicts;
}

/** Anyone can add countersignatures, so too many of them must not undo the verdict on the message. */
function withinBudget(find: () => Finding): Finding {
  try {
    return find();
  } catch (caught) {
    if (asTagwireError(caught).code !== 'too-complex') throw caught;
    return 'too many attempts were needed';
  }
}
