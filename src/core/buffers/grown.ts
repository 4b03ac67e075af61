/** A copy of the array, doubled until it has `length` slots. */
export function grown(array: Int32Array, length: number): Int32Array {
  let size = 2 * array.length;
  while (size < length) size *= 2;
  const copy = new Int32Array(size);
  copy.set(array);
  return copy;
}
