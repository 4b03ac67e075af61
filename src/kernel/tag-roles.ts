import { Tag, TAG_DEFINITIONS, type TagDefinition } from '../core/tags/registry.js';
import { Layout, TagRole } from './abi.js';

/** The tags that the kernel's code knows. It applies their content rules itself, but for those of `RULED_BY_HOST`. */
const ROLES: ReadonlyMap<number, TagRole> = new Map([
  [Tag.EpochTime, TagRole.Number],
  [Tag.PositiveBignum, TagRole.PositiveBignum],
  [Tag.NegativeBignum, TagRole.NegativeBignum],
  [Tag.ExpectBase64Url, TagRole.ExpectBase64Url],
  [Tag.ExpectBase64, TagRole.ExpectBase64],
  [Tag.ExpectBase16, TagRole.ExpectBase16],
  [Tag.EmbeddedItem, TagRole.EmbeddedItem],
  [Tag.Cid, TagRole.Link],
  [Tag.EmbeddedSequence, TagRole.EmbeddedSequence],
  [Tag.Set, TagRole.Set],
]);

/** Their roles serve profiles and diagnostic notation. A check of tags has to hand them to their rules. */
const RULED_BY_HOST = [Tag.Cid, Tag.EmbeddedSequence];

function roleOf({ number, reference, isEnvelope, content }: TagDefinition): TagRole {
  if (reference !== undefined) return TagRole.Reference;
  if (isEnvelope) return TagRole.Envelope;
  return ROLES.get(number) ?? (content === undefined ? TagRole.None : TagRole.Ruled);
}

/** Fills the kernel's table from the tag registry. */
export function fillTagRoles(table: Uint8Array): void {
  const lastSlot = Layout.TagTableSize - 1;
  for (const definition of TAG_DEFINITIONS) {
    const { number: first, last = first } = definition;
    const role = roleOf(definition);
    if (role !== TagRole.None) table.fill(role, Math.min(first, lastSlot), Math.min(last, lastSlot) + 1);
  }
}

/** Changes a filled table for a check of tags, or back. */
export function setTagRolesForCheck(table: Uint8Array, checksTags: boolean): void {
  for (const tag of RULED_BY_HOST) table[tag] = checksTags ? TagRole.Ruled : ROLES.get(tag)!;
}
