import { describe, expect, test } from 'vitest';
import { resultOf } from './support.js';

const r = String.raw;
/** A schema, the instances that match it, and those that do not. Instances are apart by " ; ". */
const each = (rows, options = {}) =>
  test.each(rows)('%s', (schema, matching, others) => {
    const verdicts = (list) =>
      list
        .split(' ; ')
        .filter(Boolean)
        .map((item) => [item, resultOf(schema, item, options)]);
    expect(verdicts(matching).filter(([, result]) => result !== true)).toEqual([]);
    expect(verdicts(others).filter(([, result]) => result !== 'schema-mismatch')).toEqual([]);
  });

describe('the verdicts that RFC 8610 states', () => {
  each([
    ['a = 1', '1 ; 1_3', '1.0'],
    ['a = 1e3', '1000.0', '1000'],
    ['a = 0..10 / 20.0..30.0', '0 ; 10 ; 25.0', '5.0 ; 25 ; 11'],
    ['a = 0...max  max = 256', '255', '256 ; -1'],
    ['a = 5..1', '', '1 ; 3 ; 5'],
    ['a = &colors  colors = (black: 0, red: 1, more)  more = (orange: 8)', '0 ; 8', '2 ; "red"'],
    ['a = #7.25', '1.5_3 ; NaN ; Infinity', '0.1 ; 1 ; 65536.0'],
    [
      'a = [1*2 p]  p = (name: tstr, age: uint)',
      '["a", 1] ; ["a", 1, "b", 2]',
      '[] ; ["a"] ; ["a",1,"b",2,"c",3]',
    ],
    ['a = [*b b]  b = 1', '', '[] ; [1] ; [1, 1]'],
    ['a = [1 // 1, 2]', '[1]', '[1, 2]'],
    ['a = [(+ 1 / 2 / 3)]', '[1, 3, 2]', '[]'],
    ['a = [+ 1 // 2 / 3]', '[1, 1] ; [3]', '[1, 2] ; [2, 2]'],
    ['a = {? ab: 1 / 2 // cd: 3 / 4}', '{} ; {"ab": 2} ; {"cd": 4}', '{"ab": 1, "cd": 3}'],
    ['a = {? fritz: number, * text => number}', '{"x": 1, "fritz": 2.5}', '{"fritz": "x"} ; {1: 1}'],
    ['a = {? "k" => int, * tstr => any}', '{"k": "nonsense"}', '{1: 1}'],
    ['a = {? "k" ^ => int, * tstr => any}', '{"k": 1, "x": ""}', '{"k": "nonsense"}'],
    ['a = {? "k": int, * tstr => any}', '{}', '{"k": "nonsense"}'],
    [
      'a = {street: tstr, ? number: uint, city // po-box: uint, city // per-pickup: true}  city = (name: tstr, zip: uint)',
      '{"zip": 1, "name": "", "po-box": 2} ; {"per-pickup": true}',
      '{"po-box": 2} ; {"street": "", "po-box": 2, "name": "", "zip": 1}',
    ],
    ['a = #6.32(tstr) / tstr', '32("a") ; "a"', '33("YQ")'],
    [
      'a = [~b, bytes, ~time]  b = [int, text]',
      `[1, "", h'', 1.5]`,
      `[[1, ""], h'', 1] ; [1, "", h'', 1(1)]`,
    ],
    ['a = {Url: ~uri}', '{"Url": "a"}', '{"Url": 32("a")}'],
    ['a = bstr .size (1..2) / tstr .size 2', `h'00' ; "é" ; (_ h'00', h'01')`, `h'' ; "éa"`],
    ['a = uint .size 3', '0 ; 16777215', '16777216'],
    [
      'a = bstr .bits flags  flags = &(fin: 8, syn: 9, rst: 10, psh: 11, ack: 12, urg: 13, ece: 14, cwr: 15, ns: 0) / (4..7)',
      `h'906d' ; h'01fc' ; h'c05f' ; h'' ; h'000000'`,
      `h'02' ; h'000001'`,
    ],
    ['a = uint .bits &(r: 2, w: 1, x: 0, top: 63)', '7 ; 0x8000000000000001', '8 ; 256'],
    [
      r`a = tstr .regexp "[A-Za-z0-9]+@[A-Za-z0-9]+(\\.[A-Za-z0-9]+)+"`,
      '"N1@CH57HF.4Znqe0.dYJRN.igjf"',
      '"a@b" ; " a@b.c"',
    ],
    ['a = bytes .cbor [int]', '<<[1]>>', `<<[1], 2>> ; h'81' ; h'' ; [1]`],
    ['a = bytes .cborseq [* int]', `<<1, 2>> ; h''`, '<<[1]>>'],
    ['a = $m .within [0..255, * any]  $m /= [3, text]  $m /= [256]', '[3, ""]', '[256] ; [4]'],
    ['a = number .ge 0', '0 ; 0.5', '-1 ; NaN'],
    ['a = (int .gt 1) .and (int .le 3) / float .lt -1', '2 ; 3 ; -1.5', '1 ; 4 ; -1.0'],
    ['a = number .eq 1', '1 ; 1.0', '2'],
    ['a = any .ne [1]', '[1.0] ; "a"', '[1]'],
    [
      'a = {time: uint, ? step: (number .gt 0) .default 1}',
      '{"time": 1} ; {"time": 1, "step": 2}',
      '{"time": 1, "step": 1}',
    ],
    [
      'a = {seq: uint, * $$o}  $$o //= (sack: [+(left: uint, right: uint)])  $$o //= (permitted: true)',
      '{"seq": 1} ; {"permitted": true, "sack": [1, 2], "seq": 1}',
      '{"seq": 1, "sack": [1]} ; {"seq": 1, "x": 1}',
    ],
    ['a = [* $none, * $$none]', '[]', '[1]'],
    [
      'a = m<"reboot", "now"> / m<"sleep", 1..100>  m<t, v> = {type: t, value: v}',
      '{"value": 9, "type": "sleep"}',
      '{"type": "sleep", "value": "now"}',
    ],
  ]);
});

describe('RFC 9165 and RFC 9682', () => {
  each([
    [
      'a = {i<0>, i<3>}  i<B> = (B => int, (B .plus 1) => int, ? (B .plus 2) => int)',
      '{0: 1, 1: 1, 3: 1, 4: 1, 5: 1}',
      '{0: 1, 1: 1, 3: 1}',
    ],
    ['a = 1 .plus -0.5 / 1.5 .plus 1', '0 ; 2.5', '1 ; 0.5'],
    [`a = "foo" .cat '\n  bar\n'`, r`"foo\n  bar\n"`, r`'foo\n  bar\n'`],
    [`a = "oid" .det '\r\n  a\r\n   b\r\n'`, r`"oid\na\n b\n"`, r`"oid\n  a\n   b\n"`],
    ['a = int .feature "x"', '1', '""'],
    [
      'a = #6.<5000..5002>(int) / #7.<32..40> / #7.<25>',
      '5001(1) ; simple(32) ; 1.0',
      '5003(1) ; simple(41) ; 0.1',
    ],
    [
      r`a = ["D\u{6f}m\uD83C\uDC73", 'D\u{6f}\'\"\/', h'01 02 ; c` + `\n03', b64'AQ']`,
      r`["Dom🁳", h'446f27222f', h'010203', h'01']`,
      '[]',
    ],
    ['a = 0x1.8p1 / -0x10 / 0b11 / 18446744073709551616', '3.0 ; -16 ; 3 ; 18446744073709551616', `2(h'03')`],
    ['a = #0.24 / #2.1 / #4.31', `255 ; 1_3 ; h'00' ; []`, `256 ; h''`],
  ]);
});

describe('maps match in any order', () => {
  each([
    ['a = {int => int, int => 6}', '{3: 5, 4: 6} ; {4: 6, 3: 5}', '{3: 5, 4: 5} ; {4: 6}'],
    ['a = {* tstr => any, "id" => int}', '{"id": 1, "x": 1}', '{"x": 1} ; {"id": ""}'],
    ['a = {+ tstr => int, ? n: int}', '{"n": 1} ; {"n": 1, "m": 1}', '{}'],
    ['a = {* tstr => tstr, ? n: int}', '{"n": ""} ; {"n": 1}', '{"n": null}'],
    ['a = {(t: 1, x: int) // (t: 2, y: int)}', '{"y": 1, "t": 2}', '{"x": 1, "t": 2}'],
    ['a = {x: int // x: int, y: int}', '{"x": 1, "y": 1}', '{"y": 1}'],
    [
      'a = {* $$e, * tstr => any}  $$e //= (x: int)  $$e //= (y: int, z: int)',
      '{"w": 1, "x": 1} ; {"y": 1}',
      '{"x": ""}',
    ],
    ['a = {+ (x: int // int => tstr)}', '{1: "", 2: "", "x": 1} ; {1: ""}', '{} ; {1: 1}'],
    ['a = {* (int => int, tstr => tstr)}', '{"a": "", "b": "", 1: 1, 2: 2}', '{1: 1, 2: 2, "a": ""}'],
    ['a = {? (x: int, int => int), * tstr => any}', '{"x": 1} ; {"x": 1, 1: 1}', '{1: 1}'],
    ['a = {* tstr ^ => int, * any => any}', '{1: "", "a": 1}', '{"a": ""}'],
    [`a = {h'01': int, [* int] => 1.5, *1 => null}`, `{_ [_ 1]: 1.5, (_ h'01'): 1_2, 1: null}`, `{h'01': 1}`],
    ['a = {+ (tstr => int // int => int), id: int}', '{"b": 1, "id": 1} ; {"id": 1, "b": 1}', '{"id": 1}'],
    ['a = {? ((1 / "k") ^ => int, (2 / "l") => int), * tstr => any}', '{"k": 1, 2: 1}', '{"k": "s", "l": 1}'],
    [
      'a = {* $$e}  $$e //= (alg: int)  $$e //= (alg: int, iv: tstr)',
      '{"alg": 1, "iv": ""} ; {"alg": 1}',
      '{"iv": ""}',
    ],
    ['a = {2*3 int => any}', '{1: 0, 2: 0}', '{1: 0} ; {1: 0, 2: 0, 3: 0, 4: 0}'],
  ]);
});

describe('recursion', () => {
  each([
    ['a = t<int>  t<T> = [T, * t<T>, ? t<tstr>]', '[1, [2], ["a"]]', '[1, [null]]'],
    ['a = [g]  g = (int, ? g)', '[1, 2, 3]', '[]'],
    ['a = [* (? int)]', '[] ; [1]', '[""]'],
    ['a = [uri, int]  uri = tstr  int /= null', '["", null] ; ["", 1]', '[32(""), 1]'],
  ]);
});

describe('JSON (appendix E)', () => {
  each(
    [
      ['a = uint', '10 ; 10.0 ; 1e1 ; 1.0e1 ; 100e-1', '10.5 ; -1 ; 1e30'],
      ['a = float16', '1 ; 1.5', '0.1 ; 65537'],
      [
        'a = [float, integer, 0.0..1.0, 2.0]',
        '[123456789012345678901234567890, 1e30, 1, 2]',
        '[1, 1.5, 1, 2]',
      ],
      ['a = bytes / {1: int} / tdate', '', '"AQ" ; {"1": 1}'],
    ],
    { from: 'json' },
  );
});

describe('XSD patterns', () => {
  const pattern = (text) => `a = tstr .regexp ${JSON.stringify(text)}`;
  each([
    [pattern('^a$'), '"^a$"', '"a"'],
    [pattern('a|bc'), '"a" ; "bc"', r`"ac" ; "a\n"`],
    [pattern('[a-z-[aeiou]]+'), '"xyz"', '"xa"'],
    [pattern(r`[^\d-[a]]`), '"b"', '"a" ; "٣"'],
    [pattern(r`\w\d\s.`), '"é٣ 😀"', r`"_1 a" ; "a1\u00a0a" ; "a1 \r"`],
    [pattern(r`\i\c*`), '"_a-1"', '"1a"'],
    [pattern(r`\p{Lu}\P{L}\p{IsGreek}\p{IsBasicLatin}{2,}`), '"É1λab"', '"É1aab" ; "É1λaé"'],
    [pattern(r`[+-][a\-z-]`), '"+-" ; "-z"', '"+b" ; ",a"'],
  ]);
});

describe('RFC 9741, and sizes of large integers', () => {
  each([
    ["a = text .b64u 'fo'", '"Zm8"', '"Zm8=" ; "Zm9" ; "Zg" ; 1'],
    ["a = text .b64u-sloppy 'fo'", '"Zm8" ; "Zm9"', '"Zm8="'],
    ['a = text .b64c bytes', '"" ; "Zg==" ; "+/8="', '"Zg" ; "Zh==" ; "-_8=" ; "Z===" ; "===="'],
    ["a = text .b32 'foobar' / text .h32 'foob'", '"MZXW6YTBOI" ; "CPNMUOG"', '"mzxw6ytboi" ; "CPNMUOG="'],
    [
      "a = [text .hex h'ab', text .hexlc bytes, text .hexuc bytes]",
      '["aB", "ab", "AB"]',
      '["ab", "AB", ""] ; ["ab", "", "ab"] ; ["ab", "a", ""]',
    ],
    ["a = text .b45 'ietf!'", '"QED8WEX0"', r`"QED8WEX0\n" ; "GGW"`],
    [
      'a = text .base10 (-5..9223372036854775807)',
      '"0" ; "-5" ; "9223372036854775807"',
      '"-0" ; "01" ; "+1" ; "" ; "9223372036854775808"',
    ],
    ['a = text .json {n: uint}', r`"{\"n\": 1e1}"`, r`"{\"n\": -1}" ; "{" ; ""`],
    ['a = text .printf (["%.2f", float32])', '"3.14"', '"3.1" ; "16777217.00"'],
    ['a = text .printf (["0x%04x", 1..20])', '"0x0013" ; "0x0001"', '"0x1234" ; "0x13" ; "0x000A"'],
    ['a = text .printf (["%-3s|%+d%c%%", "a", int, 233])', '"a  |+7é%"', '"a|+7é%" ; "a  |7é%"'],
    [
      'a = text .printf (["%.0f %.2e %g %a", 2.5, 1234.5, 0.00001, 1.5])',
      '"2 1.23e+03 1e-05 0x1.8p+0"',
      '"3 1.23e+03 1e-05 0x1.8p+0"',
    ],
    [
      'a = text .join [b, ".", b, ".", b, ".", b]  b = text .base10 (0..255)',
      '"192.0.2.1"',
      '"192.0.2" ; "192.0.2.256"',
    ],
    [`a = any .join ["a", * (h'62' / "cd")]`, '"a" ; "abcdb"', `"abc" ; 'ab'`],
    [r`a = text .abnf "x\nx = 2%xE9\n" / bytes .abnfb "x\nx = %xC3.A9\n"`, `"éé" ; 'é'`, `"é" ; h'e9'`],
    ['a = unsigned .size 300 / tstr', `1 ; 2(h'${'ff'.repeat(300)}')`, `2(h'${'ff'.repeat(301)}')`],
    ['a = uint .size (uint .gt 1000)', '1', '-1'],
  ]);
});
