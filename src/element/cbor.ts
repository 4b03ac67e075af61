import { Source } from '../core/buffers/source.js';
import { type Limits, resolveLimits } from '../core/limits.js';
import { checkProfile } from '../values/profile.js';
import { CborArrayBuilder, CborMapBuilder } from './builders.js';
import type { CborArray, CborMap } from './containers.js';
import { boolean, bytes, float, integer, NULL, simple, text, UNDEFINED } from './create.js';
import { decodeElements } from './decode.js';
import { fromPlainValue } from './from-value.js';
import type { CborElement } from './kinds.js';
import { type ElementDecodeOptions, profileOf } from './options.js';

/**
 * The ways to get an element. Where an item is `unknown`, it is an element or a plain value.
 *
 * @example
 * Cbor.decode(Uint8Array.of(0xa1, 0x01, 0x26)).asMap().get(1)?.asInteger().toNumber(); // -7
 */
export const Cbor = Object.freeze({
  integer,
  float,
  text,
  bytes,
  boolean,
  simple,
  null: NULL,
  undefined: UNDEFINED,
  from: (value: unknown): CborElement => fromPlainValue(value),

  array(items: Iterable<unknown> = []): CborArray {
    return [...items]
      .reduce<CborArrayBuilder>((builder, item) => builder.add(item), new CborArrayBuilder())
      .build();
  },

  map(entries: Iterable<readonly [key: unknown, value: unknown]> = []): CborMap {
    return [...entries]
      .reduce((builder, [key, value]) => builder.add(key, value), new CborMapBuilder())
      .build();
  },

  arrayBuilder: (): CborArrayBuilder => new CborArrayBuilder(),
  mapBuilder: (): CborMapBuilder => new CborMapBuilder(),

  /** Reads exactly one item. It checks well-formedness, UTF-8 and repeated keys. Options can take the place of a range. */
  decode(
    input: Uint8Array,
    from?: number | ElementDecodeOptions,
    to?: number,
    limits?: Partial<Limits>,
  ): CborElement {
    return decodeRange(input, from, to, limits, false)[0]!;
  },

  decodeSequence(
    input: Uint8Array,
    from?: number | ElementDecodeOptions,
    to?: number,
    limits?: Partial<Limits>,
  ): CborElement[] {
    return decodeRange(input, from, to, limits, true);
  },
});

function decodeRange(
  input: Uint8Array,
  from: number | ElementDecodeOptions | undefined,
  to: number | undefined,
  given: Partial<Limits> | undefined,
  isSequence: boolean,
): CborElement[] {
  const [start, options] = typeof from === 'object' ? [0, from] : [from];
  const profile = profileOf(options, 'decode');
  const source = Source.of(input, start, to);
  const limits = resolveLimits(options?.limits ?? given);
  checkProfile(source, limits, profile, isSequence);
  return decodeElements(source, limits, isSequence);
}
