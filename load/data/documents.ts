import { TaggedValue } from 'tagwire';
import { type Random, times } from './random.js';

const UUID_TAG = 37;

const ENGLISH =
  'the of parcel order river north station window copper garden signal market seven quiet letter engine harbour yellow morning between delivery'.split(
    ' ',
  );
const WORLD =
  'Größe café señal naïve доставка заказ Москва 注文 配送センター 東京都 订单已发货 배송 παραγγελία طلب 📦 🚚 and 42'.split(
    ' ',
  );
const SOURCE_CODE = [
  'if (a < b) {\n',
  '\treturn "x";\n',
  '}\n',
  'C:\\temp\\log',
  'const name = value;',
  '<a href="/next">next</a>',
];

const price = (random: Random): number => (1 + random.below(99_999)) / 100;

/** About 50 bytes of JSON. */
export function message(random: Random): object {
  return {
    id: random.below(1e6),
    op: random.pick(['get', 'put', 'scan']),
    temp: random.below(400) / 10,
    ok: random.below(2) === 1,
  };
}

/** About 2 KB of JSON. */
export function record(random: Random): object {
  const address = (): object => ({
    street: `${random.below(300)} ${random.words(ENGLISH, 2)}`,
    city: random.pick(['Lisbon', 'Zürich', 'Leeds', 'Kraków', 'Austin']),
    postalCode: String(10_000 + random.below(89_999)),
    country: random.pick(['PT', 'CH', 'GB', 'PL', 'US']),
  });
  return {
    id: random.bytes(16).toString('hex'),
    number: random.below(1e9),
    createdAt: 1_700_000_000_000 + random.below(1e10),
    status: random.pick(['open', 'paid', 'shipped']),
    customer: {
      id: random.below(1e7),
      name: random.words(ENGLISH, 2),
      email: `${random.pick(ENGLISH)}@example.com`,
      verified: true,
    },
    billing: address(),
    shipping: address(),
    lines: times(8, () => ({
      sku: `SKU-${random.below(1e6)}`,
      title: random.words(ENGLISH, 2 + random.below(5)),
      quantity: 1 + random.below(9),
      price: price(random),
      tags: times(random.below(4), () => random.pick(ENGLISH)),
      gift: random.below(5) === 0,
      discount: null,
    })),
    note: random.words(ENGLISH, 50),
  };
}

/** Each makes about `size` bytes of JSON. */
export const KINDS = {
  records: (random, size) => times(size / 2000, () => record(random)),
  text: (random, size) =>
    times(size / 680, (id) => ({ id, body: random.words(ENGLISH, 20 + random.below(160)) })),
  'non-ASCII': (random, size) =>
    times(size / 600, (id) => ({ id, body: random.words(WORLD, 10 + random.below(100)) })),
  escapes: (random, size) => times(size / 700, () => random.words(SOURCE_CODE, 40)),
  'short decimals': (random, size) => times(size / 7, () => price(random)),
  '17-digit floats': (random, size) =>
    times(size / 40, () => [random.next() * 360 - 180, random.next() * 180 - 90]),
  'wide-range floats': (random, size) =>
    times(size / 22, () => (1 + random.next()) * 10 ** (random.below(50) - 40)),
  integers: (random, size) => times(size / 8, () => random.below(2 ** (1 + random.below(50)))),
  'byte strings': (random, size) =>
    times(size / 720, (id) => ({ id, data: random.bytes(16 + random.below(1024)) })),
  'wide map': (random, size) =>
    Object.fromEntries(times(size / 22, (index) => [`${random.pick(ENGLISH)}-${index}`, index])),
  'long string': (random, size) => random.words(ENGLISH, size / 7),
} satisfies Record<string, (random: Random, size: number) => unknown>;

/** About `size` bytes of CBOR each, with what JSON has no type for. */
export const TYPED_KINDS = {
  dates: (random, size) =>
    times(size / 45, (id) => ({
      id,
      created: new Date(1000 * (1.6e9 + random.below(2e8))),
      updated: new Date(1.6e12 + random.below(2e11)),
      state: random.pick(ENGLISH),
    })),
  UUIDs: (random, size) =>
    times(size / 40, () => ({
      id: new TaggedValue(UUID_TAG, random.bytes(16)),
      state: random.pick(ENGLISH),
    })),
  'single floats': (random, size) => times(size / 5, () => Math.fround(price(random))),
  'text in byte strings': (random, size) =>
    times(size / 80, (id) => ({ id, name: Buffer.from(random.words(ENGLISH, 1 + random.below(18))) })),
} satisfies Record<string, (random: Random, size: number) => unknown>;

export type DataKind = keyof typeof KINDS;
