import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import { TagwireError } from '../core/errors.js';
import type { Output } from '../core/output.js';
import { unknownChoice } from '../formats/choices.js';
import type { FormatName } from '../formats/format.js';
import { formatOfFileName } from '../formats/table.js';
import { declaredFormat } from './negotiation.js';

export interface Part {
  readonly mediaType: string;
  readonly fileName: string | undefined;
}

/** Clients call every file that they do not know an octet stream, so that type says nothing here. */
export function formatOfPart({ mediaType, fileName }: Part): FormatName | undefined {
  const declared = mediaType === 'application/octet-stream' ? undefined : declaredFormat(mediaType);
  return declared ?? formatOfFileName(fileName ?? '')?.name;
}

/** Gathers the part named `data`. */
export async function readDataPart(
  chunks: AsyncIterable<Buffer>,
  contentType: string,
  into: Output,
): Promise<Part> {
  let part: Part | undefined;
  try {
    // As a field, a part would be decoded as text.
    const parser: BusboyInstance = new Busboy({
      headers: { 'content-type': contentType },
      isPartAFile: () => true,
    });
    const stop = new AbortController();
    parser.on(
      'file',
      (name: string | undefined, content, fileName: string | undefined, _encoding, mediaType) => {
        content.on('error', (error) => {
          stop.abort(error);
        });
        if (name !== 'data') stop.abort(unknownChoice('a part', name ?? '', ['data']));
        else if (part !== undefined)
          stop.abort(new TagwireError('bad-request', 'The part "data" is given twice.'));
        part = { mediaType, fileName };
        content.on('data', (chunk: Buffer) => {
          if (!stop.signal.aborted) into.append(chunk);
        });
      },
    );
    await pipeline(chunks, parser, { signal: stop.signal }).catch((error: unknown) => {
      stop.abort(error);
    });
    stop.signal.throwIfAborted();
  } catch (caught) {
    if (caught instanceof TagwireError) throw caught;
    throw new TagwireError(
      'bad-request',
      'The multipart body cannot be read: a boundary is missing or wrong.',
    );
  }
  if (part === undefined)
    throw new TagwireError('bad-request', 'The multipart body has no part named "data".');
  return part;
}
