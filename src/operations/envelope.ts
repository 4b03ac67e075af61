import { Type } from 'typebox';
import { TagwireError } from '../core/errors.js';
import { parseTagList } from '../envelope/tags/tag-list.js';
import { unwrap } from '../envelope/tags/unwrap.js';
import { wrap } from '../envelope/tags/wrap.js';
import { convert, type Rewrite } from '../formats/convert.js';
import { FORMAT_NAMES } from '../formats/format.js';
import { asCbor, flag, READ_OPTIONS, text, WRITE_OPTIONS } from './common-options.js';
import { defineOperation } from './operation.js';

/** The list of removed tags travels in a header, and proxies refuse large ones. */
const MAX_TAG_LIST_LENGTH = 2000;

export const envelopeWrap = defineOperation({
  name: 'envelope wrap',
  summary: 'Put tags on an item',
  description: 'Works on each item of a sequence, and keeps the inner bytes exactly.',
  options: Type.Object({
    tags: text('The tags, outermost first, as numbers or names: 200,leaf.'),
    embed: flag('First put the item into a byte string under tag 24.'),
    check: flag('Refuse a known tag over the wrong content.', true),
    ...READ_OPTIONS,
    ...WRITE_OPTIONS,
  }),
  targets: FORMAT_NAMES,
  example: { input: 'Alice', options: { tags: '200,201', to: 'hex' } },
  defaultTarget: asCbor,
  prepare({ tags, embed = false, check = true }) {
    if (tags === undefined && !embed)
      throw new TagwireError('bad-request', 'Nothing to wrap in: give tags, embed or both.');
    const wrapping = { tags: tags === undefined ? [] : parseTagList(tags), embeds: embed, checks: check };
    const rewrite: Rewrite = (cbor, output, mode) => {
      wrap(cbor, output, mode, wrapping);
    };
    return (input, output, conversion, remarks) => {
      remarks.losses = convert(input, output, conversion, rewrite);
    };
  },
});

export const envelopeUnwrap = defineOperation({
  name: 'envelope unwrap',
  summary: 'Take tags off an item',
  description: 'Works on each item of a sequence, keeps the inner bytes exactly, and reports what came off.',
  options: Type.Object({
    tags: text('The tags that must be outermost, as numbers or names. Without it, all outer tags come off.'),
    embed: flag('Also open the tag 24 byte string beneath them.'),
    ...READ_OPTIONS,
    ...WRITE_OPTIONS,
  }),
  targets: FORMAT_NAMES,
  example: { input: 'Alice', options: { to: 'hex' } },
  defaultTarget: asCbor,
  prepare(options) {
    const tags = options.tags === undefined ? undefined : parseTagList(options.tags);
    return (input, output, conversion, remarks) => {
      const stacks = new Set<string>();
      const onRemoved = (removed: readonly bigint[]): void => {
        if (removed.length > 0 && stacks.size < MAX_TAG_LIST_LENGTH) stacks.add(removed.join(','));
      };
      remarks.losses = convert(input, output, conversion, (cbor, inner, mode) => {
        unwrap(cbor, inner, mode, { tags, opens: options.embed === true, onRemoved });
      });
      if (stacks.size > 0) remarks.tags = shortened([...stacks].join(';'));
    };
  },
});

function shortened(list: string): string {
  return list.length <= MAX_TAG_LIST_LENGTH
    ? list
    : list.slice(0, MAX_TAG_LIST_LENGTH).replace(/\d*$/, '...');
}
