import { expectTypeOf } from 'expect-type';
import { z } from 'zod';
import type { CborElement } from 'tagwire';
import {
  decode,
  type CborSerializer,
  type Serializer,
  element,
  encode,
  json,
  prepare,
  Registry,
  Serial,
  type Serializable,
  SERIALIZER,
  type Static,
  Type,
  type ValueOf,
  type Wrapper,
} from 'tagwire/serial';

const Message = Type.Object({
  id: Serial.Annotate(Type.BigInt(), { 'x-cbor': { label: 1 } }),
  data: Serial.Bytes(),
  at: Type.Optional(Serial.DateTime()),
  table: Serial.Map(Type.Integer(), Serial.Element()),
});
type Message = {
  id: bigint;
  data: Static<ReturnType<typeof Serial.Bytes>>;
  at?: Date;
  table: Map<number, CborElement>;
};
declare const message: Message;
declare const bytes: Uint8Array;

expectTypeOf(decode(Message, bytes)).toEqualTypeOf<Message>();
expectTypeOf(encode(Message, message)).toEqualTypeOf<Uint8Array<ArrayBuffer>>();
expectTypeOf(encode(Message, message, json)).toEqualTypeOf<string>();
expectTypeOf(encode(Message, message, element)).toEqualTypeOf<CborElement>();
expectTypeOf(prepare(Message).decodeInto(message, bytes)).toEqualTypeOf<Message>();
// @ts-expect-error A number is no bigint.
encode(Message, { ...message, id: 1 });
// @ts-expect-error Only CBOR goes into a caller's buffer.
prepare(Message, json).encodeInto(bytes, 0, message);
// @ts-expect-error An element is read from an element.
decode(Message, bytes, element);
// @ts-expect-error There is no such width.
Serial.Annotate(Type.Integer(), { 'x-cbor': { width: 24 } });

const jsonLd: Wrapper = (inner) =>
  Serial.Convert(Type.Tuple([Type.Object({ '@value': inner })]), {
    encode: (value) => [{ '@value': value }] as const,
    decode: ([node]) => node['@value'],
  });
const Wrapped = Type.Object({
  a: Serial.Wrap(Message, jsonLd, jsonLd),
  b: Serial.Wrap(Type.Optional(Type.String()), jsonLd),
});
expectTypeOf(decode(Wrapped, bytes)).toEqualTypeOf<{ a: Message; b?: string }>();

const Box = <Content extends Type.TSchema>(content: Content) =>
  Type.Object({ value: Serial.AnnotateByDefault(content, { 'x-unit': 'm' }) });
expectTypeOf(decode(Box(Type.Integer()), bytes)).toEqualTypeOf<{ value: number }>();

const Click = Serial.Variant('click', Type.Object({ x: Type.Integer() }));
const Key = Serial.Variant('key', Type.Object({ code: Type.String() }), { tag: 1001 });
const event = decode(Registry.of(Click).merge(Registry.of(Key)), bytes);
expectTypeOf(event.type).toEqualTypeOf<'click' | 'key'>();
if (event.type === 'key') expectTypeOf(event.code).toEqualTypeOf<string>();

class Stop implements Serializable {
  readonly [SERIALIZER] = Type.Object({});
}
expectTypeOf(encode(new Stop(), json)).toEqualTypeOf<string>();
// @ts-expect-error It carries no serializer.
encode({ reason: 'done' });
// @ts-expect-error It carries no serializer, and a format is no value.
encode({ reason: 'done' }, json);

// @ts-expect-error CBOR is no text.
export const text: string = encode(Type.Integer(), 1);
// @ts-expect-error CBOR is no text.
export const carried: string = encode(new Stop());

const plain = { type: 'object', properties: { id: { type: 'integer' } }, required: ['id'] };
expectTypeOf(encode(plain, { id: 1 }, json)).toEqualTypeOf<string>();
expectTypeOf(encode({ type: 'integer', minimum: 0, title: 'Count' }, 1)).toEqualTypeOf<
  Uint8Array<ArrayBuffer>
>();
encode(true, 1);
encode(plain as Record<string, unknown>, { id: 1 });
expectTypeOf(decode({ type: 'integer' } as const, bytes)).toEqualTypeOf<number>();

const User = z.object({ name: z.string(), age: z.int().optional() });
expectTypeOf(decode(User, bytes)).toEqualTypeOf<z.output<typeof User>>();
encode(User, { name: 'a' });
// @ts-expect-error A name is text.
encode(User, { name: 1 });

const digest = (data: Uint8Array<ArrayBuffer>) => crypto.subtle.digest('SHA-256', data);
const Nested = Type.Array(Type.Object({ parts: Serial.Map(Type.String(), Type.Optional(Serial.Bytes())) }));
void digest(decode(Message, bytes).data);
void digest(prepare(Message).decode(bytes).data);
void digest(decode(Message, '{}', json).data);
void digest(decode(Serial.Bytes(), bytes));
void digest(decode(Nested, bytes)[0]!.parts.get('a')!);
for (const { parts } of decode(Nested, bytes)) for (const part of parts.values()) void digest(part);
decode(Type.Array(Serial.Bytes()), bytes).map((each) => digest(each));
void digest(decode(Type.Union([Type.Null(), Serial.Bytes()]), bytes)!);
encode(Message, { ...message, data: Buffer.alloc(1) });
encode(Message, decode(Message, bytes));
export const generic = <Schema extends Type.TObject>(schema: Schema): ValueOf<Schema> =>
  decode(schema, bytes);
export const annotated: Static<typeof Message> = decode(Message, bytes);

const Rows = Type.Object({ rows: Type.Array(Type.Array(Type.Integer())), pair: Type.Tuple([Type.Null()]) });
const rows = { rows: [[1, 2], [3]], pair: [null] } as const;
encode(Rows, rows);
encode(Rows, rows, json);
prepare(Rows).encodeInto(bytes, 0, rows);
// @ts-expect-error Text is no integer, even in a read-only array.
encode(Rows, { ...rows, rows: [['1']] as const });

Type.Integer({ 'x-cbor': { label: 1, width: 16 }, 'x-unit': 'm' });
// @ts-expect-error It is spelt `label`.
Type.Integer({ 'x-cbor': { lable: 1 } });
// @ts-expect-error It is spelt `asArray`.
Type.Object({}, { 'x-cbor': { label: 1, asarray: true } });
// @ts-expect-error It is spelt `tags`.
Serial.Bytes({ 'x-cbor': { tag: [1] } });

const log = decode(Type.Object({ events: Type.Array(Registry.of(Click, Key)) }), bytes);
expectTypeOf(log.events[0]!.type).toEqualTypeOf<'click' | 'key'>();

// Code that was written for 0.2.0.
let current = prepare(Message).decode(bytes);
current = prepare(Message).decodeInto(current, bytes);
current.data = bytes;
export const asReleased: Serializer<Omit<Message, 'data'> & { data: Uint8Array }, Uint8Array> =
  prepare(Message);
export const printing = <Value extends object>(
  inner: CborSerializer<Value>,
  print: (value: Value) => string,
): Serializer<Value, string> => ({
  descriptor: inner.descriptor,
  encode: (value) => print(value),
  decode: () => inner.decode(bytes),
});
declare function sample<Value>(codec: { encode(value: Value): unknown; decode(input: never): Value }): Value;
sample(prepare(Rows)).rows.push([]);
sample(prepare(Rows, json)).rows.push([]);
prepare(Rows, json).encode(rows);
type Json = null | number | Json[] | { [name: string]: Json };
encode(Type.Unsafe<Json>({}), decode(Type.Unsafe<Json>({}), bytes));
prepare(Type.Unsafe<Json>({})).encode({ a: [1] });
