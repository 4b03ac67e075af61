import { hexOf } from '../encoding.js';
import { fileNameFor, isBinary } from '../output/output-view.js';
import type { Output } from '../output/output.js';
import { textInput } from './input-view.js';
import type { Shared } from './link.js';
import { DEFAULTS, PART, pick, type Settings } from './settings.js';

const MAX_HEX_BYTES = 2 ** 12;

/** The output as the next input. The part was already taken from it, and the job done. */
export function asInput({ bytes, format, payload }: Output, { job, seq, each }: Settings): Shared {
  const next = { ...pick(DEFAULTS, PART), charset: '', job: job === 'key' ? job : 'convert' };
  if (payload !== undefined) {
    return payload.length > MAX_HEX_BYTES
      ? { input: { bytes: payload, fileName: 'payload' }, settings: { ...next, from: '' } }
      : { input: textInput(Array.from(payload, hexOf).join('')), settings: { ...next, from: 'hex' } };
  }
  // These write a sequence as one array.
  const isOneItem = ['cbor', 'json', 'typed-json', 'dag-json'].includes(format);
  return {
    input: { bytes, fileName: isBinary(format) ? fileNameFor(format) : undefined },
    settings: {
      ...next,
      from: format === 'text' ? '' : format,
      seq: isOneItem ? '' : seq || each,
      to: format === 'diag' ? 'hex' : 'diag',
    },
  };
}
