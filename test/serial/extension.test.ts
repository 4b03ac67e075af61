import { describe, expect, test } from 'vitest';
import {
  cbor,
  decode,
  encode,
  json,
  kotlin,
  Registry,
  Serial,
  SERIALIZER,
  Type,
  withOptions,
} from '../../src/serial/index.js';
import { failure } from '../support/codec.js';
import { diagFor, fromDiag, decodeError, x } from './support.js';

/** Bencode (BEP 3), through the public interface alone. It records the annotations that it is shown. */
function bencode(seen = []) {
  return {
    capabilities: { nativeBytes: false, tags: false, nonTextKeys: false, humanReadable: false },
    encode(write) {
      let data = '';
      const refuse = () => {
        throw new Error('Bencode has no such type.');
      };
      write({
        constant: refuse,
        float: refuse,
        integer(value, { annotations, width }) {
          seen.push([value, width, annotations['x-unit']]);
          data += `i${value}e`;
        },
        text: (value) => (data += `${value.length}:${value}`),
        beginArray: () => (data += 'l'),
        beginMap: () => (data += 'd'),
        end: () => (data += 'e'),
      });
      return data;
    },
    decode(data, read) {
      return read({
        position: 0,
        peek() {
          return { i: 'integer', l: 'array', d: 'map' }[data[this.position]] ?? 'text';
        },
        until(char) {
          const start = this.position;
          this.position = data.indexOf(char, start) + 1;
          return data.slice(start, this.position - 1);
        },
        integer() {
          return Number(this.until('e').slice(1));
        },
        text() {
          const length = Number(this.until(':'));
          return data.slice(this.position, (this.position += length));
        },
        begin() {
          this.position++;
          return -1;
        },
        takeEnd() {
          return data[this.position] === 'e' && ++this.position > 0;
        },
        skip() {
          const token = this.peek();
          if (token === 'integer' || token === 'text') this[token]();
          else for (this.begin(); !this.takeEnd();) this.skip();
        },
      });
    },
  };
}

describe('a format of our own', () => {
  test('gets what its capabilities allow', () => {
    const schema = Type.Object({
      id: Serial.Bytes(x({ label: 1, tags: [7] })),
      at: Serial.DateTime(),
      spam: Type.Array(Type.Union([Type.String(), Type.Integer()])),
    });
    const value = { id: Uint8Array.of(1, 2), at: new Date(3000), spam: ['a', -3] };
    expect(encode(schema, value, bencode())).toBe('d2:id3:AQI2:ati3e4:spaml1:ai-3eee');
    expect(decode(schema, 'd4:spaml1:ai-3ee2:id3:AQI2:ati3ee', bencode())).toEqual(value);
    expect(failure(() => decode(schema, 'd4:spamlleee', bencode())).path).toBe('/spam/0');
  });

  test('a custom serializer asks for capabilities', () => {
    const levels = ['low', 'high'];
    const asNumber = Serial.Convert(Type.Enum([0, 1]), {
      encode: (level) => levels.indexOf(level),
      decode: (index) => levels[index],
    });
    const Level = Serial.Custom(({ humanReadable }) => (humanReadable ? Type.Enum(levels) : asNumber));
    expect([encode(Level, 'high', json), diagFor(Level, 'high'), encode(Level, 'high', bencode())]).toEqual([
      '"high"',
      '1',
      'i1e',
    ]);
  });

  test('sees the annotations of type arguments at every depth, and the use wins', () => {
    const Length = Type.Integer({ 'x-unit': 'm', ...x({ width: 16 }) });
    const Box = (content) =>
      Type.Object({ value: Serial.AnnotateByDefault(content, { 'x-unit': 'box', ...x({ width: 64 }) }) });
    const schema = Type.Tuple([
      Type.Array(Type.Array(Length)),
      Serial.Map(Type.String(), Serial.Annotate(Length, x({ width: 8 }))),
      Box(Type.Integer()),
      Box(Type.Integer(x({ width: 32 }))),
      Type.Cyclic({ Length, Use: Type.Ref('Length', { 'x-unit': 'km' }) }, 'Use'),
      Type.Call(Type.Generic([Type.Parameter('T')], Type.Array(Type.Ref('T'))), [Length]),
    ]);
    const seen = [];
    encode(schema, [[[1]], new Map([['k', 2]]), { value: 3 }, { value: 4 }, 5, [6]], bencode(seen));
    expect(seen).toEqual([
      [1, 16, 'm'],
      [2, 8, 'm'],
      [3, 64, 'box'],
      [4, 32, 'box'],
      [5, 16, 'km'],
      [6, 16, 'm'],
    ]);
  });
});

test('width reaches the keys and values of a map', () => {
  const schema = Serial.Map(Type.Integer(x({ width: 16 })), Type.Array(Type.Integer(x({ width: 8 }))));
  expect(Buffer.from(encode(schema, new Map([[1, [2]]]))).toString('hex')).toBe('a1190001811802');
});

describe('wrappers', () => {
  const jsonLd = (inner) =>
    Serial.Convert(Type.Tuple([Type.Object({ '@value': inner })]), {
      encode: (value) => [{ '@value': value }],
      decode: ([node]) => node['@value'],
    });
  const boxed = (inner) =>
    Serial.Convert(Type.Object({ box: inner }), { encode: (box) => ({ box }), decode: ({ box }) => box });

  test.each([
    [Type.Integer(), 1, '1'],
    [Serial.Bytes(), Uint8Array.of(1), '"AQ"'],
    [Type.Object({ a: Type.Null() }), { a: null }, '{"a":null}'],
  ])('wrap any type %#', (schema, value, text) => {
    const wrapped = Serial.Wrap(schema, jsonLd);
    expect(encode(wrapped, value, json)).toBe(`[{"@value":${text}}]`);
    expect(decode(wrapped, `[{"@value":${text}}]`, json)).toEqual(value);
  });

  test('compose outermost first', () => {
    expect(encode(Serial.Wrap(Type.Integer(), jsonLd, boxed), 1, json)).toBe('[{"@value":{"box":1}}]');
    expect(encode(Serial.Wrap(Type.Integer(), boxed, jsonLd), 1, json)).toBe('{"box":[{"@value":1}]}');
  });

  test('leave the label and being optional outside, and the tags inside', () => {
    const schema = Type.Object({
      a: Serial.Wrap(Type.Optional(Type.Integer(x({ label: 1, tags: [7] }))), boxed),
    });
    expect([diagFor(schema, { a: 2 }), diagFor(schema, {})]).toEqual(['{1: {"box": 7(2)}}', '{}']);
  });

  test('a format substitutes by annotation, throughout a schema', () => {
    const Name = Type.String({ 'x-linked': true });
    const Person = Type.Cyclic(
      {
        P: Type.Object({
          name: Name,
          aliases: Type.Array(Name),
          age: Type.Integer(),
          kids: Type.Array(Type.Ref('P', { 'x-linked': true })),
        }),
      },
      'P',
    );
    const linked = withOptions(json, { substitutes: { 'x-linked': jsonLd } });
    const value = { name: 'a', aliases: ['b'], age: 1, kids: [{ name: 'c', aliases: [], age: 0, kids: [] }] };
    const text =
      '{"name":[{"@value":"a"}],"aliases":[[{"@value":"b"}]],"age":1,"kids":[[{"@value":{"name":[{"@value":"c"}],"aliases":[],"age":0,"kids":[]}}]]}';
    expect(encode(Person, value, linked)).toBe(text);
    expect(decode(Person, text, linked)).toEqual(value);
    expect(encode(Person, value, json)).toBe(JSON.stringify(value));
  });
});

describe('polymorphism', () => {
  const Click = Serial.Variant('click', Type.Object({ x: Type.Integer() }));
  const Scroll = Serial.Variant('scroll', Type.Object({ x: Type.Integer() }));
  const Key = Serial.Variant('key', Type.Object({ code: Type.Integer() }, x({ tags: [9] })), { tag: 1001 });
  const Input = Type.Union([Click, Scroll, Key]);

  class Stop {
    constructor(readonly reason) {}
    get [SERIALIZER]() {
      return StopSchema;
    }
  }
  const StopSchema = Serial.Convert(Serial.Variant('stop', Type.Object({ reason: Type.String() })), {
    encode: ({ reason }) => ({ type: 'stop', reason }),
    decode: ({ reason }) => new Stop(reason),
  });

  test.each([
    [{ type: 'scroll', x: 1 }, '{"type": "scroll", "x": 1}'],
    [{ type: 'key', code: 2 }, '1001(9({"code": 2}))'],
  ])('a closed union tells %o by name or by tag', (value, diag) => {
    expect(diagFor(Input, value)).toBe(diag);
    expect(fromDiag(Input, diag)).toEqual(value);
    expect(encode(Input, value, json)).toBe(JSON.stringify(value));
    expect(decode(Input, JSON.stringify(value), json)).toEqual(value);
  });

  test('the name may come last, and an unknown one is refused with the choices', () => {
    expect(fromDiag(Input, '{"x": 1, "type": "scroll"}')).toEqual({ type: 'scroll', x: 1 });
    expect(decodeError(Input, '{"x": 1, "type": "tap"}')).toMatchObject({
      path: '/type',
      message: 'Expected "click" or "scroll", but found "tap".',
    });
    expect(decodeError(Input, '{"type": "scroll", "x": "a"}').path).toBe('/x');
    expect(decodeError(Input, '1002({})').code).toBe('tag-mismatch');
    expect(decodeError(Input, '["tap", {}]', kotlin).path).toBe('/0');
  });

  test('registries merge into new values, and refuse a clash', () => {
    const [mouse, control] = [Registry.of(Click, Scroll), Registry.of(StopSchema, Click)];
    const bytes = encode(new Stop('done'));
    expect(decode(mouse.merge(control), bytes)).toStrictEqual(new Stop('done'));
    expect(failure(() => decode(mouse, bytes)).path).toBe('/type');
    expect(
      failure(() => mouse.merge(Registry.of(Serial.Variant('click', Type.Object({}))))).message,
    ).toContain('"click"');
    expect(
      failure(() => Registry.of(Key, Serial.Variant('other', Type.Object({}), { tag: 1001 }))).message,
    ).toContain('1001');
    expect(failure(() => Registry.of(Type.Object({}))).code).toBe('bad-schema');
  });

  test('a value carries its serializer through code that does not know its type', () => {
    const publish = (event) => encode(event, json);
    expect(publish(new Stop('done'))).toBe('{"type":"stop","reason":"done"}');
    expect(decode(StopSchema, publish(new Stop('done')), json)).toBeInstanceOf(Stop);
    expect(() => encode({ reason: 'done' })).toThrow(TypeError);
  });

  test("an open family takes its variants from the format's registries", () => {
    const Log = Type.Array(Serial.Polymorphic('event'));
    const format = withOptions(cbor, { registries: { event: Registry.of(StopSchema, Click, Key) } });
    const events = [{ type: 'click', x: 1 }, new Stop('done'), { type: 'key', code: 2 }];
    expect(decode(Log, encode(Log, events, format), format)).toStrictEqual(events);
    expect(failure(() => encode(Log, [{ type: 'scroll', x: 1 }], format)).path).toMatch(/^\/0/);
    expect(failure(() => encode(Log, [])).code).toBe('bad-schema');
  });
});
