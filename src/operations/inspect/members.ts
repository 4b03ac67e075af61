import type { ChosenRule } from '../../cddl/grammar.js';
import { ItemNames } from '../../cddl/names/item-names.js';
import type { MatchOptions, NameOptions } from '../../cddl/options.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError } from '../../core/errors.js';
import { abridged } from '../../core/text/escape.js';
import type { Mode } from '../../formats/mode.js';
import type { Selection } from '../../formats/part/select.js';
import { serializeError } from '../problem.js';
import { MAX_ITEMS } from './items.js';
import type { InspectedItem, Inspection } from './report.js';

const MAX_NAME_LENGTH = 256;

/** The rule that names the items, and how they are matched. */
export interface NamingRule {
  readonly rule: ChosenRule;
  readonly options: MatchOptions & NameOptions;
  readonly isJson: boolean;
}

/** The items with the schema's names, or else the reason why the schema has none for them. */
export function withMembers(
  items: InspectedItem[],
  cbor: Source,
  mode: Mode,
  { rule, options, isJson }: NamingRule,
  locate: Selection['locate'] | undefined,
): Pick<Inspection, 'items' | 'embeddedMembers' | 'schemaError'> {
  let found: ItemNames;
  try {
    found = new ItemNames(rule, options, 'value').find(cbor, isJson, mode);
  } catch (caught) {
    const error = asTagwireError(caught);
    return { items, schemaError: serializeError(locate?.(error) ?? error) };
  }
  const { names, embeddings } = found;
  const membersAt = (offset: number): Pick<InspectedItem, 'member' | 'embeds'> => {
    const [name, isSequence] = [names.get(offset), embeddings.get(offset)];
    return {
      ...(name !== undefined && { member: abridged(name, MAX_NAME_LENGTH) }),
      ...(isSequence !== undefined && { embeds: isSequence ? 'cbor-seq' : 'cbor' }),
    };
  };
  const listed = new Set(items.map(({ offset }) => offset));
  const end = items.length < MAX_ITEMS ? Infinity : items.at(-1)!.offset;
  const embedded = [...new Set([...names.keys(), ...embeddings.keys()])]
    .filter((offset) => !listed.has(offset) && offset < end)
    .sort((a, b) => a - b)
    .slice(0, MAX_ITEMS);
  return {
    items: items.map((item) => ({ ...item, ...membersAt(item.offset) })),
    ...(embedded.length > 0 && {
      embeddedMembers: embedded.map((offset) => ({ offset, ...membersAt(offset) })),
    }),
  };
}
