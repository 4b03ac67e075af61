import { asTagwireError } from '../../../core/errors.js';
import { failure } from '../../../keys/result.js';
import { Header } from '../headers/parameters.js';
import type { Layer } from '../message/message.js';
import type { SignatureVerdict } from '../message/results.js';
import { toBeCountersigned } from '../message/structures.js';
import { checkAbbreviated, checkSignature } from '../sign/verify-signature.js';
import { checkSigner, signatureResult } from '../sign/verify.js';
import type { VerifyContext } from '../verify/context.js';
import type { TrustResult } from '../verify/trust.js';

export function checkCountersignatures(
  target: Layer,
  content: Uint8Array | undefined,
  context: VerifyContext,
): SignatureVerdict[] {
  const { aad } = context;
  const check = (
    path: string,
    layer: Layer | undefined,
    find: (covered: Uint8Array) => TrustResult,
  ): SignatureVerdict =>
    signatureResult(
      path,
      layer,
      content === undefined ? failure('its target has no content') : withinBudget(() => find(content)),
    );
  // A countersigner's key is among `keys` too, where the caller asks for its countersignature.
  const checkCountersigner =
    target.path === '' && context.options.countersigned !== undefined ? checkSigner : checkSignature;
  const verdicts = target.countersignatures.map(({ version, layer }) =>
    check(layer.path, layer, (covered) =>
      checkCountersigner(context, layer, layer.content!, () =>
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
        checkAbbreviated(context, signature, toBeCountersigned(version, target, undefined, aad, covered)),
      ),
    );
  }
  return verdicts;
}

/** Anyone can add countersignatures, so too many of them must not undo the verdict on the message. */
function withinBudget(find: () => TrustResult): TrustResult {
  try {
    return find();
  } catch (caught) {
    if (asTagwireError(caught).code !== 'too-complex') throw caught;
    return failure('too many attempts were needed');
  }
}
