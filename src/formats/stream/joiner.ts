import type { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import type { Conversion } from '../convert.js';
import type { Format } from '../format.js';
import type { StreamLayout } from '../streaming.js';
import { ALL_FORMATS } from '../table.js';

export function canStream({ from, to }: Conversion): boolean {
  return from.createFramer !== undefined && to.streamLayout !== undefined;
}

export function checkStreamable(conversion: Conversion): void {
  const formatsWith = (ability: 'createFramer' | 'streamLayout'): string =>
    ALL_FORMATS.flatMap((format) => (format[ability] ? format.name : [])).join(', ');
  if (!canStream(conversion))
    throw new TagwireError(
      'bad-request',
      `A stream reads ${formatsWith('createFramer')}, and writes ${formatsWith('streamLayout')}.`,
    );
}

/** Makes one output of those for a stream's batches. */
export class Joiner {
  /** What each batch is converted to. */
  readonly batchFormat: Format;
  readonly #layout: StreamLayout;
  #isEmpty = true;

  constructor({ to, mode }: Conversion) {
    if (to.name === 'cbor' && mode.profile !== undefined)
      throw new TagwireError(
        'bad-request',
        'A streamed array has an indefinite length, which no profile allows. Use to=cbor-seq.',
      );
    const layout = to.streamLayout!(mode);
    this.#layout = layout;
    this.batchFormat = layout.batchFormat ?? to;
  }

  /** What to send for a batch. It is valid as long as its output. */
  piecesOf(output: Output): Uint8Array[] {
    const { trimStart, trimEnd, open, between } = this.#layout;
    if (output.position <= trimStart + trimEnd) return [];
    const lead = this.#isEmpty ? open : between;
    this.#isEmpty = false;
    const content = output.bytes.subarray(trimStart, output.position - trimEnd);
    return lead.length > 0 ? [lead, content] : [content];
  }

  /** What to send after the last batch. */
  get ending(): Uint8Array {
    return this.#isEmpty ? this.#layout.empty : this.#layout.close;
  }
}
