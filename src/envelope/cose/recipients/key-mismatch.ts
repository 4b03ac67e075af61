import type { Algorithm } from '../../../keys/algorithms/table.js';
import { hexRemark, unfitness } from '../../../keys/fitness.js';
import type { Key } from '../../../keys/key.js';
import { Header } from '../headers/parameters.js';
import { bytesOf, type Layer } from '../message/message.js';
import type { Opening } from '../verify/context.js';
import type { Target } from './kdf.js';

/**
 * Clauses for the error of a MACed or encrypted message that no key opened, or nothing.
 * It follows from the headers and the keys alone, so it does not tell which cryptographic step failed.
 */
export function keyMismatch(opening: Opening, message: Layer, target: Target): string {
  return causesIn(opening, message, target)
    .map((cause) => `; ${cause}`)
    .join('');
}

function causesIn(opening: Opening, layer: Layer, target: Algorithm): string[] {
  if (layer.children.length === 0) return causesFor(opening, layer, target);
  const causes = layer.children.map((recipient) => {
    const algorithm = opening.algorithmFor('recipient', recipient);
    if (typeof algorithm === 'string') return [`a recipient is passed over, because ${algorithm}`];
    return causesIn(opening, recipient, algorithm.family === 'direct' ? target : algorithm);
  });
  // If one recipient could be tried, what is wrong with the others is beside the point.
  return causes.every((each) => each.length > 0) ? causes[0]! : [];
}

function causesFor({ source, keyringRemark }: Opening, layer: Layer, algorithm: Algorithm): string[] {
  const kid = bytesOf(layer, Header.Kid);
  const keys = source.candidates(kid).filter((key) => isOfType(key, algorithm));
  const fit = keys.filter((key) => unfitness(key, algorithm, 'open') === undefined);
  const unfit = fit.length === 0 ? keys[0] : undefined;
  const remark = fit.map(hexRemark).find(Boolean);
  return [
    source.keys.length === 0 ? (keyringRemark ?? 'there is no key') : source.kidMismatch(kid),
    unfit && `the key cannot be used with ${algorithm.name}: ${unfitness(unfit, algorithm, 'open')!}`,
    remark && `a key was tried${remark}`,
  ].filter((cause) => cause !== undefined);
}

function isOfType({ type }: Key, { family }: Algorithm): boolean {
  if (family === 'ecdh') return type === 'EC' || type === 'OKP';
  return type === (family === 'oaep' ? 'RSA' : 'oct');
}
