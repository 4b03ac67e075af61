// Reads arrays and maps in one pass where their form allows, and else leaves them to a search.
import { Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import { startsWith } from '../match/label-table.js';
import { SeenFields } from '../match/layouts.js';
import { matchError } from '../match/match-error.js';
import { NO_MATCH, UNDECIDED } from '../match/plan.js';
import type { Task } from '../match/tasks.js';
import type { ArrayForm, MapForm, NamedLayout, Row, Slot } from './containers.js';
import { replaceHead, type Step } from './encoded.js';
import { ArrayReader } from './read-array.js';
import { writeKey } from './read-key.js';
import { searchMap } from './read-map.js';
import { RecordReader } from './read-record.js';
import type { Notes, Reader } from './reader.js';
import { Leniency } from './scalars.js';

type Container = ArrayForm | MapForm;

export function readArray(reader: Reader, form: ArrayForm, at: number): Step {
  const { json, attempt } = reader;
  const { rows, isRecord } = form;
  const kind = json.kindAt(at);
  reader.needsMatching ||= form.isLoose;
  if (isRecord && kind === Kind.Map) {
    if (rows === null || attempt.explains) return search(reader, form, at);
    return rows.length === 1
      ? readRecord(reader, rows[0]!, at, form)
      : firstOf(reader, form, at, rows, readRecord);
  }
  // The array as it is matches the schema too.
  if (kind === Kind.Array && (!isRecord || reader.leniency > Leniency.None)) {
    if (rows === null || !form.isPositional || attempt.explains) return search(reader, form, at);
    return rows.length === 1 ? readRow(reader, rows[0]!, at) : firstOf(reader, form, at, rows, readRow);
  }
  if (isRecord && attempt.explains)
    reader.error = matchError('mismatch', { document: json, offset: at }, { ...form.type, kind: 'map' });
  return NO_MATCH;
}

export function readMap(reader: Reader, form: MapForm, at: number): Step {
  const { layouts } = form;
  if (reader.json.kindAt(at) !== Kind.Map) return NO_MATCH;
  if (layouts === null || reader.attempt.explains) return search(reader, form, at);
  return layouts.length === 1
    ? readLayout(reader, layouts[0]!, at, form)
    : firstOf(reader, form, at, layouts, readLayout);
}

/** Tries each way. One that is `UNDECIDED` leaves the container to the search. */
function* firstOf<Way extends object>(
  reader: Reader,
  form: Container,
  at: number,
  ways: readonly Way[],
  read: (reader: Reader, way: Way, at: number) => Task<number>,
): Task<number> {
  const { output, notes } = reader;
  const { position: start } = output;
  for (const way of ways) {
    // Several ways may each read the same value.
    const end = yield* reader.kept(way, at, undefined, () => read(reader, way, at));
    if (end >= 0) return end;
    output.position = start;
    reader.notes = notes;
    if (end === UNDECIDED) return yield* search(reader, form, at);
  }
  return NO_MATCH;
}

function search(reader: Reader, { type }: Container, at: number): Task<number> {
  const { json } = reader;
  const item = { document: json, offset: at };
  return reader.kept(type, at, undefined, function* () {
    if (type.kind === 'map') return reader.emit(yield* searchMap(reader, type, at), at);
    const Search = json.kindAt(at) === Kind.Map ? RecordReader : ArrayReader;
    return reader.emit(yield* new Search(reader, type, item).read(), at);
  });
}

/** The only way of a container, which is then given, hands it to the search itself. That saves most containers a task. */
function* undecided(
  reader: Reader,
  form: Container | undefined,
  at: number,
  start: number,
  notes: Notes,
): Task<number> {
  if (form === undefined) return UNDECIDED;
  reader.output.position = start;
  reader.notes = notes;
  return yield* search(reader, form, at);
}

function* readRow(reader: Reader, row: Row, at: number): Task<number> {
  const { json } = reader;
  let left = json.argumentAt(at);
  let next = json.contentOf(at);
  reader.matcher.budget.spend(left);
  writeHead(reader.output, Kind.Array, left);
  for (let index = 0; index < row.length; index++) {
    const { min, max, value } = row[index]!;
    if (left < min) return NO_MATCH;
    for (let count = 0; count < max && left > 0; count++, left--) {
      const step = reader.read(value, next);
      next = typeof step === 'number' ? step : ((yield step) as number);
      if (next === NO_MATCH) return next;
    }
  }
  return left === 0 ? next : NO_MATCH;
}

/** For the usual object, whose names are in the order of the members. */
function* readRecord(reader: Reader, row: Row, at: number, form?: ArrayForm): Task<number> {
  const { json, output, notes } = reader;
  const { position: start } = output;
  let left = json.argumentAt(at);
  let next = json.contentOf(at);
  let length = 0;
  /** The members that have room for the next element, and would take it if they could. */
  let gaps: Slot[] | undefined;
  output.byte(0);
  reader.matcher.budget.spend(row.length);
  for (let member = 0; member < row.length; member++) {
    const slot = row[member]!;
    const { min, max, name } = slot;
    let count = 0;
    if (left > 0 && startsWith(json.bytes, next, name!)) {
      left--;
      next += name!.length;
      if (max > 1 && json.kindAt(next) !== Kind.Array) return NO_MATCH;
      count = max > 1 ? json.argumentAt(next) : 1;
      if (max > 1) next = json.contentOf(next);
    }
    if (count < min || count > max) return yield* undecided(reader, form, at, start, notes);
    if (count > 1) reader.matcher.budget.spend(count);
    for (let index = 0; index < count; index++) {
      const { position: element } = output;
      const step = reader.read(slot.value, next);
      next = typeof step === 'number' ? step : ((yield step) as number);
      if (next === NO_MATCH) return next;
      if (gaps !== undefined && fitsAny(reader, gaps, element))
        return yield* undecided(reader, form, at, start, notes);
      gaps = undefined;
    }
    if (count < max) (gaps ??= []).push(slot);
    length += count;
  }
  if (left > 0) return yield* undecided(reader, form, at, start, notes);
  replaceHead(output, start, 1, Kind.Array, length);
  return next;
}

function* readLayout(
  reader: Reader,
  { layout, slots, byName, wildcards }: NamedLayout,
  at: number,
  form?: MapForm,
): Task<number> {
  const { json, output, notes } = reader;
  const { position: start } = output;
  const size = json.argumentAt(at);
  const seen = new SeenFields();
  let required = 0;
  let others = 0;
  let next = json.contentOf(at);
  reader.matcher.budget.spend(size);
  writeHead(output, Kind.Map, size);
  for (let left = size; left > 0; left--) {
    const field = byName.find(json, next);
    const value = json.endOf(next);
    let slot: Slot | undefined;
    if (field === undefined) {
      slot = takeWildcard(reader, wildcards, next);
      if (slot === undefined) return NO_MATCH;
      others++;
    } else {
      slot = slots[field.index]!;
      if (!seen.add(field.index)) return yield* undecided(reader, form, at, start, notes);
      if (slot.min > 0) required++;
      output.append(field.key);
    }
    const step = reader.read(slot.value, value);
    next = typeof step === 'number' ? step : ((yield step) as number);
    if (next === NO_MATCH)
      return wildcards.length > (field === undefined ? 1 : 0)
        ? yield* undecided(reader, form, at, start, notes)
        : next;
  }
  // With several, an earlier one may take the key and refuse the value for good.
  reader.needsMatching ||= others > 0 && wildcards.length > 1;
  return required < layout.requiredCount || others < layout.min || others > layout.max ? NO_MATCH : next;
}

/** The first that takes the key, which is then written. */
function takeWildcard(reader: Reader, wildcards: readonly Slot[], at: number): Slot | undefined {
  return wildcards.find(({ key }) => writeKey(reader, key, at));
}

function fitsAny(reader: Reader, slots: readonly Slot[], start: number): boolean {
  return slots.some(({ plan }) => reader.hasWritten(plan, start));
}
