import type { TObject } from 'typebox';
import { amend, asTagwireError, TagwireError } from '../../core/errors.js';
import { checkOption } from '../../core/options/check.js';
import { unknownChoice } from '../../core/options/choices.js';
import type { Declaration } from '../../core/options/declare.js';
import { excerpt } from '../../core/text/escape.js';

/** The declaration of an option or a setting that can be written as text. */
export interface OptionSchema extends Declaration {
  readonly type: 'string' | 'boolean' | 'integer';
  readonly description: string;
  readonly pattern?: string;
  /** Set on a boolean for which false is not the same as leaving it out. */
  readonly 'x-negatable'?: boolean;
  /** Set on an integer that counts bytes. */
  readonly 'x-size'?: true;
}

const UNITS: Readonly<Record<string, number>> = {
  B: 1,
  kB: 1e3,
  MB: 1e6,
  GB: 1e9,
  KiB: 2 ** 10,
  MiB: 2 ** 20,
  GiB: 2 ** 30,
};

/** NaN unless it is a number and a unit. */
function parseSize(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]+)$/i.exec(text) ?? [];
  const known = Object.keys(UNITS).find((name) => name.toLowerCase() === unit.toLowerCase());
  return known === undefined ? NaN : Math.round(Number(amount) * UNITS[known]!);
}

export type OptionValues = Readonly<Record<string, string | boolean | number>>;

export function optionSchemas(schema: TObject): Readonly<Record<string, OptionSchema>> {
  return schema.properties as Record<string, OptionSchema>;
}

/** Reads options given as text, from a query or a command line. Nothing unknown is dropped or guessed. */
export function parseOptions(schema: TObject, entries: Iterable<readonly [string, string]>): OptionValues {
  const schemas = optionSchemas(schema);
  const values: Record<string, string | boolean | number> = {};
  for (const [name, text] of entries) {
    if (!Object.hasOwn(schemas, name)) throw unknownChoice('an option', name, Object.keys(schemas));
    if (Object.hasOwn(values, name))
      throw new TagwireError('bad-request', `The option ${name} is given twice.`);
    values[name] = parseValue(name, schemas[name]!, text);
  }
  return values;
}

/** The value that a text spells, or else the text, which the check then refuses. */
function valueOf({ type, 'x-size': isSize }: OptionSchema, text: string): OptionValues[string] {
  if (type === 'integer') return /^\d+$/.test(text) ? Number(text) : isSize ? parseSize(text) : text;
  if (type === 'boolean' && ['', 'true', 'false'].includes(text)) return text !== 'false';
  return text;
}

export function parseValue(name: string, schema: OptionSchema, text: string): OptionValues[string] {
  const value = valueOf(schema, text);
  try {
    checkOption(name, schema, value, excerpt(text));
  } catch (caught) {
    if (schema['x-size'] === undefined) throw caught;
    const hint = `A size can have a unit, as in 64MiB: ${Object.keys(UNITS).join(', ')}.`;
    throw amend(asTagwireError(caught), { hint });
  }
  if (schema.pattern !== undefined && !new RegExp(schema.pattern).test(text))
    throw new TagwireError(
      'bad-request',
      `${excerpt(text)} is not a value of ${name}. ${schema.description}`,
    );
  return value;
}
