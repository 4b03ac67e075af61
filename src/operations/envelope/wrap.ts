import { Type } from 'typebox';
import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError, withoutOffset } from '../../core/errors.js';
import { type Profile, PROFILES } from '../../core/profiles/table.js';
import { isReferenceTag } from '../../core/references/tags.js';
import { Tag } from '../../core/tags/registry.js';
import { hasContentRule } from '../../core/validity/tag-content.js';
import { parseTagList } from '../../envelope/tags/tag-list.js';
import { UNCHECKED_HINT, wrap, type Wrapping } from '../../envelope/tags/wrap.js';
import { outlineOf } from '../../formats/cbor/check.js';
import { writeInProfile } from '../../formats/cbor/profile.js';
import { type Conversion, convert, isPlainInput } from '../../formats/convert.js';
import { createMode, type Mode } from '../../formats/mode.js';
import { FORMATS, OUTPUT_FORMAT_NAMES } from '../../formats/table.js';
import { validateInput } from '../../formats/validate.js';
import { defineOperation } from '../operation.js';
import {
  asCbor,
  EXPAND_OPTION,
  flag,
  READ_OPTIONS,
  text,
  WRITE_OPTIONS,
  WRITE_PROFILE_OPTION,
} from '../options/common.js';
import { PART_OPTIONS } from '../options/part.js';
import { ENVELOPE_VALIDATOR, isEnvelopeTag } from './check.js';

export const envelopeWrap = defineOperation({
  name: 'envelope wrap',
  summary: 'Put tags on an item',
  description:
    'Works on each item of a sequence, and keeps the inner bytes exactly unless a profile is given. Plain JSON under tag 200 is written as dCBOR.',
  options: Type.Object({
    tags: text('The tags, outermost first, as numbers or names: 200,leaf.'),
    embed: flag('First put the item into a byte string under tag 24.'),
    check: flag('Refuse to turn valid input into an output that is not valid.', true),
    ...READ_OPTIONS,
    ...PART_OPTIONS,
    ...WRITE_OPTIONS,
    profile: WRITE_PROFILE_OPTION,
    expand: EXPAND_OPTION,
  }),
  isConversion: true,
  targets: OUTPUT_FORMAT_NAMES,
  example: { input: 'Alice', options: { tags: '200,201', to: 'hex' } },
  defaultTarget: asCbor,
  prepare({ tags, embed = false, check = true }) {
    if (tags === undefined && !embed)
      throw new TagwireError('bad-request', 'Nothing to wrap in: give tags, embed or both.');
    const wrapping = { tags: tags === undefined ? [] : parseTagList(tags), embeds: embed, checks: check };
    const numbers = wrapping.tags.map(Number);
    const isGordian = numbers.includes(Tag.Envelope) && !embed;
    const constrainsContent = numbers.some(
      (tag) => hasContentRule(tag) || isEnvelopeTag(tag) || isReferenceTag(tag),
    );
    return (input, output, conversion, result) => {
      // JSON has no encoding of its own to keep, and an envelope must be dCBOR.
      const profile =
        conversion.mode.profile ?? (isGordian && isPlainInput(conversion) ? PROFILES.dcbor : undefined);
      result.losses = convert(input, output, conversion, (cbor, wrapped, mode, { outline }) => {
        if (profile === undefined) wrap(cbor, outline ?? outlineOf(cbor, mode), wrapped, mode, wrapping);
        else wrapInProfile(cbor, wrapped, mode, wrapping, profile);
        if (!check || (!constrainsContent && profile === undefined)) return;
        const error = findNewError(cbor, wrapped.source(), conversion);
        if (error !== undefined) throw amend(error, { offset: undefined, hint: hintFor(numbers, profile) });
      });
    };
  },
});

function wrapInProfile(cbor: Source, output: Output, mode: Mode, wrapping: Wrapping, profile: Profile): void {
  withOutput(mode.limits, (content) => {
    writeInProfile(cbor, content, mode, profile);
    withOutput(mode.limits, (wrapped) => {
      wrap(content.source(), outlineOf(content.source(), mode), wrapped, mode, wrapping);
      try {
        // The profile has rules for the new tags too.
        writeInProfile(wrapped.source(), output, mode, profile);
      } catch (caught) {
        throw withoutOffset(asTagwireError(caught));
      }
    });
  });
}

/** The first error that validation finds in the output, and not in the input. Tags do not change a path. */
function findNewError(
  input: Source,
  wrapped: Source,
  { mode, references }: Conversion,
): TagwireError | undefined {
  const reading = {
    from: FORMATS.cbor,
    mode: createMode({ ...mode, profile: undefined, expand: 'where-needed' }),
    charset: undefined,
    references,
  };
  const { errors } = validateInput(wrapped, reading, ENVELOPE_VALIDATOR);
  if (errors.length === 0) return undefined;
  const known = validateInput(input, reading, ENVELOPE_VALIDATOR).errors;
  return errors.find(
    ({ message, path }) => !known.some((other) => other.message === message && other.path === path),
  );
}

function hintFor(tags: readonly number[], profile: Profile | undefined): string {
  if (!tags.includes(Tag.Envelope)) return UNCHECKED_HINT;
  return [
    !tags.includes(Tag.Leaf) && 'To make any item an envelope, put it in a leaf: tags=200,201.',
    profile !== PROFILES.dcbor && 'An envelope is dCBOR, which profile=dcbor writes.',
    UNCHECKED_HINT,
  ]
    .filter(Boolean)
    .join(' ');
}
