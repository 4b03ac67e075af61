import { Format } from 'typebox/format';
import { excerpt } from '../../core/text/escape.js';
import { normalInteger } from '../../core/wire/integer.js';
import type { Origin } from '../options.js';
import type { Pattern } from './linear-patterns.js';
import type { Schema } from './special.js';

/** One demand on a number or a text. */
export interface Rule {
  readonly expects: string;
  readonly holds: (value: never) => boolean;
  /** The most steps that one character can take, if that can be many. */
  readonly cost?: number;
  /** Set if it only compares the number, or the count of characters, with a bound. */
  readonly comparison?: readonly ['lt' | 'le' | 'gt' | 'ge', Numeric];
}

type Numeric = number | bigint;

const MAX_LISTED_VALUES = 8;
/** The checks of formats are regular expressions that can backtrack, so they get short text only. */
const MAX_FORMAT_LENGTH = 8192;
const FORMATS_OF_DATA =
  'date date-time time duration email hostname ipv4 ipv6 uri uri-reference uuid json-pointer'.split(' ');

/** OpenAPI's formats of numbers. */
const NUMBER_FORMAT = /^(?:float|double|(u?)int(8|16|32|64))$/;

const BOUNDS: Readonly<Record<string, (bound: Numeric) => Rule>> = {
  minimum: (bound) => ({
    expects: `at least ${bound}`,
    holds: (value: Numeric) => value >= bound,
    comparison: ['ge', bound],
  }),
  maximum: (bound) => ({
    expects: `at most ${bound}`,
    holds: (value: Numeric) => value <= bound,
    comparison: ['le', bound],
  }),
  exclusiveMinimum: (bound) => ({
    expects: `more than ${bound}`,
    holds: (value: Numeric) => value > bound,
    comparison: ['gt', bound],
  }),
  exclusiveMaximum: (bound) => ({
    expects: `less than ${bound}`,
    holds: (value: Numeric) => value < bound,
    comparison: ['lt', bound],
  }),
  multipleOf: (step) => ({
    expects: `a multiple of ${step}`,
    holds: (value: Numeric) => isMultiple(value, step),
  }),
};

export function numberRules(schema: Schema, origin: Origin): Rule[] {
  const rules = Object.entries(BOUNDS).flatMap(([name, rule]) =>
    name in schema ? [rule(schema[name] as Numeric)] : [],
  );
  const format = schema.format as string | undefined;
  const [name, unsigned, bits] = NUMBER_FORMAT.exec(format ?? '') ?? [];
  if (bits === undefined || origin === 'validated-elsewhere') return rules;
  const [lowest, limit] = unsigned
    ? [0, 2 ** Number(bits)]
    : [-(2 ** (Number(bits) - 1)), 2 ** (Number(bits) - 1)];
  const expects = `what ${name!} holds`;
  return [...rules, { ...BOUNDS.minimum!(lowest), expects }, { ...BOUNDS.exclusiveMaximum!(limit), expects }];
}

/** By decimal digits, as people mean it: 0.3 is a multiple of 0.1. */
function isMultiple(value: Numeric, step: Numeric): boolean {
  if (typeof value === 'number' && !Number.isFinite(value)) return false;
  const [a, b] = [decimalOf(value), decimalOf(step)];
  const lowest = Math.min(a.exponent, b.exponent);
  return (
    (a.digits * 10n ** BigInt(a.exponent - lowest)) % (b.digits * 10n ** BigInt(b.exponent - lowest)) === 0n
  );
}

function decimalOf(value: Numeric): { digits: bigint; exponent: number } {
  if (typeof value === 'bigint') return { digits: value, exponent: 0 };
  const [significand = '', exponent = '0'] = String(value).split('e');
  const [whole = '', fraction = ''] = significand.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

export function textRules(schema: Schema, origin: Origin, compile: (source: string) => Pattern): Rule[] {
  const { minLength, maxLength, pattern: source, format } = schema as Record<string, never>;
  const rules: Rule[] = [];
  if ('minLength' in schema)
    rules.push({
      expects: `at least ${Number(minLength)} characters`,
      holds: (text) => countCharacters(text) >= minLength!,
      comparison: ['ge', minLength!],
    });
  if ('maxLength' in schema)
    rules.push({
      expects: `at most ${Number(maxLength)} characters`,
      holds: (text) => countCharacters(text) <= maxLength!,
      comparison: ['le', maxLength!],
    });
  if ('pattern' in schema) {
    const pattern = compile(source!);
    rules.push({
      expects: `a match for ${excerpt(source!)}`,
      holds: (text) => pattern.test(text),
      cost: pattern.size,
    });
  }
  return 'format' in schema ? [...rules, ...formatRules(format!, origin)] : rules;
}

/** A format without a check is an annotation. */
function formatRules(name: string, origin: Origin): Rule[] {
  const isChecked = origin === 'program' || (origin === 'data' && FORMATS_OF_DATA.includes(name));
  const test = isChecked ? Format.Get(name) : undefined;
  if (test === undefined) return [];
  const maxLength = origin === 'data' ? MAX_FORMAT_LENGTH : Infinity;
  return [
    {
      expects: `text in the format ${name}`,
      holds: (text: string) => text.length <= maxLength && test(text),
    },
  ];
}

function countCharacters(text: string): number {
  let count = text.length;
  for (let i = 0; i < text.length; i++) if ((text.charCodeAt(i) & 0xfc00) === 0xdc00) count--;
  return count;
}

export function showScalar(value: unknown): string {
  if (typeof value === 'bigint' && BigInt.asIntN(256, value) !== value) return 'a huge integer';
  return typeof value === 'string' ? excerpt(value) : String(value);
}

export function listChoices(choices: readonly string[]): string {
  const shown = choices.slice(0, MAX_LISTED_VALUES).join(' or ');
  return choices.length > MAX_LISTED_VALUES
    ? `${shown} or one of ${choices.length - MAX_LISTED_VALUES} more`
    : shown;
}

export function valuesRule(values: ReadonlySet<unknown>): Rule {
  return {
    expects: listChoices([...values].map(showScalar)),
    holds: (value: unknown) => values.has(typeof value === 'bigint' ? normalInteger(value) : value),
  };
}
