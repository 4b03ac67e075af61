import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError } from '../../core/errors.js';
import { tooDeep } from '../../core/limits.js';
import { Tag } from '../../core/tags/registry.js';
import { check } from '../../core/validity/check.js';
import type { CheckMode } from '../../core/validity/structure.js';
import { hasContentRule } from '../../core/validity/tag-content.js';
import { Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import type { Outline } from '../../formats/cbor/check.js';
import { checkNumbering } from './numbering.js';

export const UNCHECKED_HINT = 'check=false wraps it all the same.';

export interface Wrapping {
  /** Outermost first. */
  readonly tags: readonly bigint[];
  /** Whether the item first goes into a byte string under tag 24. */
  readonly embeds: boolean;
  /** Whether the new tags must suit their content. */
  readonly checks: boolean;
}

/** Puts tags on each item of checked CBOR, and keeps the item's bytes. */
export function wrap(
  cbor: Source,
  { ends, depth }: Outline,
  output: Output,
  mode: CheckMode,
  { tags, embeds, checks }: Wrapping,
): void {
  const { limits } = mode;
  // A head is written several times as fast from a number.
  const heads = tags.map((tag) => (tag <= Number.MAX_SAFE_INTEGER ? Number(tag) : tag));
  let { start } = cbor;
  for (const offset of ends) {
    const end = cbor.start + offset;
    for (const tag of heads) writeHead(output, Kind.Tag, tag);
    if (embeds) {
      writeHead(output, Kind.Tag, Tag.EmbeddedItem);
      writeHead(output, Kind.Bytes, end - start);
    }
    output.append(cbor.bytes, start, end);
    start = end;
  }
  if (tags.length + (embeds ? 1 : depth) > limits.maxDepth) throw tooDeep(limits);
  if (!checks) return;
  if (!embeds)
    checkNumbering(
      tags.filter((tag) => Number(tag) === Tag.Shareable),
      cbor,
      mode,
      `expand=true puts their values in their places first. ${UNCHECKED_HINT}`,
    );
  if (!tags.some((tag) => hasContentRule(Number(tag)))) return;
  try {
    check(output.source(), mode, tags.length);
  } catch (caught) {
    throw amend(asTagwireError(caught), { offset: undefined, hint: UNCHECKED_HINT });
  }
}
