import { Source } from '../../core/buffers/source.js';
import { Tag } from '../../core/tags/registry.js';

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
  tdate: [Tag.DateTime, 'tstr'],
  time: [Tag.EpochTime, 'number'],
  biguint: [Tag.PositiveBignum, 'bstr'],
  bignint: [Tag.NegativeBignum, 'bstr'],
  decfrac: [Tag.DecimalFraction, '[int, integer]'],
  bigfloat: [Tag.Bigfloat, '[int, integer]'],
  eb64url: [Tag.ExpectBase64Url, 'any'],
  eb64legacy: [Tag.ExpectBase64, 'any'],
  eb16: [Tag.ExpectBase16, 'any'],
  'encoded-cbor': [Tag.EmbeddedItem, 'bstr'],
  uri: [Tag.Uri, 'tstr'],
  b64url: [Tag.Base64Url, 'tstr'],
  b64legacy: [Tag.Base64, 'tstr'],
  regexp: [Tag.Regexp, 'tstr'],
  'mime-message': [Tag.Mime, 'tstr'],
  'cbor-any': [Tag.SelfDescribed, 'any'],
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
