import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateFixedCode } from '../../src/serial/cbor/fixed/code.js';
import { cbor, kotlin, prepare, Serial, Type, withOptions } from '../../src/serial/index.js';
import { dialectOf } from '../../src/serial/options.js';
import { describe } from '../../src/serial/schema/describe.js';
import { serializerOf } from '../../src/serial/serializer.js';
import { bytes, failure, hexOf } from '../support/codec.js';
import { fixedValues } from './fixed-arbitraries.js';
import { x } from './support.js';
import { assertProperty, OUTCOMES, reachOutcome } from '../support/property.js';

const byte = Type.Integer(x({ width: 8 }));
const Move = Type.Object({ type: Type.Literal('move'), to: Type.Tuple([byte, byte]) });
const Key = Type.Object({ type: Type.Literal('key'), code: byte });
const Event = Type.Union([Move, Key]);
const move = { type: 'move', to: [1, 2] };
const key = { type: 'key', code: 3 };
const text = (length) => Type.String({ minLength: length, maxLength: length });
const codeOf = (schema, format = cbor) =>
  generateFixedCode(prepare(schema, format).descriptor, dialectOf(format));

function attempt(run) {
  try {
    return { value: run() };
  } catch ({ code, message, path, offset }) {
    return { error: { code, message, path, offset } };
  }
}

const WRONG = [undefined, null, -0, 256, 0.1, 'v0', 'abc', '\ud800', '2023-02-29', [], {}];

/** A copy in which one part is wrong, missing or extra. */
function spoil(value, seed) {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || seed % 7 === 0)
    return WRONG[seed % WRONG.length];
  const names = [...Object.keys(value), Array.isArray(value) ? value.length : 'a'];
  const name = names[seed % names.length];
  return Object.assign(structuredClone(value), { [name]: spoil(value[name], seed >> 3) });
}

const FORMATS = [
  cbor,
  cbor,
  kotlin,
  withOptions(cbor, { unknownKeys: 'ignore' }),
  withOptions(cbor, { variants: 'array', nullObjects: 'empty-map' }),
  withOptions(cbor, { limits: { maxDepth: 3, maxOutputBytes: 30 } }),
];

test('generated code gives the bytes, values and errors of the general walk', () => {
  let generated = 0;
  let read = 0;
  const seeds = fc.array(fc.noBias(fc.nat()), { minLength: 3, maxLength: 3 });
  const agrees = ({ schema, values }, format, damages) => {
    const { value: fast } = attempt(() => prepare(schema, format));
    const code = fast && codeOf(schema, format);
    if (code === undefined) return;
    generated++;
    const general = serializerOf(fast.descriptor, format, dialectOf(format));
    let existing;
    for (const value of values.flatMap((each) => [each, spoil(each, damages[0])])) {
      const target = new Uint8Array(16_384);
      const written = attempt(() => general.encode(value));
      const size = attempt(() => fast.encodeInto(target, 1, value));
      expect(size.error).toEqual(written.error);
      const encoded = written.value ?? new Uint8Array(0);
      expect(hexOf(target.subarray(0, (size.value ?? 0) + 2))).toBe(`00${hexOf(encoded)}00`);
      if (written.error) continue;
      if (code.read(undefined, encoded, 0, encoded.length) !== undefined) read++;
      const damaged = damages.map((seed) =>
        encoded.with(seed % encoded.length, encoded[seed % encoded.length] ^ (1 << ((seed >> 12) % 8))),
      );
      for (const input of [encoded, ...damaged, encoded.subarray(0, -1), Uint8Array.of(...encoded, 0)]) {
        const expected = attempt(() => general.decode(input));
        reachOutcome(!expected.error);
        const fresh = attempt(() => fast.decode(input));
        expect(fresh).toStrictEqual(expected);
        expect(Object.keys(fresh.value ?? {})).toEqual(Object.keys(expected.value ?? {}));
        const reused = attempt(() => (existing = fast.decodeInto(existing, input)));
        expect(reused).toStrictEqual(expected);
      }
    }
  };
  const numRuns = Number(process.env.FUZZ_INPUTS ?? 700);
  assertProperty(OUTCOMES, fc.property(fixedValues, fc.constantFrom(...FORMATS), seeds, agrees), {
    seed: 8949,
    numRuns,
    endOnFailure: true,
  });
  expect(generated).toBeGreaterThan(numRuns / 3);
  expect(read).toBeGreaterThan(3 * generated);
});

const variants = (options = () => ({})) =>
  Type.Union([
    Serial.Variant('move', Type.Object({ to: Move.properties.to }), options(0)),
    Serial.Variant('key', Type.Object({ code: byte }), options(1)),
  ]);
const named = (type) => Type.Object({ id: text(2), type: Type.Literal(type) });

test.each([
  ['a union', Event, [move, key], cbor],
  ['variants', variants(), [move, key], cbor],
  ['tagged variants', variants((index) => ({ tag: 1000 + index })), [move, key], cbor],
  ['variants in pairs', variants(), [move, key], kotlin],
  [
    'an array of unions',
    Type.Array(Event, { minItems: 2, maxItems: 2 }),
    [
      [move, key],
      [key, move],
    ],
    cbor,
  ],
  [
    'a name after a text',
    Type.Union([named('a'), named('b')]),
    [
      { id: 'é€', type: 'a' },
      { id: 'xy', type: 'b' },
    ],
    cbor,
  ],
  ['null', Type.Object({ e: Type.Union([Key, Type.Null()]) }), [{ e: key }, { e: null }], kotlin],
  ['optional members', Type.Partial(Key), [key, {}, { code: 1 }], cbor],
  ['an enum', Type.Tuple([Type.Enum(['on', 'off'])]), [['on'], ['off']], cbor],
  ['a length', text(2), ['ab', '水𐅑'], cbor],
  ['a pattern', Type.String({ pattern: '^[A-Z]{3}$' }), ['EUR', 'USD'], cbor],
  ['a format', Type.String({ format: 'date' }), ['2024-02-29', '1999-12-31'], cbor],
])('generated code does not decline %s', (_name, schema, values, format) => {
  const code = codeOf(schema, format);
  let existing;
  for (const value of [...values, ...values]) {
    const encoded = prepare(schema, format).encode(value);
    expect(code.measure(value)).toBe(encoded.length);
    existing = code.read(existing, encoded, 0, encoded.length);
    expect(existing).toStrictEqual(value);
  }
});

test.each([
  ['ü', '62c3bc'],
  ['水', '63e6b0b4'],
  ['𐅑', '64f0908591'],
])('%s is written as in RFC 8949, appendix A', (value, hex) => {
  const target = new Uint8Array(hex.length / 2);
  prepare(text(1)).encodeInto(target, 0, value);
  expect(hexOf(target)).toBe(hex);
  expect(prepare(text(1)).decodeInto('a', target)).toBe(value);
});

test.each([
  ['63eda080', '\ud800'],
  ['62c080', '\0'],
  ['61ff', '\ufffd'],
])('%s is no text, whatever the target holds', (hex, existing) => {
  expect(failure(() => prepare(text(1)).decodeInto(existing, bytes(hex))).code).toBe('invalid-utf8');
});

test('dates and times are checked as in the general walk', () => {
  const two = (count) => Array.from({ length: count }, (_, n) => String(n).padStart(2, '0'));
  const dates = two(14).flatMap((month) => two(33).map((day) => `2023-${month}-${day}`));
  const ends = [':00Z', ':59.999999999+23:59', ':60Z', ':00', ':00+24:00', ':00-00:60', ':00.Z', ':00Z\n'];
  const times = ['00:00', '23:59', '24:00', '12:60'].flatMap((start) => ends.map((end) => start + end));
  const both = [...dates.map((date) => `${date}T${times[0]}`), ...times.map((time) => `2023-01-31T${time}`)];
  for (const [format, values] of Object.entries({ date: dates, time: times, 'date-time': both })) {
    const schema = Type.String({ format });
    const code = codeOf(schema);
    expect(values.filter((value) => code.measure(value) >= 0)).toEqual(
      values.filter((value) => attempt(() => prepare(schema).encode(value)).value),
    );
  }
});

test('a whole value changes its variant in place', () => {
  const events = prepare(Event);
  const existing = events.decode(events.encode(move));
  for (const value of [key, move]) {
    expect(events.decodeInto(existing, events.encode(value))).toBe(existing);
    expect(existing).toStrictEqual(value);
  }
});

test('a displaced variant returns to its own target, and one that was taken out does not', () => {
  const frames = prepare(Type.Tuple([Event]));
  const [moved, pressed] = [frames.encode([move]), frames.encode([key])];
  const [frame, other] = [frames.decode(moved), frames.decode(pressed)];
  const [first] = frame;
  frames.decodeInto(frame, pressed);
  expect(frames.decodeInto(other, moved)[0]).not.toBe(first);
  expect(frames.decodeInto(frame, moved)[0]).toBe(first);
  frame[0] = null;
  expect(frames.decodeInto(frame, moved)[0]).not.toBe(first);
});

test('a frozen target is replaced', () => {
  const frozen = Object.freeze({ ...key, code: 0 });
  expect(prepare(Key).decodeInto(frozen, prepare(Key).encode(key))).toStrictEqual(key);
});

test.each([
  ['descriptor', (root) => root],
  ['field', (root) => root.fields[0]],
  ['rule', (root) => root.fields[0].descriptor.rules[0]],
])('a %s with an unknown demand is declined', (_name, partOf) => {
  const dialect = dialectOf(cbor);
  const root = describe(Key, dialect);
  expect(generateFixedCode(root, dialect)).toBeDefined();
  partOf(root).unheardOf = [() => false];
  expect(generateFixedCode(root, dialect)).toBeUndefined();
});

test('a recursive schema is declined', () => {
  const List = Type.Cyclic(
    { List: Type.Object({ next: Type.Union([Type.Ref('List'), Type.Null()]) }) },
    'List',
  );
  expect(codeOf(List)).toBeUndefined();
});

test('unions and texts work where code generation is forbidden', () => {
  const code = `import { prepare, Type } from 'tagwire/serial';
    const pairs = prepare(Type.Tuple([Type.Union([Type.String({ minLength: 1, maxLength: 1 }), Type.Null()])]));
    const target = new Uint8Array(4);
    console.log(pairs.encodeInto(target, 0, ['ü']), pairs.decodeInto([null], target)[0]);`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '--eval', code];
  expect(execFileSync(process.execPath, flags, { encoding: 'utf8', env: {} })).toBe('4 ü\n');
});
