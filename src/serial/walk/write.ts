import type { Output } from '../../core/buffers/output.js';
import { asTagwireError } from '../../core/errors.js';
import { fromPlainValue } from '../../element/from-value.js';
import type { CborElement } from '../../element/kinds.js';
import { valueErrorOf } from '../cbor/any-value.js';
import { CborEncoder } from '../cbor/encoder.js';
import { Descriptor, type Field, isNever, KEY, schemasOfOther, unconverted } from '../descriptor.js';
import type { Encoder } from '../format.js';
import type { Dialect } from '../options.js';
import { isSameValue } from '../same-value.js';
import { type Budget, MAX_STEPS, tooComplex } from './budget.js';
import {
  checkCount,
  checkFloat,
  checkInteger,
  checkName,
  checkRules,
  checkWhole,
  elementSupport,
  missing,
  unknownKey,
} from './checks.js';
import { Chooser } from './choose.js';
import { checkDistinctItems, checkDistinctKeys } from './distinct.js';
import { NOWHERE, writeKey, writeSpelled } from './encoding.js';
import { checkReadsBack, isGuess } from './look-alikes.js';
import { getMember, type Members, nameOfKey } from './members.js';
import { CALLS_PER_TRIAL, Nesting } from './nesting.js';
import { asValueError, toPublicError, toValueError, type ValueError, within } from './value-error.js';
import { isMembers, mayHold, wrongType } from './value-kinds.js';

const INDEFINITE = Object.assign(new Descriptor('object', {}), { isIndefinite: true });
const NO_NAMES: readonly string[] = [];

/** Checks a typed value against its descriptor while handing it to an encoder. */
export class ValueWriter implements Budget {
  #encoder: Encoder;
  #ignoresUnknown: boolean;
  /** Whether to look for repeats, and for what would be misread. */
  #checksWholes = true;
  #chooser: Chooser | undefined;
  /** The depth at which an empty map of definite length would be read as null. */
  #nullDepth = -1;
  #steps = 0;
  readonly #omitsDefaults: boolean;
  readonly #nesting: Nesting;

  constructor(
    encoder: Encoder,
    readonly dialect: Dialect,
  ) {
    this.#encoder = encoder;
    this.#ignoresUnknown = dialect.unknownKeys === 'ignore';
    this.#omitsDefaults = dialect.defaults === 'omit';
    this.#nesting = new Nesting(dialect.limits);
  }

  write(descriptor: Descriptor, value: unknown): void {
    this.#nesting.depth = this.#nesting.calls = this.#steps = 0;
    this.#nullDepth = -1;
    try {
      this.#value(descriptor, value);
    } catch (caught) {
      throw toPublicError(caught);
    } finally {
      this.#chooser = undefined;
    }
  }

  spend(steps: number): void {
    if ((this.#steps += steps) > MAX_STEPS) throw tooComplex();
  }

  /** For the checks that write a whole part once more, which would otherwise start again at each level. */
  writeUnchecked(descriptor: Descriptor, value: unknown): void {
    this.#checksWholes = false;
    this.#value(descriptor, value);
  }

  #value(descriptor: Descriptor, value: unknown): void {
    const encoder = this.#encoder;
    const { tags } = descriptor;
    for (let i = 0; i < tags.length; i++) encoder.tag!(tags[i]!);
    switch (descriptor.kind) {
      case 'text':
        if (typeof value !== 'string') break;
        checkRules(descriptor, value);
        if (descriptor.encoding === undefined) encoder.text(value, descriptor);
        else writeSpelled(encoder, descriptor, value);
        return;
      case 'integer':
        if (descriptor.isBigint ? typeof value !== 'bigint' : !Number.isSafeInteger(value)) break;
        checkInteger(descriptor, value as number | bigint);
        encoder.integer(value as number | bigint, descriptor);
        return;
      case 'float':
        if (typeof value !== 'number') break;
        checkFloat(descriptor, value);
        encoder.float(value, descriptor);
        return;
      case 'object':
        if (!isMembers(value)) break;
        this.#object(descriptor, value);
        return;
      case 'array':
        if (!Array.isArray(value)) break;
        this.#array(descriptor, value);
        return;
      case 'union':
        this.#union(descriptor, value);
        return;
      default:
        if (!mayHold(descriptor, value)) break;
        this.#other(descriptor, value);
        return;
    }
    throw wrongType(descriptor, value);
  }

  /** The rarer kinds. The value is known to be of the right type. */
  #other(descriptor: Descriptor, value: unknown): void {
    const encoder = this.#encoder;
    switch (descriptor.kind) {
      case 'bytes':
        checkCount(descriptor, (value as Uint8Array).length, 'bytes');
        encoder.bytes!(value as Uint8Array, descriptor);
        break;
      case 'map':
        this.#map(descriptor, value as Map<unknown, unknown>);
        break;
      case 'converted':
        this.#converted(descriptor, value);
        break;
      case 'any':
      case 'element':
        this.#untyped(descriptor, value);
        break;
      default:
        checkRules(descriptor, value);
        encoder.constant(value as boolean | null | undefined, descriptor);
    }
  }

  /** A format without tags cannot say that a value was a Map or a bigint, so it gets the plainest element. */
  #untyped(descriptor: Descriptor, value: unknown): void {
    const encoder = this.#encoder;
    const { dialect } = this;
    if (descriptor.kind === 'any' && dialect.capabilities.tags && encoder.value !== undefined)
      encoder.value(value, dialect, this.#nesting.depth);
    else if (encoder.element === undefined) throw elementSupport();
    else encoder.element(elementOf(value, dialect), descriptor);
  }

  #converted(descriptor: Descriptor, value: unknown): void {
    this.#nesting.enter(descriptor);
    const form = formOf(descriptor, value);
    this.#value(descriptor.item!, form);
    this.#nesting.leave(descriptor);
    checkWhole(descriptor, value, this);
    if (this.#encoder === NOWHERE && this.#chooser && isGuess(descriptor.conversion!, value, form))
      this.#chooser.guesses++;
  }

  #array(descriptor: Descriptor, items: readonly unknown[]): void {
    const { prefix, item } = descriptor;
    const { length } = items;
    checkCount(descriptor, length, 'items');
    this.#nesting.enter(descriptor);
    this.#encoder.beginArray(length, descriptor);
    let index = 0;
    try {
      for (; index < length; index++)
        this.#value(index < prefix.length ? prefix[index]! : item!, items[index]);
    } catch (caught) {
      throw within(caught, index);
    }
    this.#encoder.end(descriptor);
    this.#nesting.leave(descriptor);
    if (descriptor.isUnique && this.#checksWholes)
      checkDistinctItems(descriptor, items, this.dialect, writeCbor);
  }

  #map(descriptor: Descriptor, map: ReadonlyMap<unknown, unknown>): void {
    this.#nesting.enter(descriptor);
    this.#encoder.beginMap(map.size, descriptor);
    let index = 0;
    for (const [key, value] of map) {
      try {
        this.#value(descriptor.key!, key);
        this.#value(descriptor.item!, value);
      } catch (caught) {
        throw within(caught, nameOfKey(key, index));
      }
      index++;
    }
    this.#encoder.end(descriptor);
    this.#nesting.leave(descriptor);
    if (this.#checksWholes) checkDistinctKeys(descriptor, map, this.dialect, writeCbor);
  }

  #object(descriptor: Descriptor, source: Members): void {
    const encoder = this.#encoder;
    const { fields, asArray } = descriptor;
    let present = 0;
    let written = 0;
    let end = 0;
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      const isCertain = this.#isCertain(field);
      if (isCertain || getMember(source, field) !== undefined) present++;
      if (!isCertain && !this.#isWritten(field, getMember(source, field))) continue;
      written++;
      end = i + 1;
    }
    const others =
      countKeys(source) === present && descriptor.key === undefined
        ? NO_NAMES
        : this.#otherNames(descriptor, source);
    checkCount(descriptor, written + others.length, 'properties');
    const looksNull = written + others.length === 0 && this.#nullDepth === this.#nesting.depth;
    const container = looksNull ? INDEFINITE : descriptor;
    this.#nesting.enter(descriptor);
    if (asArray) encoder.beginArray(end, container);
    else encoder.beginMap(written + others.length, container);
    for (let i = 0; i < end; i++) {
      const field = fields[i]!;
      const value = getMember(source, field);
      try {
        if (this.#isCertain(field) || this.#isWritten(field, value)) {
          if (value === undefined && !mayHold(field.descriptor, value)) throw missing();
          if (!asArray) writeKey(encoder, field);
          this.#value(field.descriptor, value);
        } else if (asArray) {
          encoder.constant(undefined, field.descriptor);
        }
      } catch (caught) {
        throw within(caught, field.name);
      }
    }
    for (let i = 0; i < others.length; i++) this.#otherMember(descriptor, others[i]!, source[others[i]!]);
    encoder.end(container);
    this.#nesting.leave(descriptor);
  }

  #isCertain({ isRequired, fallback }: Field): boolean {
    return isRequired && (fallback === undefined || !this.#omitsDefaults);
  }

  #isWritten({ fallback }: Field, value: unknown): boolean {
    return (
      value !== undefined && !(this.#omitsDefaults && fallback !== undefined && isSameValue(value, fallback))
    );
  }

  /** The properties without a field that are to be written. */
  #otherNames(object: Descriptor, source: Members): string[] {
    return Object.keys(source).filter((name) => {
      if (source[name] === undefined) return false;
      try {
        checkName(object, name, this);
        if (object.byName.has(name)) return false;
        const schemas = schemasOfOther(object, name);
        if (schemas.length > 0 && !object.asArray && !schemas.some(isNever)) return true;
        if (this.#ignoresUnknown) return false;
        throw unknownKey();
      } catch (caught) {
        throw within(caught, name);
      }
    });
  }

  #otherMember(object: Descriptor, name: string, value: unknown): void {
    const [first, ...further] = schemasOfOther(object, name);
    try {
      this.#encoder.text(name, KEY);
      this.#value(first!, value);
      for (const schema of further) {
        const error = this.tryOut(schema, value, this.#ignoresUnknown);
        if (error !== undefined) throw error;
      }
    } catch (caught) {
      throw within(caught, name);
    }
  }

  #union(union: Descriptor, value: unknown): void {
    const { alternatives, nullIndex } = union;
    const isNested = this.#nesting.calls > 0;
    this.#nesting.enter(union);
    if (nullIndex < 0) {
      const candidates = alternatives.filter((alternative) => mayHold(alternative, value));
      const chosen =
        candidates.length === 1
          ? candidates[0]
          : (this.#chooser ??= new Chooser(this.tryOut.bind(this))).choose(
              union,
              candidates,
              value,
              this.#ignoresUnknown,
            );
      // A trial has just gone through the value, and a second one at each level would take exponential time.
      if (candidates.length === 1 || this.#encoder !== NOWHERE) this.#value(chosen!, value);
      if (chosen!.kind === 'converted' && this.#encoder !== NOWHERE && this.#checksWholes)
        checkReadsBack(union, chosen!, value, this.dialect, writeCbor);
    } else if (value !== null) {
      if (this.dialect.nullObjects === 'empty-map') this.#nullDepth = this.#nesting.depth;
      this.#value(alternatives[1 - nullIndex]!, value);
      this.#nullDepth = -1;
    } else if (
      this.dialect.nullObjects === 'empty-map' &&
      isNested &&
      isClass(alternatives[1 - nullIndex]!)
    ) {
      this.#encoder.beginMap(0, KEY);
      this.#encoder.end(KEY);
    } else {
      this.#encoder.constant(null, alternatives[nullIndex]!);
    }
    this.#nesting.leave(union);
  }

  /** What is wrong with a value, if anything. Nothing is written. */
  tryOut(descriptor: Descriptor, value: unknown, ignoresUnknown: boolean): ValueError | undefined {
    const nesting = this.#nesting;
    const saved = [this.#encoder, this.#ignoresUnknown, nesting.depth, nesting.calls] as const;
    [this.#encoder, this.#ignoresUnknown] = [NOWHERE, ignoresUnknown];
    nesting.calls += CALLS_PER_TRIAL;
    try {
      this.#value(descriptor, value);
      return undefined;
    } catch (caught) {
      return asValueError(caught);
    } finally {
      [this.#encoder, this.#ignoresUnknown, nesting.depth, nesting.calls] = saved;
    }
  }
}

function countKeys(source: Members): number {
  let count = 0;
  // Unlike Object.keys, this makes no array.
  for (const _name in source) count++;
  return count;
}

/** An object with fixed properties, as opposed to a record. */
function isClass(descriptor: Descriptor): boolean {
  const { kind, item, patterns } = unconverted(descriptor);
  return kind === 'object' && (item === undefined || isNever(item)) && patterns.length === 0;
}

function formOf({ conversion }: Descriptor, value: unknown): unknown {
  try {
    return conversion!.encode(value);
  } catch (caught) {
    throw toValueError(caught);
  }
}

function elementOf(value: unknown, dialect: Dialect): CborElement {
  try {
    return fromPlainValue(value, dialect.serialize);
  } catch (caught) {
    // This fails too, and knows the path.
    NOWHERE.value!(value, dialect, 0);
    throw valueErrorOf(asTagwireError(caught));
  }
}

/** Encodes a part of a value, for the checks that compare encodings. They are handed it, since the writer calls them. */
export function writeCbor(descriptor: Descriptor, value: unknown, dialect: Dialect, output: Output): void {
  new ValueWriter(new CborEncoder(output), dialect).writeUnchecked(descriptor, value);
}

export type WriteCbor = typeof writeCbor;
