import { magnitudeOf } from '../../core/wire/integer.js';
import { MAX_ARGUMENT } from '../../core/wire/kinds.js';
import { BYTES_ENCODINGS } from '../../formats/base/text-bytes.js';

/** What a keyword's value must be. */
export interface Keyword {
  readonly expects: string;
  readonly accepts: (value: unknown) => boolean;
  /** Set if the value is schemas: itself or its items, or its members. */
  readonly holds?: 'schemas' | 'members';
  /** The one type that it says something about. */
  readonly about?: string;
}

export const JSON_TYPES = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'];
const TYPES: readonly unknown[] = [...JSON_TYPES, 'bigint', 'undefined'];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const listOf =
  (accepts: (item: unknown) => boolean) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.every(accepts);
const isText = (value: unknown): value is string => typeof value === 'string';
const isScalar = (value: unknown): boolean => value === null || typeof value !== 'object';
const isSchema = (value: unknown): boolean => typeof value === 'boolean' || isRecord(value);
const isNumber = (value: unknown): value is number | bigint =>
  typeof value === 'bigint' || Number.isFinite(value);
const isWhole = (value: unknown): value is number | bigint =>
  typeof value === 'bigint' || Number.isSafeInteger(value);

function isTag(value: unknown): boolean {
  const tag = isText(value) && /^\d{1,20}$/.test(value) ? BigInt(value) : value;
  return isWhole(tag) && tag >= 0 && tag <= MAX_ARGUMENT;
}

const TEXT: Keyword = { expects: 'a string', accepts: isText };
const FLAG: Keyword = { expects: 'true or false', accepts: (value) => typeof value === 'boolean' };
const BOUND: Keyword = { expects: 'a number', accepts: isNumber, about: 'number' };
const COUNT: Keyword = {
  expects: 'a whole number, 0 or more',
  accepts: (value) => isWhole(value) && value >= 0,
};
const SCHEMA: Keyword = { expects: 'a schema', accepts: isSchema, holds: 'schemas' };
const SCHEMAS: Keyword = { expects: 'a list of schemas', accepts: listOf(isSchema), holds: 'schemas' };
const MEMBERS: Keyword = { expects: 'an object of schemas', accepts: isRecord, holds: 'members' };
const TAGS: Keyword = { expects: 'a list of tag numbers from 0 to 2^64 - 1', accepts: listOf(isTag) };

const table = (keywords: Record<string, Keyword>): ReadonlyMap<string, Keyword> =>
  new Map(Object.entries(keywords));

/** All that is supported, apart from annotations. */
export const KEYWORDS = table({
  $schema: TEXT,
  $id: TEXT,
  $ref: TEXT,
  $defs: MEMBERS,
  definitions: MEMBERS,
  type: {
    expects: `one of ${JSON_TYPES.join(', ')}, or a list of them`,
    accepts: (value) => [value].flat().every((type) => TYPES.includes(type)),
  },
  const: { expects: 'a string, a number, a boolean or null', accepts: isScalar },
  enum: { expects: 'a list of strings, numbers, booleans or null', accepts: listOf(isScalar) },
  allOf: SCHEMAS,
  anyOf: SCHEMAS,
  oneOf: SCHEMAS,
  not: {
    expects: 'the empty schema',
    accepts: (value) => value === true || (isRecord(value) && Object.keys(value).length === 0),
  },
  minimum: BOUND,
  maximum: BOUND,
  exclusiveMinimum: BOUND,
  exclusiveMaximum: BOUND,
  multipleOf: { ...BOUND, expects: 'a number above 0', accepts: (value) => isNumber(value) && value > 0 },
  minLength: { ...COUNT, about: 'string' },
  maxLength: { ...COUNT, about: 'string' },
  pattern: { ...TEXT, about: 'string' },
  format: { ...TEXT, about: 'string' },
  contentEncoding: {
    expects: `one of ${BYTES_ENCODINGS.join(', ')}`,
    accepts: (value) => BYTES_ENCODINGS.some((encoding) => encoding === value),
    about: 'string',
  },
  items: { ...SCHEMA, accepts: (value) => isSchema(value) || SCHEMAS.accepts(value), about: 'array' },
  prefixItems: { ...SCHEMAS, about: 'array' },
  additionalItems: { ...SCHEMA, about: 'array' },
  minItems: { ...COUNT, about: 'array' },
  maxItems: { ...COUNT, about: 'array' },
  uniqueItems: { ...FLAG, about: 'array' },
  properties: { ...MEMBERS, about: 'object' },
  patternProperties: { ...MEMBERS, about: 'object' },
  additionalProperties: { ...SCHEMA, about: 'object' },
  propertyNames: { ...SCHEMA, about: 'object' },
  required: { expects: 'a list of names', accepts: listOf(isText), about: 'object' },
  minProperties: { ...COUNT, about: 'object' },
  maxProperties: { ...COUNT, about: 'object' },
  'x-cbor': { expects: 'an object', accepts: isRecord },
});

export const CBOR_KEYWORDS = table({
  label: {
    expects: 'an integer from -2^64 to 2^64 - 1',
    accepts: (value) => isWhole(value) && magnitudeOf(BigInt(value)) <= MAX_ARGUMENT,
  },
  tags: TAGS,
  keyTags: TAGS,
  asArray: FLAG,
  indefinite: FLAG,
  width: { expects: '8, 16, 32 or 64', accepts: (value) => [8, 16, 32, 64].some((bits) => bits === value) },
});
