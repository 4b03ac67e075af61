import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { transcode } from '../../../formats/transcoder.js';

export function isUr(text: string): boolean {
  return /^\s*ur:/i.test(text);
}

export function elementOfUr(text: string): CborElement {
  return Cbor.decode(transcode(Buffer.from(text), { from: 'ur', to: 'cbor' }).bytes);
}
