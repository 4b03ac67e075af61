import { Type } from 'typebox';
import { CHOICES } from '../../formats/options.js';
import { choice, flag, text } from './common.js';

export const PART_OPTIONS = {
  skip: Type.Optional(
    Type.Integer({
      description: 'Leave out this many bytes at the start of the CBOR, such as a header.',
      minimum: 0,
    }),
  ),
  trailing: choice(
    CHOICES.trailing,
    'What to do with bytes after the first item, such as padding.',
    'reject',
  ),
  at: text(
    'Use only the item at this JSON Pointer, such as /items/0. It steps through tags and into embedded CBOR.',
  ),
  open: flag('The item is a string that holds CBOR, as bytes, hex or base64: use what it holds.'),
  each: flag('The item is an array: use its elements, as a sequence.'),
};
