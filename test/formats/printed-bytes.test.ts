import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { Detector } from '../../src/formats/detect.js';
import { createMode } from '../../src/formats/mode.js';
import { transcode } from '../../src/index.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';
import { assertProperty, reach } from '../support/property.js';

/** What each tool printed for a file that holds `item`, or under `repeated` for one that holds `repeatedItem`. */
const PRINTED = JSON.parse(readFileSync(new URL('printed-bytes.json', import.meta.url), 'utf8'));
const detect = (text) =>
  new Detector(Source.of(Buffer.from(text)), createMode({}), undefined).onlyFormat().name;
const readAll = (from, text) => hexOf(transcode(Buffer.from(text), { from, to: 'cbor-seq' }).bytes);
const xxdLines = PRINTED.hex.xxd.split('\n');

describe.each(['hex', 'bytes'])('%s reads what tools printed', (from) => {
  test.each(Object.entries<string>(PRINTED[from]))('%s', (_tool, text) => {
    expect(read(from, text)).toBe(PRINTED.item);
    expect(read(from, `\ufeff\r\n${text.replaceAll('\n', ' \r\n')}\r\n`)).toBe(PRINTED.item);
  });
});

// Each is {"a": 255}.
test.each([
  ['hex', '[]byte{0xa1, 0x61, 0x61, 0x18, 0xff}'],
  ['hex', 'data := [5]uint8{0xa1, 0x61, 0x61, 0x18, 0xff}'],
  ['hex', 'static const uint8_t m[5] = { 0xA1, /* map */ 0x61, 0x61, // "a"\n 0x18, 0xFFu, };'],
  ['hex', '0xa1, // map\n0x61, 0x61, 0x18, 0xff'],
  ['hex', 'let m: [u8; 5] = [0xa1u8, 0x61, 0x61, 0x18, 0xff];'],
  ['hex', 'vec![0xa1, 0x61, 0x61, 0x18, 0xff]'],
  ['hex', 'new byte[] { (byte) 0xa1, 0x61, 0x61, 0x18, (byte) 0xff }'],
  ['hex', 'byteArrayOf(0xa1.toByte(), 0x61, 0x61, 0x18, -0x01)'],
  ['hex', 'Data([0xa1, 0x61, 0x61, 0x18, 0xff])'],
  ['hex', '{length = 5, bytes = 0xa1616118ff}'],
  ['hex', '<a1616118 ff>'],
  ['hex', 'A1-61-61-18-FF\r\n'],
  ['hex', '\\xa1616118ff'],
  ['hex', "'\\xa1616118ff'::bytea"],
  ['hex', "X'A1616118FF'"],
  ['hex', 'char *m = "\\xa1\\x61\\x61"\n  "\\x18\\xff";'],
  ['hex', "Buffer.from('a1616118ff', 'hex')"],
  ['hex', "bytes.fromhex('a1 61 61 18 ff')"],
  ['hex', '\t0x0000:  a161 6118 ff                             .aa..'],
  ['hex', '0x100003f90: a1 61 61 18 ff  .aa..'],
  ['hex', '$ xxd m.cbor\n00000000: a161 6118 ff                             .aa..'],
  ['hex', '# for text2pcap\n0000 a1 61 61 18 ff'],
  ['hex', '0000   a1 61 61 18 ff   ·aa··'],
  ['hex', '00000000: a161 6118 ff .aa..'],
  ['hex', '00000000: a161 6118 ff                             .bb..'],
  ['hex', 'W (195) app: 0x3ffb4280   a1 61 61 18 ff                                    |.aa..|'],
  ['hex', 'I (195) app: a1 61 61\nI (205) app: 18 ff'],
  [
    'hex',
    '[00:00:00.131,136] <inf> app: payload\n     a1 61 61 18 ff                                   |.aa..',
  ],
  ['bytes', "b'\\xa1aa\\x18\\xff'"],
  ['bytes', 'bytes([161, 97, 97, 24, 255])'],
  ['bytes', 'new Uint8Array([161, 0x61, 97, 24, 255])'],
  ['bytes', 'Buffer(5) [Uint8Array] [ 161, 97, 97, 24, 255 ]'],
  ['bytes', 'byte[5] { -95, 97, 97, 24, -1 }'],
])('%s reads and detects %j', (from, text) => {
  expect(read(from, text)).toBe('a1616118ff');
  expect(detect(text)).toBe(from);
});

test.each([
  ['hex', '"a1616118ff"', 'json'],
  ['hex', '"\\\\xa1616118ff"', 'json'],
  ['hex', "h'a1616118ff'", 'diag'],
  ['bytes', '[161, 97, 97, 24, 255]', 'json'],
  ['bytes', '{"type":"Buffer","data":[161,97,97,24,255]}', 'json'],
  ['bytes', '<<161, 97, 97, 24, 255>>', 'diag'],
])('%s reads %j, which is detected as %s', (from, text, detected) => {
  expect(read(from, text)).toBe('a1616118ff');
  expect(detect(text)).toBe(detected);
});

test.each(['[10]', '[82, 1, 2]', '"10"', '[1e5]'])('%s stays JSON', (text) => {
  expect(detect(text)).toBe('json');
});

test.each(['[10,]', '[[0x01]]', '{id: 0x01}', '{data: [0x01]}', "['10']", '[null, 0x01]'])(
  '%s is not taken for bytes',
  (text) => {
    expect(failure(() => detect(text)).code).toBe('unknown-format');
  },
);

test.each(Object.keys(PRINTED.hex).filter((tool) => !/^Python (list|hexlify)/.test(tool)))(
  'detects %s',
  (tool) => {
    expect(detect(PRINTED.hex[tool])).toBe('hex');
  },
);

describe('dumps', () => {
  test.each([
    ['00000000: 6161                                     aa', '6161'],
    ['00000000: 61 61                                            aa', '6161'],
    ['0000  63 61 66 65                                       cafe', '63616665'],
    ['00000000: 6161 2031 3220 6162  aa 12 ab\n00000008: 6162                 ab', '61612031322061626162'],
    ['00000000: 23 23                    ##', '2323'],
    ['0000  20 20 20 20 20 20 20 20\n0008  61 61                     aa', '20202020202020206161'],
    ['0000  00 00 00 00 00 00 36 31  61 61', '00000000000036316161'],
  ])('tells data from text in %j', (text, hex) => {
    expect(readAll('hex', text)).toBe(hex);
  });

  test.each(Object.entries<string>(PRINTED.repeated))('fills in the "*" of %s', (_tool, text) => {
    expect(text).toContain('\n*\n');
    expect(read('hex', text)).toBe(PRINTED.repeatedItem);
  });

  test.each(Object.entries<string>(PRINTED.words))('refuses the words of %s', (_tool, text) => {
    expect(failure(() => readAll('hex', text))).toMatchObject({ code: 'syntax', line: 1 });
    expect(failure(() => readAll('hex', text)).message).toContain('swapped');
  });

  test('leaves plain hex alone, however it is grouped', () => {
    const item = fc.uint8Array({ maxLength: 60 }).map((data) => `58${hexOf([data.length])}${hexOf(data)}`);
    assertProperty(
      ['several lines', 'groups like offsets'],
      fc.property(
        item,
        fc.integer({ min: 1, max: 8 }),
        fc.constantFrom(' ', '  ', '\n', ': ', ', '),
        (hex, size, gap) => {
          reach(
            hex.length > 4 * size && (gap === '\n' ? 'several lines' : gap === ': ' && 'groups like offsets'),
          );
          expect(read('hex', hex.match(new RegExp(`.{1,${2 * size}}`, 'g'))!.join(gap))).toBe(hex);
        },
      ),
      { seed: 8949, numRuns: 500 },
    );
    expect(readAll('hex', '0000 0001 02')).toBe('0000000102');
    expect(readAll('hex', '1864 01\n1865 02')).toBe('186401186502');
  });
});

test.each([
  ['hex', `${xxdLines[0]}\n${xxdLines[2]}`, 'syntax', 'offset 00000020 does not follow', 2, 1],
  ['hex', PRINTED.hex['hexdump -C'].replace('5c', '5g'), 'syntax', 'found "5g"', 2, 17],
  ['hex', `${xxdLines[0]}\n...`, 'truncated', 'cut short', 2, 1],
  ['hex', '0000  01 02\n*', 'syntax', 'no offset follows', 2, 1],
  ['hex', ' 01 02\n*\n 03', 'syntax', 'has no offsets', 2, 1],
  ['hex', `0000000${' 00'.repeat(16)}\n*\n0000400`, 'syntax', 'octal or decimal', 2, 1],
  ['hex', '00000000  01 02\n*\nfffffff0', 'too-large', '"*" repeats', 2, 1],
  ['hex', '00000000: 03020183                             ....', 'syntax', 'swapped', 1, 11],
  ['hex', '00000000: 6118                                     .a', 'syntax', 'swapped', 1, 11],
  ['hex', '000000 0181\n000002', 'syntax', 'swapped', 1, 8],
  ['hex', '000000 03020183\n000004', 'syntax', 'swapped', 1, 8],
  ['hex', '<Buffer 58 45 00 ... 21 more bytes>', 'truncated', '"... 21 more bytes"', 1, 18],
  ['hex', '{length = 40, bytes = 0x58260000 ... 00000000 }', 'truncated', 'cut short', 1, 34],
  ['hex', 'a161…', 'truncated', 'cut short', 1, 5],
  ['hex', '{0x82, 10, 0x01}', 'syntax', 'not written like', 1, 8],
  ['hex', '{0x0182}', 'syntax', 'not a byte', 1, 2],
  ['hex', '{0x01}; {0x02};', 'syntax', 'the end of the text', 1, 9],
  ['hex', 'char m[] = {0x01};\nunsigned int m_len = 2;', 'syntax', 'length as 2', 2, 1],
  ['hex', "b'\\x62ab'", 'syntax', 'two hex digits', 1, 3],
  ['bytes', 'Uint8Array(120) [\n  0, 0,\n  ... 118 more items\n]', 'truncated', '118 more items', 3, 3],
  ['bytes', '<<130, 1, ...>>', 'truncated', 'cut short', 1, 11],
  ['bytes', 'Uint8Array(3) [ 1 ]', 'syntax', 'length as 3', 1, 19],
  ['bytes', '[1, 256]', 'syntax', 'not a byte', 1, 5],
  ['bytes', '[-129]', 'syntax', 'not a byte', 1, 2],
  ['bytes', '[010]', 'syntax', 'not a decimal', 1, 2],
  ['bytes', '[1.5]', 'syntax', 'Expected', 1, 1],
  ['bytes', '{"0":1,"2":2}', 'syntax', 'Expected "}"', 1, 8],
  ['bytes', "b'aé'", 'syntax', 'printable ASCII', 1, 4],
  ['bytes', "b'a\\u0041'", 'syntax', 'no byte', 1, 4],
  ['bytes', "b'aa", 'truncated', 'closing quote', 1, 5],
  ['bytes', "bytes.fromhex('a1')", 'syntax', 'needs a b', 1, 15],
])('%s refuses %j', (from, text, code, message, line, column) => {
  const error = failure(() => readAll(from, text));
  expect(error).toMatchObject({ code, line, column });
  expect(error.message).toContain(message);
});

describe('hints', () => {
  test.each([
    ['hex', '[161, 97, 97, 24, 255]', 'from=bytes'],
    ['hex', "b'\\xa1aa\\x18\\xff'", 'from=bytes'],
    ['diag', "b'\\xa1aa\\x18\\xff'", 'from=bytes'],
    ['bytes', '[a1, 61, 61, 18, ff]', 'from=hex'],
    ['bytes', '<Buffer a1 61 61 18 ff>', 'from=hex'],
    ['base64', '"a1616118ff"', 'from=hex'],
    ['cbor', PRINTED.hex.xxd, 'from=hex'],
    ['cbor', '[161, 97, 97, 24, 255]', 'from=json, or from=bytes'],
    ['hex', ' 61a1 1861 00ff\n', 'swapped'],
    ['hex', '0120   a1 61 61 18 ff', 'offset'],
  ])('from=%s with %j', (from, text, hint) => {
    expect(failure(() => read(from, text)).hint).toContain(hint);
  });

  test.each([
    ['bytes', '[161, 97]'],
    ['hex', '"a161"'],
  ])('damaged CBOR in %s is not called JSON', (from, text) => {
    expect(failure(() => read(from, text))).toMatchObject({ code: 'truncated', hint: undefined });
  });

  test.each([
    ['[161 97 97 24 255]', 'from=bytes'],
    ['[161 97 97 24]', 'from=bytes'],
    ['161 97 97 24 255', 'from=bytes'],
    ["b'a1616118ff'", 'from=hex'],
    ['[0xa1, 0x61, 0x61, 0x18]', 'most like hex'],
    [PRINTED.words.hexdump, 'hexdump -C'],
    ['<Buffer 58 45 00 ... 21 more bytes>', 'Print all'],
  ])('for %j, which is not detected', (text, hint) => {
    expect(failure(() => detect(text)).hint).toContain(hint);
  });
});

test('bytes is no format of output', () => {
  expect(failure(() => transcode(bytes('01'), { from: 'cbor', to: 'bytes' as never })).message).toContain(
    'not a value of to',
  );
});
