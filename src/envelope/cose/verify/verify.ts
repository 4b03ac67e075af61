import { checkOptions } from '../../../core/options/check.js';
import { checkAttestation, type NitroOptions } from '../../nitro/check.js';
import { checkCountersignatures } from '../countersign/verify.js';
import { decryptContent } from '../encrypt/decrypt.js';
import { VerificationError } from '../errors.js';
import { verifyMac } from '../mac/verify.js';
import { layersOf, showOutline } from '../message/inspect.js';
import { locate, type MessageInput } from '../message/locate.js';
import type { Message } from '../message/message.js';
import { parseMessage } from '../message/parse.js';
import type { Verified } from '../message/results.js';
import { OPEN_OPTIONS, VERIFY_OPTIONS } from '../options.js';
import { isEnough, verifySign, verifySign1 } from '../sign/verify.js';
import { type OpenOptions, VerifyContext } from './context.js';

/** The keys that are trusted, and what is expected of the message. */
export interface VerifyOptions extends OpenOptions {
  /** The message must be an attestation of an AWS Nitro enclave, and meet these conditions. */
  readonly nitro?: NitroOptions | undefined;
}

/**
 * Checks a signed or MACed message, and throws a `VerificationError` unless it holds.
 *
 * @example
 * const { payload } = verify(message, { keys: publicJwk });
 * const digest = verify(suitEnvelope, { keys: publicJwk, at: '/2/1', payloadAt: '/2/0' }).payload;
 */
export function verify(input: MessageInput, options: VerifyOptions): Verified {
  checkOptions(VERIFY_OPTIONS, options);
  const { message, payload } = locate(input, options);
  const parsed = parseMessage(message, options);
  if (parsed.kind.startsWith('encrypt'))
    throw new VerificationError('The message is encrypted. Use decrypt.');
  const verified = openAlone(parsed, payload === options.payload ? options : { ...options, payload });
  return checkAttestation(verified, options);
}

/** Decrypts a message, and throws a `VerificationError` if no key opens it or it was changed. */
export function decrypt(input: MessageInput, options: OpenOptions): Verified {
  checkOptions(OPEN_OPTIONS, options);
  const { message, payload } = locate(input, options);
  const parsed = parseMessage(message, options);
  if (!parsed.kind.startsWith('encrypt'))
    throw new VerificationError('The message is not encrypted. Use verify.');
  return openAlone(parsed, payload === options.payload ? options : { ...options, payload });
}

function openAlone(message: Message, options: OpenOptions): Verified {
  const context = new VerifyContext(options);
  const verified = openMessage(message, context);
  context.requiredKeys?.check();
  return verified;
}

export function openMessage(message: Message, context: VerifyContext): Verified {
  context.message = message;
  const content = context.contentOf(message);
  const open = {
    sign1: verifySign1,
    sign: verifySign,
    mac0: verifyMac,
    mac: verifyMac,
    encrypt0: decryptContent,
    encrypt: decryptContent,
  }[message.kind];
  const proof = open(message, content, context);
  const countersignatures = layersOf(message).flatMap((layer) =>
    checkCountersignatures(layer, layer === message ? content : layer.content, context),
  );
  const { countersigned } = context.options;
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
  const keys = [
    proof.key,
    proof.senderKey,
    ...[...(proof.signatures ?? []), ...countersignatures].map(({ key }) => key),
  ];
  const chains = keys.flatMap((key) => (key && context.chains.get(key)) ?? []);
  const isInDoubt = chains.some(({ doubt }) => doubt !== undefined);
  return {
    verified: true,
    ...showOutline(message),
    ...proof,
    ...(countersignatures.length > 0 && { countersignatures }),
    ...(chains.length > 0 && { notChecked: isInDoubt ? ['certificate-revocation'] : [] }),
  };
}
