import fc from 'fast-check';
import { Serial, Type } from '../../src/serial/index.js';
import { x } from './support.js';

const pair = (schema, values) => ({ schema, values });
const WIDTH = fc.constantFrom(8, 16, 32, 64);
const whole = (bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits) - 1n);
const double = fc.double({ noNaN: true, noDefaultInfinity: true });

const FIXED_LEAVES = [
  WIDTH.map((width) => pair(Type.Integer(x({ width })), whole(Math.min(width, 52)).map(Number))),
  WIDTH.map((width) => pair(Type.BigInt(x({ width })), whole(width))),
  fc.constantFrom(
    pair(Type.Number(x({ width: 64 })), double),
    pair(Type.Number(x({ width: 32 })), fc.float({ noNaN: true, noDefaultInfinity: true })),
    pair(
      Type.Number(x({ width: 16 })),
      fc.integer({ min: -2048, max: 2048 }).map((n) => n / 8),
    ),
    pair(Type.Boolean(), fc.boolean()),
    pair(Type.Null(), fc.constant(null)),
    pair(Type.Literal('v1'), fc.constant('v1')),
    pair(Serial.Bytes({ minBytes: 3, maxBytes: 3 }), fc.uint8Array({ minLength: 3, maxLength: 3 })),
  ),
];

const OTHER_LEAVES = fc.constantFrom(
  pair(Type.Integer(), fc.maxSafeInteger()),
  pair(Type.BigInt(), whole(80)),
  pair(Type.Number(), double),
  pair(Type.String(), fc.oneof(fc.string({ size: 'medium' }), fc.string({ unit: 'binary' }))),
  pair(Serial.Bytes(), fc.uint8Array()),
  pair(Serial.Uuid(), fc.uuid()),
  pair(
    Serial.DateTime(),
    fc.date({ min: new Date('0000-01-01T00:00Z'), max: new Date('9999-12-31T00:00Z'), noInvalidDate: true }),
  ),
);

const NAME = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 6 }),
  fc.constantFrom('a', 'valueOf', '0', '"]'),
);

function objectOf(member, mayBeOptional) {
  const field = fc.record({
    name: NAME,
    member,
    hasLabel: fc.boolean(),
    keyTags: fc.array(fc.nat(), { maxLength: 1 }),
    isOptional: fc.boolean(),
  });
  return fc
    .tuple(fc.uniqueArray(field, { selector: ({ name }) => name, maxLength: 4 }), fc.boolean(), fc.boolean())
    .map(([fields, asArray, indefinite]) => {
      const isOptional = (each) => mayBeOptional && each.isOptional;
      const properties = fields.map((each, index) => {
        const schema = Serial.Annotate(
          each.member.schema,
          x({ keyTags: each.keyTags, label: each.hasLabel ? index - 2 : undefined }),
        );
        return [each.name, isOptional(each) ? Type.Optional(schema) : schema];
      });
      const requiredKeys = fields.filter((each) => !isOptional(each)).map(({ name }) => name);
      return pair(
        Type.Object(Object.fromEntries(properties), x({ asArray, indefinite })),
        fc.record(Object.fromEntries(fields.map((each) => [each.name, each.member.values])), {
          requiredKeys,
          noNullPrototype: true,
        }),
      );
    });
}

const tagged = (member) =>
  fc
    .tuple(member, fc.array(fc.bigInt(1000n, 2n ** 64n - 1n), { maxLength: 2 }))
    .map(([{ schema, values }, tags]) => pair(Serial.Annotate(schema, x({ tags })), values));
const tupleOf = (member) =>
  fc
    .array(member, { maxLength: 3 })
    .map((members) =>
      pair(Type.Tuple(members.map(({ schema }) => schema)), fc.tuple(...members.map(({ values }) => values))),
    );
const withValue = (types) => types.chain(({ schema, values }) => values.map((value) => ({ schema, value })));

const { anyType } = fc.letrec((tie) => ({
  anyType: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(OTHER_LEAVES, ...FIXED_LEAVES),
    objectOf(tie('anyType'), true),
    tagged(tie('anyType')),
    tupleOf(tie('anyType')),
    tie('anyType').map(({ schema, values }) => pair(Type.Array(schema), fc.array(values, { maxLength: 3 }))),
    tie('anyType').map(({ schema, values }) => pair(Type.Union([schema, Type.Null()]), fc.option(values))),
    tie('anyType').map(({ schema, values }) =>
      pair(
        Serial.Map(Type.Integer(), schema),
        fc.array(fc.tuple(fc.integer(), values), { maxLength: 3 }).map((entries) => new Map(entries)),
      ),
    ),
  ),
}));

const { fixedType } = fc.letrec((tie) => ({
  fixedType: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(...FIXED_LEAVES),
    objectOf(tie('fixedType'), false),
    tagged(tie('fixedType')),
    tupleOf(tie('fixedType')),
    tie('fixedType').map(({ schema, values }) =>
      pair(
        Type.Array(schema, { minItems: 2, maxItems: 2 }),
        fc.array(values, { minLength: 2, maxLength: 2 }),
      ),
    ),
  ),
}));

/** A generated schema and one of its values. */
export const typedValue = withValue(anyType);
export const fixedValue = withValue(objectOf(fixedType, false));
