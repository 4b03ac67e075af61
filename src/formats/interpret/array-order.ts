import type { Output } from '../../core/buffers/output.js';
import type { ReadableArray } from '../../core/tags/readable.js';
import { Char } from '../../core/text/constants.js';

/** Writes the brackets and commas of nested arrays, and between them yields the index of the element that is due. */
export function* elementsInOrder(
  { dimensions, isColumnMajor, elements }: ReadableArray,
  output: Output,
): Generator<number> {
  const strides = dimensions.map((_, axis) =>
    (isColumnMajor ? dimensions.slice(0, axis) : dimensions.slice(axis + 1)).reduce(
      (product, size) => product * size,
      1,
    ),
  );
  const coordinates = dimensions.map(() => 0);
  const innermost = dimensions.length - 1;
  output.ascii('['.repeat(dimensions.length));
  for (let index = 0, left = elements.count; left > 0;) {
    yield index;
    if (--left === 0) break;
    let axis = innermost;
    for (; ++coordinates[axis]! === dimensions[axis]; axis--) {
      coordinates[axis] = 0;
      index -= (dimensions[axis]! - 1) * strides[axis]!;
      output.byte(Char.CloseBracket);
    }
    index += strides[axis]!;
    output.byte(Char.Comma);
    for (; axis < innermost; axis++) output.byte(Char.OpenBracket);
  }
  output.ascii(']'.repeat(dimensions.length));
}
