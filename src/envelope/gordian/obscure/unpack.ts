import { Source } from '../../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError } from '../../../core/errors.js';
import { DEFAULT_LIMITS, type Limits, resolveLimits, tooDeep } from '../../../core/limits.js';
import { type PartCounter, readEnvelope } from '../encoding/decode.js';
import type { Envelope } from '../model/envelope.js';

/** All that one call may decompress or decrypt, unless the limit on output is lower. */
const MAX_UNPACKED_BYTES = 2 ** 27;

/** Reads what packed parts hold, within one budget for them all. */
export class Unpacker implements PartCounter {
  parts = 0;
  readonly #limits: Limits;
  #bytesLeft: number;
  #depth = 0;

  constructor(limits?: Partial<Limits>) {
    this.#limits = resolveLimits(limits);
    this.#bytesLeft = Math.min(MAX_UNPACKED_BYTES, this.#limits.maxOutputBytes);
  }

  reserve(size: number): void {
    this.#bytesLeft -= size;
    if (this.#bytesLeft < 0)
      throw new TagwireError(
        'too-large',
        `The packed parts hold more than ${Math.min(MAX_UNPACKED_BYTES, this.#limits.maxOutputBytes)} bytes.`,
      );
  }

  /** A walk goes on within what it unpacks, so the envelope's own depth does not bound it. */
  deeper<Result>(step: () => Result): Result {
    if (++this.#depth > DEFAULT_LIMITS.maxDepth / 2)
      throw tooDeep({ ...DEFAULT_LIMITS, maxDepth: DEFAULT_LIMITS.maxDepth / 2 });
    const result = step();
    this.#depth--;
    return result;
  }

  read(packed: Envelope, bytes: Uint8Array): Envelope {
    let content: Envelope;
    try {
      content = readEnvelope(Source.of(bytes), this.#limits, this);
    } catch (caught) {
      const error = asTagwireError(caught);
      if (error.code.startsWith('too-')) throw amend(error, { offset: undefined, path: undefined });
      throw damaged(packed, `holds no envelope. ${error.message.slice(0, -1)}`);
    }
    if (content.digest !== packed.digest) throw damaged(packed, 'holds an envelope with another digest');
    return content;
  }
}

export function damaged({ kind, digest }: Envelope, what: string): TagwireError {
  return new TagwireError('invalid-envelope', `The ${kind} part ${digest} ${what}.`);
}
