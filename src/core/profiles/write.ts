import { type Output, withOutput } from '../buffers/output.js';
import type { Source } from '../buffers/source.js';
import { checkRecordCount, type Limits } from '../limits.js';
import { Kind } from '../wire/constants.js';
import { writeFloat } from '../wire/float.js';
import { writeHead, writeString } from '../wire/head.js';
import { bignumValue, withoutLeadingZeros, writeInteger } from '../wire/integer.js';
import { isContainer } from '../wire/kinds.js';
import { Scanner } from '../wire/scanner.js';
import { EntryOrder } from './entry-order.js';
import { bignumBytes, brokenProhibition, floatForm, normalizedText, violation } from './rules.js';
import type { Profile } from './table.js';
import { utf8Bytes } from '#platform/bytes';

/** Writes checked CBOR in a profile. Its errors have no paths, and it does not look for keys that have become equal. */
export function writeInProfile(source: Source, output: Output, limits: Limits, profile: Profile): void {
  withOutput(limits, (draft) => {
    const order = profile.keyOrder === 'any' ? undefined : new EntryOrder(draft, profile);
    writeItems(source, order ? draft : output, limits, profile, order);
    order?.copyTo(output);
  });
}

function writeItems(
  source: Source,
  output: Output,
  limits: Limits,
  profile: Profile,
  order?: EntryOrder,
): void {
  let keys = 0;
  let counts: Iterator<number, undefined> | undefined;
  for (const item = new Scanner(source, limits); !item.isDone;) {
    const kind = item.next();
    if (kind === Kind.End) {
      if (item.closed === Kind.Map) order?.closeMap();
      continue;
    }
    const rule = brokenProhibition(item, profile);
    if (rule !== undefined) throw violation(profile, rule, item.offset);
    if (item.isKey && order !== undefined) {
      checkRecordCount(++keys, limits);
      order.startKey();
    } else if (item.parent === Kind.Map) {
      order?.startValue();
    }
    if (kind === Kind.Map) order?.openMap();
    if (item.isIndefinite && isContainer(kind)) {
      counts ??= indefiniteCounts(source, limits).values();
      writeHead(output, kind, counts.next().value!);
    } else {
      writeItem(item, output, profile);
    }
  }
}

function writeItem(item: Scanner, output: Output, profile: Profile): void {
  const magnitude = bignumBytes(item, profile);
  const text = normalizedText(item, profile);
  if (magnitude !== undefined) {
    writeBignum(output, item.argument, withoutLeadingZeros(magnitude));
    item.next();
  } else if (text !== undefined) {
    writeString(output, Kind.Text, utf8Bytes(text));
  } else if (item.kind === Kind.Float) {
    const form = floatForm(item, profile);
    if ('integer' in form) writeInteger(output, form.integer);
    else writeFloat(output, form.value, form.info);
  } else {
    item.writeShortest(output);
  }
}

function writeBignum(output: Output, tag: number, magnitude: Uint8Array): void {
  if (magnitude.length <= 8) {
    writeInteger(output, bignumValue(tag, magnitude));
    return;
  }
  writeHead(output, Kind.Tag, tag);
  writeString(output, Kind.Bytes, magnitude);
}

/** The count of each array and map of indefinite length, in the order in which they start. */
function indefiniteCounts(source: Source, limits: Limits): number[] {
  const counts: number[] = [];
  const open: number[] = [];
  for (const item = new Scanner(source, limits); !item.isDone;) {
    const kind = item.next();
    if (isContainer(kind)) open.push(item.isIndefinite ? counts.push(0) - 1 : -1);
    const slot = kind === Kind.End ? open.pop()! : -1;
    if (slot >= 0) counts[slot] = item.closed === Kind.Map ? item.closedCount / 2 : item.closedCount;
  }
  return counts;
}
