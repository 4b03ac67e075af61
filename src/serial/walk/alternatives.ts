import { type Descriptor, type Field, isNever, unconverted } from '../descriptor.js';
import type { Token } from '../format.js';
import { showScalar } from '../schema/rules.js';
import { ambiguous } from './checks.js';
import type { Cursor } from './cursor.js';
import { isTagOfFormat } from './foreign-tags.js';
import { CALLS_PER_TRIAL } from './nesting.js';
import { asValueError, furthest, ValueError, within } from './value-error.js';

export const enum Fit {
  No = 0,
  /** In a form that only other encoders write. It counts where nothing else fits. */
  Foreign = 1,
  /** An integer for a float, or the reverse. */
  Loose = 2,
  Exact = 3,
}

const STEPS_PER_ERROR = 16;
/** Enough to try each alternative once, on each item. */
const STEPS_PER_ALTERNATIVE = 128;
const DISCRIMINATORS = new WeakMap<Descriptor, Discriminator | undefined>();

/** A property that all objects of a union have, with constants for its value. */
interface Discriminator {
  /** One of those objects, and the property in it. */
  readonly object: Descriptor;
  readonly field: Field;
}

/** The indexes of the alternatives that the next item could be, going by its start, likeliest first. */
export function candidatesOf(cursor: Cursor, union: Descriptor, ignoresUnknown: boolean): number[] {
  cursor.grant(STEPS_PER_ALTERNATIVE * union.alternatives.length);
  const exact: number[] = [];
  const loose: number[] = [];
  let foreign = undefined as number[] | undefined;
  union.alternatives.forEach((alternative, index) => {
    const fit = fitOf(cursor, alternative);
    if (fit === Fit.Foreign) (foreign ??= []).push(index);
    else if (fit !== Fit.No) (fit === Fit.Exact ? exact : loose).push(index);
  });
  if (exact.length + loose.length === 0) {
    if (foreign === undefined) throw cursor.wrongKind(union);
    return foreign;
  }
  if (exact.length < 2 || cursor.decoder.peek() !== 'map') return exact.concat(loose);
  const named = discriminate(cursor, union, exact);
  return named.length < 2 ? named : narrowByKeys(cursor, union, named, ignoresUnknown);
}

/** Leaves out the objects that the map's keys rule out. If that is all of them, a trial will say why. */
function narrowByKeys(
  cursor: Cursor,
  union: Descriptor,
  candidates: number[],
  ignoresUnknown: boolean,
): number[] {
  const { decoder } = cursor;
  const { position } = decoder;
  const keys = new Set<unknown>();
  const count = decoder.begin(union);
  for (let seen = 0; cursor.hasMore(count, seen); seen++) {
    keys.add(cursor.otherKey().key);
    decoder.skip();
  }
  cursor.rewind(position);
  const remaining = candidates.filter((index) => {
    const { kind, fields, byKey, item, patterns } = unconverted(union.alternatives[index]!);
    if (kind !== 'object') return true;
    cursor.spend(1 + (keys.size >> 2) + (fields.length >> 2));
    const known = [...keys].flatMap((key) => byKey.get(key) ?? []);
    const isClosed = !ignoresUnknown && patterns.length === 0 && (item === undefined || isNever(item));
    const isNeeded = ({ isRequired, fallback }: Field): boolean => isRequired && fallback === undefined;
    return (
      known.filter(isNeeded).length >= fields.filter(isNeeded).length &&
      !(isClosed && known.length < keys.size)
    );
  });
  return remaining.length > 0 ? remaining : candidates;
}

/** Calls `attempt` on the candidates until one fits, and gives its index, with the cursor past the item. */
export function findByTrial(
  cursor: Cursor,
  union: Descriptor,
  candidates: readonly number[],
  attempt: (index: number) => void,
): number | ValueError {
  const { decoder, nesting, markCount } = cursor;
  const { position } = decoder;
  const { depth, calls } = nesting;
  let furthestError: ValueError | undefined;
  let found = -1;
  let end = position;
  for (const index of candidates) {
    cursor.rewind(position);
    try {
      nesting.calls += CALLS_PER_TRIAL;
      attempt(index);
      nesting.calls = calls;
    } catch (caught) {
      furthestError = furthest(furthestError, asValueError(caught));
      cursor.spend(STEPS_PER_ERROR * (1 + nesting.calls - calls));
      [nesting.depth, nesting.calls, cursor.markCount] = [depth, calls, markCount];
      continue;
    }
    if (!union.isUnique) return index;
    if (found >= 0) throw ambiguous().at(position);
    [found, end] = [index, decoder.position];
  }
  cursor.rewind(position);
  if (found < 0) return furthestError!;
  decoder.position = end;
  return found;
}

/** Whether the next item starts as one of the descriptor would. */
export function mayBeNext(cursor: Cursor, descriptor: Descriptor): boolean {
  return fitOf(cursor, descriptor) !== Fit.No;
}

function fitOf(cursor: Cursor, descriptor: Descriptor): Fit {
  const { position } = cursor.decoder;
  const { kind, tags, alternatives, item, alsoRead } = descriptor;
  let fit: Fit = Fit.No;
  if (kind === 'converted') {
    fit = fitOf(cursor, item!);
    return fit === Fit.No && alsoRead !== undefined ? Math.min(fitOf(cursor, alsoRead), Fit.Foreign) : fit;
  }
  if (cursor.skipsTags) cursor.skipTags();
  if (tags.every((tag) => cursor.readTag(tag) === tag)) {
    if (kind !== 'union') fit = fitOfContent(cursor, descriptor);
    for (let i = 0; i < alternatives.length && fit !== Fit.Exact; i++)
      fit = Math.max(fit, fitOf(cursor, alternatives[i]!));
  }
  cursor.rewind(position);
  return fit;
}

function fitOfContent(cursor: Cursor, descriptor: Descriptor): Fit {
  let token = cursor.decoder.peek();
  if (token !== 'tag') return fitOfToken(descriptor, token);
  const isForeign = cursor.skipOptionalTags(descriptor);
  token = cursor.decoder.peek();
  if (token === 'tag' && isTagOfFormat(descriptor, cursor.peekTag()!)) return Fit.Foreign;
  const fit = fitOfToken(descriptor, token);
  return isForeign ? Math.min(fit, Fit.Foreign) : fit;
}

export function fitOfToken({ kind, asArray, isBinary, format }: Descriptor, token: Token): Fit {
  if (kind === 'any' || kind === 'element') return Fit.Exact;
  if (kind === 'object') return token === (asArray ? 'array' : 'map') ? Fit.Exact : Fit.No;
  if (token === (isBinary ? 'bytes' : kind)) return Fit.Exact;
  if ((token === 'text' || token === 'bytes') && format === 'byte') return Fit.Foreign;
  return (kind === 'float' && token === 'integer') || (kind === 'integer' && token === 'float')
    ? Fit.Loose
    : Fit.No;
}

/** Looks ahead for the property that names the alternative, so that the others need no trial. */
function discriminate(cursor: Cursor, union: Descriptor, candidates: number[]): number[] {
  if (!DISCRIMINATORS.has(union)) DISCRIMINATORS.set(union, findDiscriminator(union));
  const discriminator = DISCRIMINATORS.get(union);
  if (discriminator === undefined) return candidates;
  const { decoder } = cursor;
  const { position } = decoder;
  const found = peekProperty(cursor, discriminator);
  cursor.rewind(position);
  if (found === undefined) return candidates;
  const { name } = discriminator.field;
  const constantsAt = (index: number): Descriptor | undefined =>
    unconverted(union.alternatives[index]!).byName.get(name)?.descriptor;
  const remaining = candidates.filter((index) => constantsAt(index)?.values!.has(found.value) ?? true);
  if (remaining.length > 0) return remaining;
  const expected = candidates.map((index) => constantsAt(index)!.rules[0]!.expects);
  throw within(new ValueError('schema-mismatch', showScalar(found.value), expected).at(found.offset), name);
}

function findDiscriminator({ alternatives }: Descriptor): Discriminator | undefined {
  const objects = alternatives.map(unconverted).filter(({ kind }) => kind === 'object');
  const isConstant = (field: Field | undefined, like: Field): boolean =>
    field?.descriptor.values !== undefined &&
    field.descriptor.tags.length + field.keyTags.length === 0 &&
    !field.descriptor.isBinary &&
    field.key === like.key;
  const field = objects[0]?.fields.find((like) =>
    objects.every(({ byName }) => isConstant(byName.get(like.name), like)),
  );
  return field && { object: objects[0]!, field };
}

function peekProperty(
  cursor: Cursor,
  { object, field }: Discriminator,
): { value: unknown; offset: number } | undefined {
  const { decoder } = cursor;
  const count = decoder.begin(object);
  for (let seen = 0; cursor.hasMore(count, seen); seen++) {
    const isWanted = cursor.otherKey().key === field.key;
    const { position: offset } = decoder;
    if (!isWanted) decoder.skip();
    else if (decoder.peek() === 'text') return { value: decoder.text(field.descriptor), offset };
    else
      return decoder.peek() === 'integer' ? { value: decoder.integer(field.descriptor), offset } : undefined;
  }
  return undefined;
}
