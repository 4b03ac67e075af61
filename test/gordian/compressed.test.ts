import { expect, test } from 'vitest';
import { compress, decode, decompress, encode, leaf } from '../../src/envelope/gordian/index.js';
import { Cbor } from '../../src/index.js';
import { failure } from '../support/codec.js';

test('data after the DEFLATE stream of a compressed part is refused', () => {
  const original = leaf('a'.repeat(200));
  const fields = Cbor.decode(encode(compress(original))).asArray();
  const followedBy = (...extra) => {
    const items = fields.items.with(2, Cbor.bytes(Uint8Array.of(...fields.at(2).asBytes().value, ...extra)));
    return decode(
      Cbor.array(items)
        .withTags(...fields.tags)
        .encode(),
    );
  };
  expect(encode(decompress(followedBy()))).toEqual(encode(original));
  for (const extra of [[0], [1, 2, 3]])
    expect(failure(() => decompress(followedBy(...extra)))).toMatchObject({
      code: 'invalid-envelope',
      message: expect.stringContaining('after the end'),
    });
});
