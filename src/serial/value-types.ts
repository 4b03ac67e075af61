/**
 * A `Uint8Array`. Any one can be encoded, and one that was decoded has the buffer that `crypto.subtle` and `fetch`
 * demand. No other type for the buffer allows both.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type ByteString = Uint8Array<any>;

/** A value as `encode` takes it: its arrays and maps may be read-only. */
export type Encodable<Value> = Value | WithReadonlyParts<Value, []>;

/** Instances of classes have no index signature, and so are left alone. */
type Container = readonly unknown[] | Record<string, unknown>;

/** The compiler follows a recursive array without end, so `Path` counts the levels. */
type WithReadonlyParts<Value, Path extends 0[]> = Path['length'] extends 12
  ? Value
  : Value extends Map<infer Key, infer Item>
    ? ReadonlyMap<WithReadonlyParts<Key, [...Path, 0]>, WithReadonlyParts<Item, [...Path, 0]>>
    : Value extends Container
      ? { readonly [Name in keyof Value]: WithReadonlyParts<Value[Name], [...Path, 0]> }
      : Value;
