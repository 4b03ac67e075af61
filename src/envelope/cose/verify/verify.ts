import { checkCountersignatures } from '../countersign/verify.js';
import { openEncrypt } from '../encrypt/decrypt.js';
import { VerificationError } from '../errors.js';
import { openMac } from '../mac/verify.js';
import { layersOf, showOutline } from '../message/inspect.js';
import type { Message } from '../message/message.js';
import { parseMessage } from '../message/parse.js';
import type { Verified } from '../message/results.js';
import { isEnough, openSign, openSign1 } from '../sign/verify.js';
import { Opening, type OpenOptions } from './context.js';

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
