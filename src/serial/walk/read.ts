import { isBuiltIn, isBytes } from '../../core/realms.js';
import { type Descriptor, type Field, isNever, schemasOfOther, unconverted } from '../descriptor.js';
import type { Decoder, Token } from '../format.js';
import type { Dialect } from '../options.js';
import { showScalar } from '../schema/rules.js';
import { candidatesOf, findByTrial, mayBeNext } from './alternatives.js';
import {
  checkCount,
  checkName,
  checkWhole,
  elementSupport,
  missing,
  repeatedKey,
  unknownKey,
} from './checks.js';
import { checkDistinctItems, checkDistinctKeys } from './distinct.js';
import { copyOf, type Members, nameOfKey, setMember } from './members.js';
import { nullableChoice, Traversal } from './traversal.js';
import { toPublicError, toValueError, unexpected, ValueError, within } from './value-error.js';
import type { WriteCbor } from './write.js';

interface ObjectState {
  readonly target: Members;
  /** Whether `target` is the caller's object, which still has its old values. */
  readonly isReused: boolean;
}

/** Builds a typed value. Where `existing` has the right shape, it is filled in and nothing new is made. */
export class ValueReader extends Traversal<unknown[], ObjectState> {
  #ignoresUnknown = false;
  readonly #write: WriteCbor;

  /** Repeated items and keys are found by how `write` encodes them. */
  constructor(decoder: Decoder, dialect: Dialect, write: WriteCbor) {
    super(decoder, dialect);
    this.#write = write;
  }

  read(descriptor: Descriptor, existing?: unknown): unknown {
    this.restart();
    this.#ignoresUnknown = this.dialect.unknownKeys === 'ignore';
    try {
      return this.#value(descriptor, existing);
    } catch (caught) {
      throw toPublicError(caught);
    }
  }

  #value(descriptor: Descriptor, existing: unknown): unknown {
    const { position } = this.decoder;
    try {
      const token = this.open(descriptor);
      switch (descriptor.kind) {
        case 'text':
          return this.text(descriptor, token);
        case 'integer':
          return descriptor.isBigint
            ? BigInt(this.integer(descriptor, token))
            : asNumber(this.integer(descriptor, token));
        case 'float':
          return asNumber(this.float(descriptor, token));
        case 'boolean':
        case 'null':
        case 'undefined':
          return this.constant(descriptor, token);
        case 'object':
          return this.#object(descriptor, token, existing);
        case 'array':
          return this.#array(descriptor, token, existing);
        case 'union':
          return this.#union(descriptor, token, existing);
        case 'bytes':
          return this.#bytes(descriptor, token, existing);
        case 'map':
          return this.#map(descriptor, token, existing);
        case 'converted':
          return this.#converted(descriptor);
        default:
          return this.#element(descriptor);
      }
    } catch (caught) {
      throw caught instanceof ValueError ? caught.at(position) : caught;
    }
  }

  #bytes(descriptor: Descriptor, token: Token, existing: unknown): Uint8Array {
    if (token !== 'bytes') throw this.wrongKind(descriptor);
    const bytes = this.decoder.bytes!(descriptor);
    checkCount(descriptor, bytes.length, 'bytes');
    const target =
      isBytes(existing) && existing.length === bytes.length ? existing : new Uint8Array(bytes.length);
    target.set(bytes);
    return target;
  }

  #element(descriptor: Descriptor): unknown {
    if (descriptor.kind === 'any' && this.decoder.value !== undefined)
      return this.decoder.value(this.nesting.depth);
    if (this.decoder.element === undefined) throw elementSupport();
    const element = this.decoder.element(descriptor);
    return descriptor.kind === 'element' ? element : element.toValue();
  }

  #converted(descriptor: Descriptor): unknown {
    this.nesting.enter(descriptor);
    const form = this.#form(descriptor);
    this.nesting.leave(descriptor);
    checkWhole(descriptor, form, this);
    try {
      return descriptor.conversion!.decode(form);
    } catch (caught) {
      throw toValueError(caught);
    }
  }

  /** The form that only other encoders write is looked at last, so that it costs the usual one nothing. */
  #form({ item, alsoRead }: Descriptor): unknown {
    const { position } = this.decoder;
    const { depth, calls } = this.nesting;
    try {
      return this.#value(item!, undefined);
    } catch (caught) {
      if (alsoRead === undefined || !(caught instanceof ValueError)) throw caught;
      this.rewind(position);
      if (!mayBeNext(this, alsoRead)) throw caught;
      Object.assign(this.nesting, { depth, calls });
      return this.#value(alsoRead, undefined);
    }
  }

  #array(descriptor: Descriptor, token: Token, existing: unknown): unknown[] {
    const items: unknown[] = Array.isArray(existing) ? existing : [];
    const length = this.readItems(descriptor, this.beginArray(descriptor, token), items);
    if (length < items.length) items.length = length;
    if (descriptor.isUnique) checkDistinctItems(descriptor, items, this.dialect, this.#write);
    return items;
  }

  protected readItem(item: Descriptor, index: number, items: unknown[]): void {
    items[index] = this.#value(item, index < items.length ? items[index] : undefined);
  }

  #map(descriptor: Descriptor, token: Token, existing: unknown): Map<unknown, unknown> {
    const count = this.begin(descriptor, token);
    const map = isBuiltIn(existing, 'Map') ? existing : new Map<unknown, unknown>();
    map.clear();
    this.nesting.enter(descriptor);
    while (this.hasMore(count, map.size)) {
      const { position } = this.decoder;
      const key = this.#value(descriptor.key!, undefined);
      try {
        if (map.has(key)) throw repeatedKey().at(position);
        map.set(key, this.#value(descriptor.item!, undefined));
      } catch (caught) {
        throw within(caught, nameOfKey(key, map.size));
      }
    }
    this.nesting.leave(descriptor);
    checkDistinctKeys(descriptor, map, this.dialect, this.#write);
    return map;
  }

  #object(descriptor: Descriptor, token: Token, existing: unknown): Members {
    const count = this.begin(descriptor, token);
    const isReused = existing !== undefined && isReusable(existing);
    const target = isReused ? withoutOthers(existing, descriptor) : {};
    this.readMembers(descriptor, count, { target, isReused });
    if (descriptor.key !== undefined)
      for (const name of Object.keys(target)) checkName(descriptor, name, this);
    return target;
  }

  protected readField({ descriptor, name, isInherited }: Field, { target, isReused }: ObjectState): void {
    const value = this.#value(descriptor, isReused && !isInherited ? target[name] : undefined);
    if (isInherited) setMember(target, name, value);
    else target[name] = value;
  }

  protected handleAbsent({ name, fallback, isRequired }: Field, { target, isReused }: ObjectState): void {
    if (fallback !== undefined) setMember(target, name, copyOf(fallback));
    else if (isRequired) throw within(missing(), name);
    else if (isReused) Reflect.deleteProperty(target, name);
  }

  protected readOther(object: Descriptor, index: number, { target }: ObjectState): void {
    const { decoder } = this;
    const { position: start } = decoder;
    const { name, isText } = object.asArray ? { name: String(index), isText: false } : this.otherKey();
    const schemas = object.asArray ? [] : schemasOfOther(object, name);
    try {
      const isHeld = schemas.length > 0 && isText && !object.byName.has(name) && !schemas.some(isNever);
      if (!isHeld && this.#ignoresUnknown) {
        decoder.skip();
        return;
      }
      if (!isHeld) throw unknownKey().at(start);
      if (Object.hasOwn(target, name)) throw repeatedKey().at(start);
      const { position } = decoder;
      for (const schema of schemas.toReversed()) {
        this.rewind(position);
        setMember(target, name, this.#value(schema, undefined));
      }
    } catch (caught) {
      throw within(caught, name);
    }
  }

  #union(union: Descriptor, token: Token, existing: unknown): unknown {
    const { alternatives } = union;
    if (this.dialect.nullObjects === 'empty-map' && token === 'map' && this.#takeNullObject(union))
      return null;
    this.nesting.enter(union);
    let value: unknown;
    const choice = nullableChoice(union, token);
    if (choice >= 0) {
      value = this.#value(alternatives[choice]!, existing);
    } else {
      const candidates = candidatesOf(this, union, this.#ignoresUnknown);
      value =
        candidates.length === 1
          ? this.#value(alternatives[candidates[0]!]!, existing)
          : this.#tryEach(union, candidates);
    }
    this.nesting.leave(union);
    return value;
  }

  /** An alternative that knows every key comes before one that would drop some. */
  #tryEach(union: Descriptor, candidates: readonly number[]): unknown {
    const ignoresUnknown = this.#ignoresUnknown;
    let value: unknown;
    const attempt = (index: number): void => {
      value = this.#value(union.alternatives[index]!, undefined);
    };
    let result: number | ValueError;
    try {
      this.#ignoresUnknown = false;
      result = findByTrial(this, union, candidates, attempt);
    } finally {
      this.#ignoresUnknown = ignoresUnknown;
    }
    if (result instanceof ValueError && ignoresUnknown)
      result = findByTrial(this, union, candidates, attempt);
    if (result instanceof ValueError) throw result;
    return value;
  }

  #takeNullObject({ alternatives, nullIndex }: Descriptor): boolean {
    if (nullIndex < 0 || unconverted(alternatives[1 - nullIndex]!).kind === 'map') return false;
    const { position } = this.decoder;
    if (this.decoder.begin(alternatives[nullIndex]!) === 0) return true;
    this.decoder.position = position;
    return false;
  }
}

function asNumber(value: number | bigint): number {
  if (typeof value === 'number') return value;
  throw unexpected('what a JavaScript number holds exactly', showScalar(value), 'out-of-range');
}

function isReusable(value: unknown): value is Members {
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.prototype.toString.call(value) === '[object Object]' &&
    !Object.isFrozen(value)
  );
}

function withoutOthers(target: Members, { byName }: Descriptor): Members {
  for (const name in target) if (!byName.has(name)) Reflect.deleteProperty(target, name);
  return target;
}
