import type { Output } from '../../core/buffers/output.js';
import { badSyntax, TagwireError } from '../../core/errors.js';
import { DEFAULT_MAX_BODY_BYTES } from '../../core/limits.js';
import { countAllocation, countRelease, requireUnlimitedTime } from '../../core/work-limits.js';
import type { ReadLimits } from '../limits.js';
import { inflate } from '#platform/zlib';

/** More than a real QR code holds. */
const FIRST_ATTEMPT_BYTES = 4096;
const GROWTH = 4;

/** A zlib stream does not declare its size, so it gets more and more room, each time counted before it is used. */
export function decompress(stream: Uint8Array, output: Output, limits: ReadLimits): void {
  const maxBytes = Math.min(limits.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES, limits.maxOutputBytes);
  for (let room = FIRST_ATTEMPT_BYTES; ; room *= GROWTH) {
    const size = Math.min(room, maxBytes);
    // The chunks are joined in a second buffer.
    countAllocation(2 * size);
    const content = inflate(stream, size);
    countRelease(2 * size);
    if (content === 'damaged')
      throw badSyntax('What follows "HC1:" is not one whole zlib stream: it is damaged or cut short.');
    if (content !== 'too-large') {
      output.append(content);
      return;
    }
    if (size === maxBytes)
      throw new TagwireError('too-large', `Decompressed, the input passes the limit of ${maxBytes} bytes.`);
    requireUnlimitedTime();
  }
}
