import { Initial } from '../../core/wire/constants.js';
import type { FormatName } from '../../formats/format.js';
import type { Mode } from '../../formats/mode.js';

/** How the answers to batches of items join into one answer. */
export interface Layout {
  /** The format that each batch is converted to. */
  readonly batch: FormatName;
  /** How many bytes to drop at each end of a batch's answer. */
  readonly trimStart: number;
  readonly trimEnd: number;
  readonly open: Uint8Array;
  readonly between: Uint8Array;
  readonly close: Uint8Array;
  /** The whole answer if there is no item. */
  readonly empty: Uint8Array;
}

const NOTHING = new Uint8Array();

function inARow(batch: FormatName): Layout {
  return { batch, trimStart: 0, trimEnd: 0, open: NOTHING, between: NOTHING, close: NOTHING, empty: NOTHING };
}

function jsonArray(batch: FormatName, { isPretty }: Mode): Layout {
  const close = Buffer.from(isPretty ? '\n]' : ']');
  return {
    batch,
    trimStart: 1,
    trimEnd: close.length,
    open: Buffer.from('['),
    between: Buffer.from(','),
    close,
    empty: Buffer.from('[]'),
  };
}

export const LAYOUTS: Partial<Record<FormatName, (mode: Mode) => Layout>> = {
  'cbor-seq': () => inARow('cbor-seq'),
  ndjson: () => inARow('ndjson'),
  hex: () => inARow('hex'),
  annotated: () => inARow('annotated'),
  diag: () => ({ ...inARow('diag'), between: Buffer.from(',\n') }),
  json: (mode) => jsonArray('json', mode),
  'typed-json': (mode) => jsonArray('typed-json', mode),
  // The count is not known when the array's head is sent.
  cbor: () => ({
    ...inARow('cbor-seq'),
    open: Uint8Array.of(Initial.IndefiniteArray),
    close: Uint8Array.of(Initial.Break),
    empty: Uint8Array.of(Initial.IndefiniteArray, Initial.Break),
  }),
};
