import { hexSecretHint } from '../../../keys/algorithms/secret-keys.js';
import type { Algorithm } from '../../../keys/algorithms/table.js';
import { checkKey } from '../../../keys/fitness.js';
import { OK } from '../../../keys/result.js';
import { Header } from '../headers/parameters.js';
import { bytesOf, type Layer } from '../message/message.js';
import type { VerifyContext } from '../verify/context.js';
import type { Target } from './kdf.js';

/**
 * Clauses for the error of a MACed or encrypted message that no key opened, or nothing.
 * It follows from the headers and the keys alone, so it does not tell which cryptographic step failed.
 */
export function keyMismatch(context: VerifyContext, message: Layer, target: Target): string {
  return causesIn(context, message, target)
    .map((cause) => `; ${cause}`)
    .join('');
}

function causesIn(context: VerifyContext, layer: Layer, target: Algorithm): string[] {
  if (layer.children.length === 0) return causesFor(context, layer, target);
  const causes = layer.children.map((recipient) => {
    const accepted = context.algorithmFor('recipient', recipient);
    if (!accepted.ok) return [`a recipient is passed over, because ${accepted.reason}`];
    const algorithm = accepted.value;
    return causesIn(context, recipient, algorithm.family === 'direct' ? target : algorithm);
  });
  // If one recipient could be tried, what is wrong with the others is beside the point.
  return causes.every((each) => each.length > 0) ? causes[0]! : [];
}

function causesFor(
  { source, keyringHint, noKeyHint }: VerifyContext,
  layer: Layer,
  algorithm: Algorithm,
): string[] {
  const kid = bytesOf(layer, Header.Kid);
  const keys = source
    .candidates(kid)
    .filter((key) => algorithm.keyTypes.some(({ name }) => name === key.type));
  const fit = keys.filter((key) => checkKey(key, algorithm, 'open').ok);
  const first = fit.length === 0 && keys[0] ? checkKey(keys[0], algorithm, 'open') : OK;
  const hint = fit.map(hexSecretHint).find(Boolean);
  return [
    source.keys.length === 0 ? (keyringHint ?? 'there is no key') : source.kidMismatch(kid),
    noKeyHint,
    first.ok ? undefined : `the key cannot be used with ${algorithm.name}: ${first.reason}`,
    hint && `a key was tried${hint}`,
  ].filter((cause) => cause !== undefined);
}
