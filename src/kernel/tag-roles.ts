import { Tag, TAG_DEFINITIONS, type TagDefinition } from '../core/tags/registry.js';
import { Layout, TagRole } from './abi.js';

/** The tags that the kernel's code knows. It applies their content rules itself, but for links and embedded sequences. */
const ROLES: ReadonlyMap<number, TagRole> = new Map<number, TagRole>([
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

function roleOf({ number, isReference, isEnvelope, content }: TagDefinition): TagRole {
  if (isReference) return TagRole.Reference;
  if (isEnvelope) return TagRole.Envelope;
  return ROLES.get(number) ?? (content === undefined ? TagRole.None : TagRole.Ruled);
}

/** Fills the kernel's table from the tag registry. */
export function fillTagRoles(table: Uint8Array): void {
  const lastSlot = Layout.TagTableSize - 1;
  for (const definition of TAG_DEFINITIONS) {
    const { number: first, last = first } = definition;
    // Within a Gordian Envelope, tag 24 has no readable form.
    const isReadable = definition.readable !== undefined || first === Tag.Envelope;
    const role: TagRole = roleOf(definition) | (isReadable ? TagRole.Readable : 0);
    if (role !== TagRole.None) table.fill(role, Math.min(first, lastSlot), Math.min(last, lastSlot) + 1);
  }
}
