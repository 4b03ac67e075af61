import type {} from 'typebox';
import type { Width } from '../descriptor.js';
import type { Schema } from './special.js';

/** What `x-cbor` can say. */
export interface CborAnnotation {
  /** The integer key of the property that has this schema. */
  readonly label?: number | bigint | undefined;
  /** Tags on the value, outermost first. One past 2^53 - 1 may be a string of digits. */
  readonly tags?: readonly (number | bigint | string)[] | undefined;
  /** Tags on the property's key. */
  readonly keyTags?: readonly (number | bigint | string)[] | undefined;
  /** Writes an object as an array, in the order of its properties. */
  readonly asArray?: boolean | undefined;
  /** The bits of a number, or of a length. */
  readonly width?: Width | undefined;
  /** Writes an array or a map with an indefinite length. */
  readonly indefinite?: boolean | undefined;
}

declare module 'typebox' {
  interface TSchemaOptions {
    /** Options that are kept in a variable have any number for a width. */
    'x-cbor'?: (Omit<CborAnnotation, 'width'> & { readonly width?: number | undefined }) | undefined;
  }
}

/** The keywords of a schema that describe it and check nothing. Your own start with `x-`. */
export interface Annotations {
  readonly 'x-cbor'?: CborAnnotation | undefined;
  readonly [name: `x-${string}`]: unknown;
  readonly title?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly examples?: readonly unknown[];
  readonly deprecated?: boolean;
}

export const STANDARD_ANNOTATIONS: ReadonlySet<string> = new Set(
  'title description default examples example deprecated readOnly writeOnly $comment contentMediaType'.split(
    ' ',
  ),
);

export function isAnnotation(keyword: string): boolean {
  return keyword.startsWith('x-') || STANDARD_ANNOTATIONS.has(keyword);
}

export function annotationsOf(schema: object): Annotations {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => isAnnotation(keyword)));
}

/** The use wins, and within `x-cbor` member by member. */
export function overlay(declared: Annotations, use: Annotations): Annotations {
  const both = declared['x-cbor'] &&
    use['x-cbor'] && { 'x-cbor': { ...declared['x-cbor'], ...use['x-cbor'] } };
  return { ...declared, ...use, ...both };
}

/** A copy with these keywords. It keeps the hidden members by which TypeBox knows a schema. */
export function withKeywords<Given extends object>(schema: Given, keywords: object): Given {
  return Object.assign(
    Object.create(Object.prototype, Object.getOwnPropertyDescriptors(schema)) as Given,
    keywords,
  );
}

/** The annotations that belong to a property and not to its value. They stay outside any wrapper. */
export function memberAnnotations({ 'x-cbor': cbor, default: fallback }: Annotations): Annotations {
  const { label, keyTags } = cbor ?? {};
  const key = { ...(label !== undefined && { label }), ...(keyTags && { keyTags }) };
  return {
    ...(Object.keys(key).length > 0 && { 'x-cbor': key }),
    ...(fallback !== undefined && { default: fallback }),
  };
}

export function withoutMemberAnnotations(schema: Schema): Schema {
  const cleared = { default: undefined, 'x-cbor': { label: undefined, keyTags: undefined } };
  return withKeywords(schema, overlay(annotationsOf(schema), cleared));
}
