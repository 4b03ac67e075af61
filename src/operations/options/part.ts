import { FORMAT_OPTIONS } from '../../formats/options.js';
import { described } from './common.js';

const { skip, trailing, at, open, each } = FORMAT_OPTIONS;

export const PART_OPTIONS = {
  skip: described(skip, 'Leave out this many bytes at the start of the CBOR, such as a header.'),
  trailing: described(
    trailing,
    'What to do with bytes after the item, or after the last whole item of a sequence, such as padding.',
  ),
  at: described(
    at,
    'Use only the item at this JSON Pointer, such as /items/0. It steps through tags and into embedded CBOR.',
  ),
  open: described(open, 'The item is a string that holds CBOR, as bytes, hex or base64: use what it holds.'),
  each: described(each, 'The item is an array: use its elements, as a sequence.'),
};
