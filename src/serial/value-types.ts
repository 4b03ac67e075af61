// The types of a schema's values differ a little by their direction.

/** A value as `encode` takes it: its arrays and maps may be read-only. */
export type Encodable<Value> = Value | WithReadonlyParts<Value>;

/** A value as `decode` gives it: its bytes have a buffer of their own, as `crypto.subtle` and `fetch` demand. */
export type Decoded<Value> = ([Value] extends [WithOwnBytes<Value>] ? unknown : WithOwnBytes<Value>) & Value;

/** Instances of classes have no index signature, and so are left alone. */
type Container = readonly unknown[] | Record<string, unknown>;

type WithReadonlyParts<Value> =
  Value extends Map<infer Key, infer Item>
    ? ReadonlyMap<WithReadonlyParts<Key>, WithReadonlyParts<Item>>
    : Value extends Container
      ? { readonly [Name in keyof Value]: WithReadonlyParts<Value[Name]> }
      : Value;

type WithOwnBytes<Value> = Value extends Uint8Array
  ? Uint8Array extends Value
    ? Uint8Array<ArrayBuffer>
    : Value
  : Value extends Map<infer Key, infer Item>
    ? Map<WithOwnBytes<Key>, WithOwnBytes<Item>>
    : Value extends Container
      ? { [Name in keyof Value]: WithOwnBytes<Value[Name]> }
      : Value;
