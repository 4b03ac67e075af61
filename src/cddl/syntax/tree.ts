import type { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { positionOf } from './position.js';
import { utf8Text } from '#platform/bytes';

/** Where something is written. */
export interface Place {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  readonly rule: string;
}

export type Constant =
  | { readonly type: 'integer'; readonly value: bigint }
  | { readonly type: 'float'; readonly value: number }
  | { readonly type: 'text' | 'bytes'; readonly value: Buffer };

export const COMPARISONS = ['lt', 'le', 'gt', 'ge'] as const;
/** The controls that make one value of two. */
export const COMPUTATIONS = ['plus', 'cat', 'det'] as const;
export const CONTROLS = [
  ...(['size', 'bits', 'regexp', 'cbor', 'cborseq', 'within', 'and'] as const),
  ...COMPARISONS,
  ...(['eq', 'ne', 'default', 'feature'] as const),
  ...COMPUTATIONS,
  ...(['abnf', 'abnfb'] as const),
  ...(['b64u', 'b64u-sloppy', 'b64c', 'b64c-sloppy', 'b45', 'b32', 'h32'] as const),
  ...(['hex', 'hexlc', 'hexuc', 'base10', 'printf', 'json', 'join'] as const),
];

export type Control = (typeof CONTROLS)[number];

/** Types and groups are one family, because the syntax does not always tell them apart. */
export type Expression = Place & Form;

export type Form =
  | { readonly kind: 'constant'; readonly constant: Constant }
  | { readonly kind: 'name'; readonly name: string; readonly args: readonly Argument[] }
  | { readonly kind: 'choice'; readonly alternatives: readonly Expression[] }
  | { readonly kind: 'group'; readonly alternatives: readonly (readonly WrittenEntry[])[] }
  | { readonly kind: 'array' | 'map' | 'unwrap' | 'enumeration'; readonly content: Expression }
  | { readonly kind: 'tag'; readonly number: Expression | undefined; readonly content: Expression }
  | { readonly kind: 'simple'; readonly number: Expression }
  | { readonly kind: 'major'; readonly major: number | undefined; readonly info: number | undefined }
  | { readonly kind: 'range'; readonly low: Expression; readonly high: Expression; readonly isOpen: boolean }
  | {
      readonly kind: 'control';
      readonly control: Control;
      readonly target: Expression;
      readonly controller: Expression;
    };

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

export interface Argument {
  readonly expression: Expression;
  /** Every name that occurs in it. */
  readonly mentions: ReadonlySet<string>;
}

export interface Occurrence {
  readonly min: number;
  readonly max: number;
}

export interface WrittenEntry extends Occurrence {
  readonly key: Expression | undefined;
  readonly isCut: boolean;
  readonly value: Expression;
  /** The comment that follows it on its line, if that is one name. */
  readonly comment?: string | undefined;
}

export interface Definition {
  /** Of the rule's name. */
  readonly place: Place;
  readonly parameters: readonly string[];
  readonly operator: '=' | '/=' | '//=';
  readonly body: Expression;
  readonly mentions: readonly ExpressionOf<'name'>[];
  /** Set if it could not be parsed. Its body then means nothing. */
  readonly error?: TagwireError;
}

export function placeOf({ source, start, end, rule }: Place): Place {
  return { source, start, end, rule };
}

export function bareEntry(value: Expression): WrittenEntry {
  return { min: 1, max: 1, key: undefined, isCut: false, value };
}

/** The text at a place, on one line and without comments. */
export function wordingOf({ source, start, end }: Place): string {
  return utf8Text(source.buffer(start, end)).replace(
    /(["'])(?:\\.|[^\\])*?\1|(?:\s|;[^\r\n]*)+/gs,
    (token, quote) => (quote === undefined ? ' ' : token),
  );
}

export function badSchema(message: string, { source, start }: Pick<Place, 'source' | 'start'>): TagwireError {
  const file = fileNames.get(source);
  return new TagwireError(
    'bad-schema',
    file === undefined ? message : `${file}: ${message}`,
    positionOf(source, start),
  );
}

const fileNames = new WeakMap<Source, string>();

/** Names one of a schema's several files, for messages. */
export function nameFile(source: Source, name: string): void {
  fileNames.set(source, name);
}

/** "line 3", or "cose.cddl, line 3" where the schema has several files. */
export function describePlace({ source, start }: Pick<Place, 'source' | 'start'>): string {
  const file = fileNames.get(source);
  return `${file === undefined ? '' : `${file}, `}line ${positionOf(source, start).line}`;
}
