import type { Source } from '../core/buffers/source.js';
import type { Limits } from '../core/limits.js';
import { check } from '../core/validity/check.js';
import { Kind } from '../core/wire/constants.js';
import { checkItemCount } from '../core/wire/item-count.js';
import { Scanner } from '../core/wire/scanner.js';
import { NO_TAGS } from './base.js';
import { CborArray, CborMap, pairUp } from './containers.js';
import { simple } from './create.js';
import { CborInteger } from './integer.js';
import type { CborElement } from './kinds.js';
import { CborBytes, CborFloat, Primitive } from './scalars.js';

interface Unfinished {
  readonly tags: readonly bigint[];
  readonly items: CborElement[];
}

/** Checks the CBOR as a conversion does, and gives its top-level items. */
export function decodeElements(source: Source, limits: Limits, isSequence: boolean): CborElement[] {
  checkItemCount(source, limits);
  check(source, { limits, isSequence, keepsDuplicates: false });
  const open: Unfinished[] = [{ tags: NO_TAGS, items: [] }];
  const tagsAhead: bigint[] = [];
  for (const item = new Scanner(source, limits); !item.isDone;) {
    const kind = item.next();
    if (kind === Kind.Tag) {
      tagsAhead.push(BigInt(item.exactArgument()));
    } else if (kind !== Kind.End) {
      const tags = tagsAhead.length === 0 ? NO_TAGS : Object.freeze(tagsAhead.splice(0));
      if (kind === Kind.Array || kind === Kind.Map) open.push({ tags, items: [] });
      else open.at(-1)!.items.push(scalarAt(item, tags));
    } else if (item.closed !== Kind.Tag) {
      const { tags, items } = open.pop()!;
      open
        .at(-1)!
        .items.push(item.closed === Kind.Map ? new CborMap(pairUp(items), tags) : new CborArray(items, tags));
    }
  }
  return open[0]!.items;
}

function scalarAt(item: Scanner, tags: readonly bigint[]): CborElement {
  if (item.kind === Kind.Text) return new Primitive('text', item.payload().toString(), tags);
  if (item.kind === Kind.Bytes) return new CborBytes(item.payload().toString('latin1'), tags);
  if (item.kind === Kind.Float) return new CborFloat(item.float(), tags);
  if (item.kind !== Kind.Simple) return new CborInteger(BigInt(item.integer()), tags);
  return tags === NO_TAGS ? simple(item.argument) : simple(item.argument).withTags(...tags);
}
