import { TagwireError } from '../../core/errors.js';
import { unknownChoice } from '../../core/options/choices.js';
import { tagsBy } from '../../core/tags/registry.js';
import { excerpt } from '../../core/text/escape.js';
import { MAX_ARGUMENT } from '../../core/wire/kinds.js';

const TAGS_BY_NAME = tagsBy('name');

/** Reads tags written as "200,leaf": numbers or names, outermost first. */
export function parseTagList(text: string): bigint[] {
  return text.split(',').map((entry) => parseTag(entry.trim()));
}

function parseTag(text: string): bigint {
  const named = TAGS_BY_NAME.get(text.toLowerCase());
  if (named !== undefined) return BigInt(named);
  if (/^[a-z]/i.test(text)) throw unknownChoice('the name of a tag', text, [...TAGS_BY_NAME.keys()]);
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && BigInt(text) <= MAX_ARGUMENT) return BigInt(text);
  throw new TagwireError(
    'bad-request',
    `${excerpt(text)} is not a tag. Give a name, or a number up to 2^64 - 1.`,
  );
}
