import { Type } from 'typebox';
import { withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError, withoutOffset } from '../../core/errors.js';
import { needsExpansion } from '../../core/references/rules.js';
import { isReferenceTag } from '../../core/references/tags.js';
import { describeTag } from '../../core/tags/registry.js';
import { checkNumbering } from '../../envelope/tags/numbering.js';
import { parseTagList } from '../../envelope/tags/tag-list.js';
import { unwrap } from '../../envelope/tags/unwrap.js';
import { outlineOf } from '../../formats/cbor/check.js';
import { convert } from '../../formats/convert.js';
import type { Mode } from '../../formats/mode.js';
import { OUTPUT_FORMAT_NAMES } from '../../formats/table.js';
import { defineOperation } from '../operation.js';
import { asCbor, EXPAND_OPTION, flag, READ_OPTIONS, text, WRITE_OPTIONS } from '../options/common.js';
import { PART_OPTIONS } from '../options/part.js';

/** The list of removed tags travels in a header, and proxies refuse large ones. */
const MAX_TAG_LIST_LENGTH = 2000;

const NUMBERING_HINT =
  'expand=true puts the values in their places first. expand=false takes it off all the same.';

export const envelopeUnwrap = defineOperation({
  name: 'envelope unwrap',
  summary: 'Take tags off an item',
  description: 'Works on each item of a sequence, keeps the inner bytes exactly, and reports what came off.',
  options: Type.Object({
    tags: text('The tags that must be outermost, as numbers or names. Without it, all outer tags come off.'),
    embed: flag('Also open the tag 24 byte string beneath them.'),
    ...READ_OPTIONS,
    ...PART_OPTIONS,
    ...WRITE_OPTIONS,
    expand: EXPAND_OPTION,
  }),
  isConversion: true,
  targets: OUTPUT_FORMAT_NAMES,
  example: { input: 'Alice', options: { to: 'hex' } },
  defaultTarget: asCbor,
  prepare(options) {
    const tags = options.tags === undefined ? undefined : parseTagList(options.tags);
    const tagsLeftByExpansion = tags?.filter((tag) => !isReferenceTag(Number(tag)));
    const opens = options.embed === true;
    return (input, output, conversion, result) => {
      const stacks = new Set<string>();
      const referenceTags = new Set<bigint>();
      const onRemoved = (removed: readonly bigint[]): void => {
        if (removed.length > 0 && stacks.size < MAX_TAG_LIST_LENGTH) stacks.add(removed.join(','));
        for (const tag of removed) if (isReferenceTag(Number(tag))) referenceTags.add(tag);
      };
      result.losses = convert(input, output, conversion, (cbor, inner, mode, { asSent, outline }) => {
        const isExpanded = cbor !== asSent;
        // The expansion no longer has the tags of references, so it cannot show that they were there.
        if (isExpanded && tags?.length !== tagsLeftByExpansion?.length) expectTags(asSent, mode, tags);
        unwrap(cbor, outline ?? outlineOf(cbor, mode), inner, mode, {
          tags: isExpanded ? tagsLeftByExpansion : tags,
          opens,
          onRemoved,
        });
        if (mode.expand === 'never' || opens) return;
        checkNumbering(referenceTags, inner.source(), mode, NUMBERING_HINT);
        const essential =
          tags === undefined ? [...referenceTags].map(Number).find(needsExpansion) : undefined;
        if (essential === undefined) return;
        const message = `Without tag ${describeTag(essential)}, its content would be another value.`;
        throw new TagwireError('invalid-tag', message, { hint: NUMBERING_HINT });
      });
      if (stacks.size > 0) result.tags = shortened([...stacks].join(';'));
    };
  },
});

function expectTags(cbor: Source, mode: Mode, tags: readonly bigint[] | undefined): void {
  try {
    withOutput(mode.limits, (unused) => {
      unwrap(cbor, outlineOf(cbor, mode), unused, mode, { tags, opens: false, onRemoved: () => undefined });
    });
  } catch (caught) {
    // The caller would take the offset for one in the expansion.
    throw withoutOffset(asTagwireError(caught));
  }
}

function shortened(list: string): string {
  return list.length <= MAX_TAG_LIST_LENGTH
    ? list
    : list.slice(0, MAX_TAG_LIST_LENGTH).replace(/\d*$/, '...');
}
