import { type Output, withOutput } from '../core/buffers/output.js';
import { TagwireError } from '../core/errors.js';
import { diagnosticName } from '../core/notation/diagnostic.js';
import { abridged } from '../core/text/escape.js';
import { checkTagNumber, type TagList } from '../core/wire/writer.js';
import { inProfile } from '../values/profile.js';
import { ELEMENT } from '../values/serializable.js';
import { UNLIMITED, writeElement } from './encode.js';
import { areEqual } from './equality.js';
import type { CborElement, CborKind, ElementOf } from './kinds.js';
import { type ElementEncodeOptions, profileOf } from './options.js';
import { toPlainValue } from './to-value.js';

export const NO_TAGS: readonly bigint[] = Object.freeze([]);

function frozenTags(tags: TagList): readonly bigint[] {
  const copy = [...tags];
  copy.forEach(checkTagNumber);
  return copy.length === 0 ? NO_TAGS : Object.freeze(copy.map((tag) => BigInt(tag)));
}

// It has no field and no private member: code that sets one on objects of so many classes is several times slower.
/** What every kind of element has. Elements are frozen, and share memory with nothing. */
export abstract class ElementBase {
  abstract readonly kind: CborKind;
  /** Outermost first. */
  abstract readonly tags: readonly bigint[];

  /** @internal */
  protected abstract retagged(tags: readonly bigint[]): CborElement;

  /** A copy with these tags in place of its own. */
  withTags(...tags: TagList): this {
    return this.retagged(frozenTags(tags)) as unknown as this;
  }

  /** Whether both have the same kind, tags and content. The order of a map's entries does not count. */
  equals(other: CborElement): boolean {
    return areEqual(asElement(this), other);
  }

  /** The item in preferred serialization, with map entries in their order; or in a profile. */
  encode(options?: ElementEncodeOptions): Uint8Array<ArrayBuffer> {
    return withEncoded(this, options, (output) => output.copy());
  }

  /** Puts the encoded item at `offset` and returns its length, or throws a `BufferTooSmallError`. */
  encodeInto(target: Uint8Array, offset = 0, options?: ElementEncodeOptions): number {
    return withEncoded(this, options, (output) => output.copyInto(target, offset));
  }

  /** Plain JavaScript values. What they cannot hold, a tagged item or an unnamed simple value, stays an element. */
  toValue(): unknown {
    return toPlainValue(asElement(this));
  }

  /** Diagnostic notation. */
  toString(): string {
    return withOutput(UNLIMITED, (output) =>
      diagnosticName(writeElement(asElement(this), output).source(), 0, UNLIMITED),
    );
  }

  /** @internal */
  get [ELEMENT](): true {
    return true;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  asInteger(): ElementOf<'integer'> {
    return ofKind(this, 'integer');
  }

  asFloat(): ElementOf<'float'> {
    return ofKind(this, 'float');
  }

  asText(): ElementOf<'text'> {
    return ofKind(this, 'text');
  }

  asBytes(): ElementOf<'bytes'> {
    return ofKind(this, 'bytes');
  }

  asBoolean(): ElementOf<'boolean'> {
    return ofKind(this, 'boolean');
  }

  asNull(): ElementOf<'null'> {
    return ofKind(this, 'null');
  }

  asUndefined(): ElementOf<'undefined'> {
    return ofKind(this, 'undefined');
  }

  asSimple(): ElementOf<'simple'> {
    return ofKind(this, 'simple');
  }

  asArray(): ElementOf<'array'> {
    return ofKind(this, 'array');
  }

  asMap(): ElementOf<'map'> {
    return ofKind(this, 'map');
  }
}

function asElement(base: ElementBase): CborElement {
  return base as CborElement;
}

function withEncoded<Result>(
  base: ElementBase,
  options: ElementEncodeOptions | undefined,
  use: (output: Output) => Result,
): Result {
  const profile = profileOf(options, 'encode');
  return withOutput(UNLIMITED, (output) =>
    inProfile(writeElement(asElement(base), output), UNLIMITED, profile, use),
  );
}

function ofKind<Wanted extends CborKind>(element: ElementBase, kind: Wanted): ElementOf<Wanted> {
  if (element.kind === kind) return element as ElementOf<Wanted>;
  const found = abridged(element.toString());
  throw new TagwireError('wrong-kind', `Expected ${kind}, but found ${element.kind}: ${found}`);
}
