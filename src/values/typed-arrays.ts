// RFC 8746.
import { IS_LITTLE_ENDIAN } from '../core/wire/byte-order.js';

type TypedArrayType = (new (buffer: ArrayBuffer) => ArrayBufferView) & { readonly BYTES_PER_ELEMENT: number };

const FIRST_TAG = 64;
const FLOAT16_TAG = 80;
/** The bit of a tag that says little-endian. */
const LITTLE_ENDIAN = 4;

/** By tag. In each row, four big-endian forms come before four little-endian ones. */
// prettier-ignore
const TYPES: readonly (TypedArrayType | undefined)[] = [
  Uint8Array, Uint16Array, Uint32Array, BigUint64Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array,
  Int8Array, Int16Array, Int32Array, BigInt64Array, undefined, Int16Array, Int32Array, BigInt64Array,
  undefined, Float32Array, Float64Array, undefined, undefined, Float32Array, Float64Array,
];

/** The tag under which the bytes of the array can be written as they are in memory. */
export function tagOfTypedArray(array: ArrayBufferView): number | undefined {
  const name: string = (array as Uint8Array)[Symbol.toStringTag];
  // Only some engines have this type, so it is never read: a result must be the same on all.
  if (name === 'Float16Array') return FLOAT16_TAG + (IS_LITTLE_ENDIAN ? LITTLE_ENDIAN : 0);
  const isOwn = (type: TypedArrayType | undefined): boolean => type?.name === name;
  const index = IS_LITTLE_ENDIAN ? TYPES.findLastIndex(isOwn) : TYPES.findIndex(isOwn);
  return index < 0 ? undefined : FIRST_TAG + index;
}

/** Undefined for another tag, and for bytes that are not a whole number of elements. */
export function readTypedArray(tag: number, content: Uint8Array): ArrayBufferView | undefined {
  const type = TYPES[tag - FIRST_TAG];
  if (type === undefined || content.length % type.BYTES_PER_ELEMENT !== 0) return undefined;
  const isOwnOrder = (tag & LITTLE_ENDIAN) > 0 === IS_LITTLE_ENDIAN;
  const bytes = isOwnOrder
    ? content.slice()
    : content.map((_, at) => content[at ^ (type.BYTES_PER_ELEMENT - 1)]!);
  return new type(bytes.buffer);
}
