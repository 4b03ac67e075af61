import type { Output } from '../../core/buffers/output.js';
import { badSyntax, TagwireError } from '../../core/errors.js';
import { DEFAULT_MAX_BODY_BYTES } from '../../core/limits.js';
import { requireUnlimitedTime } from '../../core/work-limits.js';
import type { ReadLimits } from '../limits.js';
import { inflate } from '#platform/zlib';

/** More than a real QR code holds. */
const QUICK_BYTES = 4096;

/** A zlib stream does not declare its size, so it is first given only the room that is quick to fill. */
export function decompress(stream: Uint8Array, output: Output, limits: ReadLimits): void {
  const maxBytes = Math.min(limits.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES, limits.maxOutputBytes);
  let content = inflate(stream, Math.min(QUICK_BYTES, maxBytes));
  if (content === 'too-large' && maxBytes > QUICK_BYTES) {
    requireUnlimitedTime();
    content = inflate(stream, maxBytes);
  }
  if (content === 'damaged')
    throw badSyntax('What follows "HC1:" is not one whole zlib stream: it is damaged or cut short.');
  if (content === 'too-large')
    throw new TagwireError('too-large', `Decompressed, the input passes the limit of ${maxBytes} bytes.`);
  output.append(content);
}
