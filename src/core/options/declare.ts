// Each option is declared once, beside the code that uses it. Queries, flags, variables and help are derived from that.

export type OptionType =
  'boolean' | 'integer' | 'number' | 'bigint' | 'string' | 'bytes' | 'array' | 'object';

/** What an option may be, in the words of JSON Schema. */
export interface Declaration<Value = unknown> {
  /** Absent if the code that reads the value checks it, as for a key. */
  readonly type?: OptionType | readonly OptionType[];
  readonly enum?: readonly string[];
  readonly default?: string | boolean | number | undefined;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly properties?: Readonly<Record<string, Declaration>>;
  readonly items?: Declaration;
  /** Set if releases have taken any value with the right spelling, such as `'true'` or `64`. */
  readonly takesSpelling?: true;
  /** Never set. It carries the value's type for the compiler. */
  readonly '~value'?: Value;
}

/** One for each member, so that the compiler finds an option that is not declared. */
export type Declarations<Options> = { readonly [Name in keyof Options]-?: Declaration };

export const ANY: Declaration = {};
export const BOOLEAN: Declaration<boolean> = { type: 'boolean' };
export const NUMBER: Declaration<number> = { type: 'number' };
export const STRING: Declaration<string> = { type: 'string' };
export const BYTES: Declaration = { type: 'bytes' };
export const BYTES_OR_STRING: Declaration = { type: ['bytes', 'string'] };
export const OBJECT: Declaration = { type: 'object' };
/** An option that is off unless it is given. */
export const SWITCH: Declaration<boolean> = { type: 'boolean', default: false };

export function oneOf<const Value extends string>(
  values: readonly Value[],
  initial?: NoInfer<Value>,
): Declaration<Value> & { readonly enum: readonly Value[] } {
  return { type: 'string', enum: values, ...(initial !== undefined && { default: initial }) };
}

export function wholeNumber(minimum: number, maximum?: number, initial?: number): Declaration<number> {
  return {
    type: 'integer',
    ...(initial !== undefined && { default: initial }),
    minimum,
    ...(maximum !== undefined && { maximum }),
  };
}
