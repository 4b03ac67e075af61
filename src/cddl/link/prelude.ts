import { Source } from '../../core/buffers/source.js';

const MAJOR_TYPES = { uint: 0, nint: 1, 'bstr bytes': 2, 'tstr text': 3 };
const SIMPLE_VALUES = {
  false: 20,
  true: 21,
  'nil null': 22,
  undefined: 23,
  float16: 25,
  float32: 26,
  'float64 float': 27,
};
const TAGS = {
  tdate: [0, 'tstr'],
  time: [1, 'number'],
  biguint: [2, 'bstr'],
  bignint: [3, 'bstr'],
  decfrac: [4, '[int, integer]'],
  bigfloat: [5, '[int, integer]'],
  eb64url: [21, 'any'],
  eb64legacy: [22, 'any'],
  eb16: [23, 'any'],
  'encoded-cbor': [24, 'bstr'],
  uri: [32, 'tstr'],
  b64url: [33, 'tstr'],
  b64legacy: [34, 'tstr'],
  regexp: [35, 'tstr'],
  'mime-message': [36, 'tstr'],
  'cbor-any': [55799, 'any'],
} as const;
const OTHERS = {
  any: '#',
  int: '#0 / #1',
  number: 'int / float',
  bigint: 'biguint / bignint',
  integer: 'int / bigint',
  unsigned: 'uint / biguint',
  bool: 'false / true',
  // A wider float holds every value of a narrower one.
  'float16-32': 'float32',
  'float32-64': 'float64',
};

function rules<Value>(table: Record<string, Value>, body: (value: Value) => string): string[] {
  return Object.entries(table).flatMap(([names, value]) =>
    names.split(' ').map((name) => `${name} = ${body(value)}`),
  );
}

/** The names that every schema has (RFC 8610 appendix D). */
export const PRELUDE = Source.of(
  Buffer.from(
    [
      ...rules(MAJOR_TYPES, (major) => `#${major}`),
      ...rules(SIMPLE_VALUES, (value) => `#7.${value}`),
      ...rules<readonly [number, string]>(TAGS, ([tag, content]) => `#6.${tag}(${content})`),
      ...rules(OTHERS, String),
    ].join('\n'),
  ),
);
