import { Initial } from '../../core/wire.js';
import type { FormatName } from '../../formats/format.js';

/** How the answers to batches of items join into one answer. */
export interface Layout {
  /** The format that each batch is converted to. */
  readonly batch: FormatName;
  /** How many bytes to drop at each end of a batch's answer. */
  readonly trim: number;
  readonly open: Uint8Array;
  readonly between: Uint8Array;
  readonly close: Uint8Array;
}

const NOTHING = new Uint8Array();

function inARow(batch: FormatName): Layout {
  return { batch, trim: 0, open: NOTHING, between: NOTHING, close: NOTHING };
}

function jsonArray(batch: FormatName): Layout {
  return { batch, trim: 1, open: Buffer.from('['), between: Buffer.from(','), close: Buffer.from(']') };
}

export const LAYOUTS: Partial<Record<FormatName, Layout>> = {
  'cbor-seq': inARow('cbor-seq'),
  ndjson: inARow('ndjson'),
  hex: inARow('hex'),
  annotated: inARow('annotated'),
  diag: { ...inARow('diag'), between: Buffer.from(',\n') },
  json: jsonArray('json'),
  'typed-json': jsonArray('typed-json'),
  // The count is not known when the array's head is sent.
  cbor: {
    ...inARow('cbor-seq'),
    open: Uint8Array.of(Initial.IndefiniteArray),
    close: Uint8Array.of(Initial.Break),
  },
};
