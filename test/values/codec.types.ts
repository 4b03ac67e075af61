// Compiled, not run, by types.test.ts, against the published declarations.
import { expectTypeOf } from 'expect-type';
import {
  Cbor,
  CborCodec,
  CborEncoderStream,
  type CodecOptions,
  decode,
  encode,
  type TagCodec,
} from 'tagwire';

class Point {
  x = 0;
}

export const codec: CborCodec = new CborCodec({
  tags: [
    { tag: 35, type: RegExp, encode: (value) => expectTypeOf(value).toEqualTypeOf<RegExp>() },
    { tag: 1000, type: Point, encode: ({ x }) => [x], decode: () => new Point() },
  ],
});
encode(1, { tags: [{ tag: 1000, type: Point, encode: ({ x }) => x }] });
new CborEncoderStream({ tags: [{ tag: 1000, type: Point, encode: ({ x }) => x }] });
// @ts-expect-error A point has no such member.
encode(1, { tags: [{ tag: 1000, type: Point, encode: ({ y }) => y }] });

declare const tags: TagCodec[];
declare const options: CodecOptions;
decode(encode(1, { tags }), options);

void crypto.subtle.digest('SHA-256', Cbor.decode(encode(1)).asBytes().value);

declare const [isChosen, point, pattern]: [boolean, TagCodec<Point>, TagCodec<RegExp>];
new CborCodec({ tags: isChosen ? [point] : [] });
encode(1, isChosen ? { tags: [point] } : { tags: [pattern, point] });
options.tags?.map((each) => each.encode?.(1));
