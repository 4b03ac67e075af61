import type { TObject } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import { unknownChoice } from '../../formats/choices.js';

/** The parts of JSON Schema that options and settings use. */
export interface OptionSchema {
  readonly type: 'string' | 'boolean' | 'integer';
  readonly description: string;
  readonly enum?: readonly string[];
  readonly default?: string | boolean | number;
  readonly minimum?: number;
  readonly maximum?: number;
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

export function parseValue(name: string, schema: OptionSchema, text: string): string | boolean | number {
  const { type, minimum = 0, maximum = Number.MAX_SAFE_INTEGER, pattern } = schema;
  if (type === 'integer') {
    const value = /^\d+$/.test(text) ? Number(text) : schema['x-size'] ? parseSize(text) : NaN;
    if (value >= minimum && value <= maximum) return value;
    const hint = schema['x-size'] && `A size can have a unit, as in 64MiB: ${Object.keys(UNITS).join(', ')}.`;
    const message = `${name} must be a whole number from ${minimum} to ${maximum}, not ${excerpt(text)}.`;
    throw new TagwireError('bad-request', message, { hint });
  }
  if (type === 'boolean' && text === '') return true;
  const choices = type === 'boolean' ? ['true', 'false'] : schema.enum;
  if (choices?.includes(text) === false) throw unknownChoice(`a value of ${name}`, text, choices);
  if (pattern !== undefined && !new RegExp(pattern).test(text)) {
    throw new TagwireError(
      'bad-request',
      `${excerpt(text)} is not a value of ${name}. ${schema.description}`,
    );
  }
  return type === 'boolean' ? text === 'true' : text;
}
