import type { SchemaText } from './text.js';

export const SENML = 'senml';

const BYTES = { type: 'string', contentEncoding: 'base64url' };
const TEXT = { type: 'string' };
const IDENTIFIER = { type: ['integer', 'string'] };
const NUMBER = { type: ['integer', 'number'] };

/** Properties whose labels count from `first` by `step`. */
function labelled(first: number, step: number, properties: Record<string, object>): Record<string, object> {
  return Object.fromEntries(
    Object.entries(properties).map(([name, schema], index) => [
      name,
      { ...schema, 'x-cbor': { label: first + step * index } },
    ]),
  );
}

function keyOfType(kty: number, parameters: Record<string, object>): object {
  const common = {
    kty: { const: kty },
    kid: BYTES,
    alg: IDENTIFIER,
    key_ops: { type: 'array', items: IDENTIFIER },
    baseIv: BYTES,
  };
  return { type: 'object', required: ['kty'], properties: { ...labelled(1, 1, common), ...parameters } };
}

const SCHEMAS = {
  'cwt-claims': {
    type: 'object',
    properties: labelled(1, 1, {
      iss: TEXT,
      sub: TEXT,
      aud: { type: ['string', 'array'], items: TEXT },
      exp: NUMBER,
      nbf: NUMBER,
      iat: NUMBER,
      cti: BYTES,
      cnf: {},
      scope: {},
    }),
  },
  'cose-key': {
    anyOf: [
      keyOfType(1, { ...labelled(-1, -1, { crv: IDENTIFIER, x: BYTES }), ...labelled(-4, -1, { d: BYTES }) }),
      keyOfType(
        2,
        labelled(-1, -1, {
          crv: IDENTIFIER,
          x: BYTES,
          y: { ...BYTES, type: ['string', 'boolean'] },
          d: BYTES,
        }),
      ),
      keyOfType(
        3,
        labelled(
          -1,
          -1,
          Object.fromEntries(['n', 'e', 'd', 'p', 'q', 'dP', 'dQ', 'qInv'].map((name) => [name, BYTES])),
        ),
      ),
      keyOfType(4, labelled(-1, -1, { k: BYTES })),
    ],
  },
  // RFC 8428. An extension's field has the same text label in both forms.
  [SENML]: {
    type: 'array',
    items: {
      type: 'object',
      properties: {
        ...labelled(-1, -1, {
          bver: { type: 'integer', minimum: 0 },
          bn: TEXT,
          bt: NUMBER,
          bu: TEXT,
          bv: NUMBER,
          bs: NUMBER,
        }),
        ...labelled(0, 1, {
          n: TEXT,
          u: TEXT,
          v: NUMBER,
          vs: TEXT,
          vb: { type: 'boolean' },
          s: NUMBER,
          t: NUMBER,
          ut: NUMBER,
          vd: BYTES,
        }),
      },
    },
  },
};

export const BUILT_IN_SCHEMAS = Object.entries(SCHEMAS).map(([name, schema]): [string, SchemaText] => [
  name,
  {
    bytes: new TextEncoder().encode(JSON.stringify(schema)),
    fileName: undefined,
    id: name,
    takesDecimalFractions: name === SENML,
  },
]);
