// Objects repeat their keys, in the same order. A key that is known to follow those before it needs no decoding, and
// no test for a repeat: it passed both when it was remembered.

/** A key, after a certain run of keys. */
export interface KnownKey {
  readonly name: string;
  /** Stands for the run up to and with this key. */
  readonly id: number;
  readonly parentId: number;
  /** Its item, head and all. */
  readonly length: number;
  readonly words: readonly number[];
}

/** The run before an object's first key. */
export const NO_KEYS = 0;
/** A run that is not remembered, and nor is any that goes on from it. */
export const UNKNOWN_KEYS = -1;
/** Longer keys are mostly data. */
export const MAX_KEY_BYTES = 64;

const SLOT_BITS = 12;
const SPREAD = 0x9e3779b1;

const slots = new Array<KnownKey | undefined>(2 ** SLOT_BITS).fill(undefined);
let lastId = NO_KEYS;

/** The last word ends with the item, and so may overlap the one before. Four bytes from `start` on must be readable. */
function lastWord(view: DataView, start: number, length: number): number {
  return length >= 4
    ? view.getInt32(start + length - 4, true)
    : view.getInt32(start, true) << (32 - 8 * length);
}

function slotOf(parentId: number, last: number, length: number): number {
  return Math.imul(Math.imul(last ^ length, SPREAD) ^ parentId, SPREAD) >>> (32 - SLOT_BITS);
}

export function findKey(
  parentId: number,
  view: DataView,
  start: number,
  length: number,
): KnownKey | undefined {
  const last = lastWord(view, start, length);
  const known = slots[slotOf(parentId, last, length)];
  if (known?.parentId !== parentId || known.length !== length) return undefined;
  const { words } = known;
  const count = words.length - 1;
  for (let index = 0; index < count; index++)
    if (words[index] !== view.getInt32(start + 4 * index, true)) return undefined;
  return words[count] === last ? known : undefined;
}

/** Returns the id of the longer run. */
export function rememberKey(
  parentId: number,
  view: DataView,
  start: number,
  length: number,
  name: string,
): number {
  const words: number[] = [];
  for (let at = 0; at + 4 < length; at += 4) words.push(view.getInt32(start + at, true));
  const last = lastWord(view, start, length);
  words.push(last);
  // The name of a property is the engine's own copy, which is quicker to use and holds on to no other text.
  const [interned = name] = Object.keys({ [name]: 0 });
  slots[slotOf(parentId, last, length)] = { name: interned, id: ++lastId, parentId, length, words };
  return lastId;
}
