import type { TSchema } from 'typebox';
import { TagwireError } from '../core/errors.js';
import { type Limits, LIMITS_OPTION, resolveLimits } from '../core/limits.js';
import { checkOptions } from '../core/options/check.js';
import { type Declarations, OBJECT, oneOf } from '../core/options/declare.js';
import { type Profile, PROFILE_NAMES, type ProfileName, PROFILES } from '../core/profiles/table.js';
import type { Serialize } from '../values/serializable.js';
import type { Capabilities, SerialFormat } from './format.js';
import type { PatternEngine } from './schema/pattern.js';

/** Gives the schema to use in place of an annotated one. Both must have the same static type. */
export type Substitute = (schema: TSchema, annotation: unknown) => TSchema;

/** How a format writes and reads typed values. `withOptions` applies them. */
export interface SerialOptions {
  /**
   * What to do with a key that an object's schema has no place for, in data or in a value. Default `reject`.
   * `keep` lets it through unless the schema forbids it, as JSON Schema says.
   */
  readonly unknownKeys?: 'reject' | 'ignore' | 'keep';
  /** Whether a field that equals its default is written. Default `write`. */
  readonly defaults?: 'write' | 'omit';
  /** The lengths of arrays and maps. Default `definite`. */
  readonly lengths?: 'definite' | 'indefinite';
  /** The width of a float that has none in its schema. Default `shortest`. */
  readonly floats?: 'shortest' | '64';
  /** `signed` writes bytes as an array of numbers from -128 to 127. Default `string`. */
  readonly bytes?: 'string' | 'signed';
  /** `ignore` writes no tags, and steps over any that it reads. Default `verify`. */
  readonly tags?: 'verify' | 'ignore';
  /** `names` writes a field's name even if it has a label, and reads either. Default `labels`. */
  readonly keys?: 'labels' | 'names';
  /** Where a variant's name goes: into a property, or into `[name, value]`. Default `property`. */
  readonly variants?: 'property' | 'array';
  /** `empty-map` writes null for an object within another value as `{}`, and reads that as null. Default `null`. */
  readonly nullObjects?: 'null' | 'empty-map';
  /** By the name of the annotation that calls for them, outermost first. */
  readonly substitutes?: Readonly<Record<`x-${string}`, Substitute>>;
  /** The variants of each `Polymorphic` family. */
  readonly registries?: Readonly<Record<string, { readonly variants: readonly TSchema[] }>>;
  /** Schemas that a `$ref` may name by their key here. */
  readonly references?: Readonly<Record<string, TSchema>>;
  /** Writes this deterministic profile, and reads only CBOR that meets it. It is for formats of CBOR bytes. */
  readonly profile?: ProfileName;
  readonly limits?: Partial<Limits>;
}

/** Where a schema comes from. One from a file or a request is data, and means what JSON Schema says. */
export type Origin = 'program' | 'data' | 'validated-elsewhere';

/** A format's capabilities and options, checked once. */
export interface Dialect extends Required<Omit<SerialOptions, 'profile'>> {
  readonly profile: Profile | undefined;
  readonly capabilities: Capabilities;
  readonly limits: Limits;
  readonly origin: Origin;
  /** Set for a schema that came as data. It is passed in, so that a program's bundle does not hold the engine. */
  readonly patternEngine?: () => PatternEngine;
  /** Writes a value that carries its schema, where the schema around it allows any value. */
  readonly serialize?: Serialize;
}

const CHOICES = {
  unknownKeys: oneOf(['reject', 'ignore', 'keep'], 'reject'),
  defaults: oneOf(['write', 'omit'], 'write'),
  lengths: oneOf(['definite', 'indefinite'], 'definite'),
  floats: oneOf(['shortest', '64'], 'shortest'),
  bytes: oneOf(['string', 'signed'], 'string'),
  tags: oneOf(['verify', 'ignore'], 'verify'),
  keys: oneOf(['labels', 'names'], 'labels'),
  variants: oneOf(['property', 'array'], 'property'),
  nullObjects: oneOf(['null', 'empty-map'], 'null'),
};

export const SERIAL_OPTIONS: Declarations<SerialOptions> = {
  ...CHOICES,
  substitutes: OBJECT,
  registries: OBJECT,
  references: OBJECT,
  profile: oneOf(PROFILE_NAMES),
  limits: LIMITS_OPTION,
};

export function dialectOf(
  { capabilities, options = {} }: Pick<SerialFormat<unknown>, 'capabilities' | 'options'>,
  origin: Origin = 'program',
): Dialect {
  checkOptions(SERIAL_OPTIONS, options);
  const chosen = Object.entries(CHOICES).map(([name, choice]) => [
    name,
    options[name as keyof typeof CHOICES] ?? choice.default,
  ]);
  return {
    ...(Object.fromEntries(chosen) as Pick<Dialect, keyof typeof CHOICES>),
    substitutes: options.substitutes ?? {},
    registries: options.registries ?? {},
    references: options.references ?? {},
    profile: options.profile && PROFILES[options.profile],
    limits: resolveLimits(options.limits),
    capabilities: { ...capabilities, tags: capabilities.tags && options.tags !== 'ignore' },
    origin,
  };
}

/**
 * Another instance of a format, with these options over its own. Keep it: prepared schemas belong to the instance.
 *
 * @example
 * const lenient = withOptions(cbor, { unknownKeys: 'ignore' });
 * decode(Type.Object({}), Uint8Array.of(0xa1, 0x01, 0x02), lenient); // {}
 */
export function withOptions<Format extends SerialFormat<unknown, never>>(
  format: Format,
  options: SerialOptions,
): Format {
  checkOptions(SERIAL_OPTIONS, options);
  checkProfileFits(format, options);
  const configured: Format = Object.freeze({
    ...format,
    capabilities: format.capabilities,
    encode: format.encode.bind(format),
    decode: format.decode.bind(format),
    options: { ...format.options, ...options },
  });
  return configured;
}

export function checkProfileFits(format: object, options: SerialOptions | undefined): void {
  if (options?.profile !== undefined && !('isCbor' in format))
    throw new TagwireError('bad-request', 'A profile applies only to a format of CBOR bytes.');
}
