import type { Source } from '../core/buffers/source.js';

/**
 * Finds where the items of a sequence end, in input that arrives in pieces, and looks at no byte twice.
 * It checks nothing: at anything wrong it ends the item, and the converter then says what the error is.
 */
export interface Framer {
  /** Goes on from `position`. Returns true if it has moved to the end of an item, false if it needs more input. */
  advance(input: Source): boolean;
  position: number;
  /** False if the span that has just ended is no item, and is to be dropped. */
  readonly isData?: boolean;
  /** Throws if the input may not end here. */
  end?(input: Source): void;
}

export interface OpenContainer {
  readonly isMap: boolean;
  /** Its entries as declared, or Infinity. */
  readonly size: number;
  /** The entries that have begun. */
  count: number;
}

/**
 * Reads the arrays and maps around the items of a stream. Each method goes on from `position`, gives undefined or false
 * if it needs more input, and throws at wrong syntax.
 */
export interface ContainerSyntax {
  position: number;
  /** Enters the array or map that follows. For any other item it says what that is, such as "an integer". */
  open(input: Source): OpenContainer | string | undefined;
  /** Goes to the start of the next entry, or with false past the container's end. */
  hasNext(input: Source, container: OpenContainer): boolean | undefined;
  passItem(input: Source): boolean;
  /** Passes what stands between a key and its value. */
  passColon(input: Source): boolean;
  /** A key's name in a path. */
  nameOf(key: Source): string | undefined;
  /** Throws unless an item that was passed is well-formed. */
  check(item: Source): void;
  /** Throws if an item follows. */
  expectEnd(input: Source): void;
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
