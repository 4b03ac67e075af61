import type { Source } from '../core/buffers/source.js';

/**
 * Finds where the items of a sequence end, in input that arrives in pieces, and looks at no byte twice.
 * It does not judge: at anything wrong it ends the item, and the converter then says what the error is.
 */
export interface Framer {
  /** Goes on from `position`. Returns true if it has moved to the end of an item, false if it needs more input. */
  advance(input: Source): boolean;
  position: number;
}

/** How the outputs for batches of items join into one output. */
export interface StreamLayout {
  /** How many bytes to drop at each end of a batch's output. */
  readonly trimStart: number;
  readonly trimEnd: number;
  readonly open: Uint8Array;
  readonly between: Uint8Array;
  readonly close: Uint8Array;
  /** The whole output if there is no item. */
  readonly empty: Uint8Array;
}

const NOTHING = new Uint8Array();

/** The batches follow each other as they are. */
export const CONCATENATED: StreamLayout = {
  trimStart: 0,
  trimEnd: 0,
  open: NOTHING,
  between: NOTHING,
  close: NOTHING,
  empty: NOTHING,
};
