// Schemas, each with an item that is likely to match it, in any encoding. The bytes are put together here, not by Tagwire.
import fc from 'fast-check';

/** An item is a function that gets `pick`, which chooses among encodings, and gives hex. */
function head(major, argument, pick) {
  const least = argument < 24 ? 0 : argument < 256 ? 1 : argument < 65_536 ? 2 : argument < 2 ** 32 ? 3 : 4;
  const size = Math.min(4, least + pick(3));
  const initial = (major << 5) | (size === 0 ? Number(argument) : 23 + size);
  return (
    initial.toString(16).padStart(2, '0') + (size === 0 ? '' : argument.toString(16).padStart(2 ** size, '0'))
  );
}
const int = (value) => (pick) => (value < 0 ? head(1, -1n - BigInt(value), pick) : head(0, value, pick));
const string = (major, parts) => (pick) => {
  const whole = (hex) => head(major, hex.length / 2, pick) + hex;
  const hexes = parts(pick);
  return pick(2) === 0 ? whole(hexes.join('')) : `${major === 2 ? '5f' : '7f'}${hexes.map(whole).join('')}ff`;
};
const text = (value) =>
  string(3, () => [...value].map((character) => Buffer.from(character).toString('hex')));
const bytes = (hex) => string(2, () => hex.match(/.{2,4}/g) ?? []);
const container = (major, items) => (pick) => {
  const content = items.map((item) => item(pick)).join('');
  return pick(2) === 0
    ? head(major, items.length / (major - 3), pick) + content
    : `${major === 4 ? '9f' : 'bf'}${content}ff`;
};
const tagged = (tag, item) => (pick) => head(6, tag, pick) + item(pick);
const oneOf =
  (...hexes) =>
  (pick) =>
    hexes[pick(hexes.length)];

const INTEGERS = [0, 1, 2, -25, 70_000, 2n ** 64n - 1n].map(int);
const TEXTS = ['', 'AQI', '1', 'é/', 'busy', 'k0', '$bytes', '2020-01-01T00:00:00Z'].map(text);
const BYTES = ['', '0102', '6eeb32', 'ff'].map(bytes);
const NARROW = [
  oneOf('f93c00', 'fa3f800000', 'fb3ff0000000000000'),
  oneOf('f98000'),
  oneOf('f97e00', 'fa7fc00000', 'f97e01'),
];
const FLOATS = [...NARROW, oneOf('fb3fb999999999999a'), oneOf('f97c00')];
const BIGNUMS = ['01', '0001', '010000000000000000'].map((hex) => tagged(2, bytes(hex)));
const OPEN = [
  ...[INTEGERS, TEXTS, BYTES, FLOATS, BIGNUMS].flat(),
  oneOf('f6'),
  oneOf('f7'),
  oneOf('f0'),
  container(5, [int(1), int(2)]),
  container(5, [text('$bytes'), text('AQ')]),
  container(5, [text('value'), int(0), text('$tags'), container(4, [])]),
  container(5, [text('e0'), int(1)]),
  container(4, [FLOATS[0], TEXTS[1]]),
  tagged(5000, tagged(5001, int(0))),
];
const LEAVES = {
  int: INTEGERS,
  '0': [INTEGERS[0]],
  '1 / 2': INTEGERS.slice(1, 3),
  tstr: TEXTS,
  '"AQI"': [TEXTS[1]],
  bstr: BYTES,
  'bstr .size 2': [BYTES[1]],
  float: FLOATS,
  float32: NARROW,
  bool: [oneOf('f5')],
  null: [oneOf('f6')],
  undefined: [oneOf('f7')],
  integer: [...INTEGERS, ...BIGNUMS],
  biguint: BIGNUMS,
  tdate: [tagged(0, TEXTS.at(-1))],
  '&(idle: 0, busy: 1)': INTEGERS.slice(0, 2),
  'zero / one': INTEGERS.slice(0, 2),
  'first / second': [tagged(5002, int(1)), tagged(5003, int(1))],
  '#6(int)': [tagged(5004, int(1))],
  any: OPEN,
};
const RULES = 'zero = 0\none = 1\nfirst = #6.5002(int)\nsecond = #6.5003(int)\nnumbered = int / tstr\n';
const KEYS = [
  ['0 =>', int(0)],
  ['1:', int(1)],
  ['one =>', int(1)],
  ['&(k0: 2) =>', int(2)],
  ['&(k0: 3) ^ =>', int(3)],
  ['k0:', text('k0')],
  ['"1" =>', text('1')],
  ['e0:', text('e0')],
  ['("iss" / 4) =>', int(4)],
  ['("iss" / 4) =>', text('iss')],
  ...[...TEXTS.slice(1, 3), TEXTS[5], TEXTS[6]].map((key) => ['tstr =>', key]),
  ['int =>', int(1)],
  ['int =>', int(-7)],
  ['(int / tstr) =>', text('1')],
  ['bstr =>', BYTES[1]],
  ['(tstr / bstr) =>', BYTES[1]],
  ['[int] =>', container(4, [int(1)])],
  ['any =>', tagged(5000, int(1))],
];

const leaf = fc
  .constantFrom(...Object.entries({ ...LEAVES, numbered: [...INTEGERS, ...TEXTS] }))
  .chain(([type, items]) => fc.constantFrom(...items).map((item) => ({ type, item })));

/** `entry` gives the start of a member, and the items before its value. */
function groupOf(node, entry) {
  const member = fc
    .tuple(
      node,
      entry,
      fc.constantFrom('', '', '', '?', '*'),
      fc.nat(2),
      fc.constantFrom('', '', ' ; fee\n', ' ; k0\n'),
    )
    .map(([{ type, item }, [start, ...key], occurs, count, comment]) => ({
      text: `${occurs} ${start} ${/^\w+$/.test(type) ? type : `(${type})`},${comment}`,
      items: Array(occurs === '' ? 1 : Math.min(count, occurs === '*' && key.length === 0 ? 2 : 1))
        .fill([...key, item])
        .flat(),
    }));
  const row = fc.array(member, { maxLength: 3 }).map((members) => ({
    text: members.map((each) => each.text).join(' '),
    items: members.flatMap(({ items }) => items),
  }));
  const choice = fc
    .tuple(row, row, fc.boolean())
    .map(([a, b, isFirst]) => ({ text: `${a.text} // ${b.text}`, items: (isFirst ? a : b).items }));
  const nested = fc
    .tuple(row, fc.oneof(row, choice), fc.constantFrom('', '?', '*'))
    .map(([a, b, occurs]) => ({
      text: `${a.text} ${occurs} (${b.text})`,
      items: [...a.items, ...b.items],
    }));
  return fc.oneof({ arbitrary: row, weight: 4 }, choice, nested);
}

const { node } = fc.letrec((tie) => {
  const inner = tie('node');
  const around = (open, close, major, entry) =>
    groupOf(inner, entry).map(({ text: group, items }) => ({
      type: open + group + close,
      item: container(major, items),
    }));
  return {
    node: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      leaf,
      around('[', ']', 4, fc.constant([''])),
      around('[', ']', 4, fc.constantFrom(['e0:'], ['e1:'], ['e2:'], ['e3:'], ['e4:'])),
      around('{', '}', 5, fc.constantFrom(...KEYS)),
      fc
        .tuple(inner, fc.constantFrom(5000, 5001))
        .map(([{ type, item }, tag]) => ({ type: `#6.${tag}(${type})`, item: tagged(tag, item) })),
      inner.map(({ type, item }) => ({
        type: `bstr .cbor (${type})`,
        item: string(2, (pick) => [item(pick)]),
      })),
      inner.map(({ type, item }) => ({
        type: `bstr .cborseq [* (${type})]`,
        item: string(2, (pick) => [item(pick), item(pick)]),
      })),
      fc
        .tuple(inner, inner, fc.boolean())
        .map(([a, b, isFirst]) => ({ type: `(${a.type}) / (${b.type})`, item: (isFirst ? a : b).item })),
      inner.map(({ type, item }) => ({ type: `#6.5000(${type}) / (${type})`, item })),
    ),
  };
});

/** `usual` is the item in its shortest encoding, and `hex` in any. */
export const SCHEMA_WITH_ITEM = fc
  .tuple(node, fc.array(fc.nat(11), { minLength: 8, maxLength: 8 }))
  .map(([{ type, item }, dice]) => {
    let throws = 0;
    const pick = (count) => (dice[throws++ % dice.length] < 3 ? (throws + dice[0]) % count : 0);
    return { text: `a = ${type}\n${RULES}`, usual: item(() => 0), hex: item(pick) };
  });
