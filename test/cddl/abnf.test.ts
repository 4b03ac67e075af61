import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileAbnf } from '../../src/cddl/abnf/compile.js';
import { Source } from '../../src/core/buffers/source.js';
import { assertProperty, reach } from '../support/property.js';

const compile = (text) =>
  compileAbnf(text, { source: Source.of(new Uint8Array()), start: 0, end: 0, rule: 'a' });

function matches(grammar, text, steps = 2 ** 23) {
  let left = steps;
  return compile(grammar).matches(Buffer.from(text), (spent) => {
    if ((left -= spent) < 0) throw new Error('out of steps');
  });
}

test.each([
  ['"aB" %s"c" %i"d"', 'AbcD', 'AbCD'],
  ['%d97.98 %b1100011 %x30-39', 'abc5', 'Abc5'],
  ['*"a" "a"', 'aaa', ''],
  ['2*3"a" ["b"]', 'aaab', 'aaaab'],
  ['A\r\na = "x" ; note\r\n  "y"\r\na =/ "z" 0<prose>', 'z', 'x'],
  ['e\ne = e "+" e / "1"', '1+1+1', '1++1'],
  ['p\np = "a" p "a" / "b" p "b" / ""', 'abaaba', 'abab'],
  ['a\na = n a "x" / "y"\nn = "" / n', 'yxx', 'xy'],
])('%j takes %j and not %j', (grammar, good, bad) => {
  expect([matches(grammar, good), matches(grammar, bad)]).toEqual([true, false]);
});

test.each([
  ['1*DIGIT', 'core rules'],
  ['a = "x"', 'first line'],
  ['<words>', 'prose'],
  ['a\na = ("x"', 'closing bracket'],
  ['a\na = "x"\nA = "y"', 'twice'],
  ['('.repeat(200), 'nesting'],
])('%j is refused', (grammar, words) => {
  expect(() => compile(grammar)).toThrow(words);
});

test('depth takes no stack, and ambiguity is counted', () => {
  const long = 'x'.repeat(20_000);
  expect(matches('a\na = "x" a / ""', long)).toBe(true);
  expect(matches('a\na = a "x" / ""', long)).toBe(true);
  expect(matches('a\na = "x" [a] "y"', long + 'y'.repeat(20_000))).toBe(true);
  expect(() => matches('a\na = a a a / "x"', long, 100_000)).toThrow('out of steps');
});

/** All words of up to four letters that each rule derives, as a least fixed point. */
function derive(rules) {
  const words = { '"x"': new Set('x'), '"y"': new Set('y'), '""': new Set(['']), a: new Set(), b: new Set() };
  const append = (starts, symbol) =>
    [...new Set(starts.flatMap((start) => [...words[symbol]].map((end) => start + end)))].filter(
      ({ length }) => length <= 4,
    );
  for (let size = -1; size !== words.a.size + words.b.size;) {
    size = words.a.size + words.b.size;
    for (const [name, alternatives] of Object.entries(rules))
      for (const word of alternatives.flatMap((symbols) => symbols.reduce(append, [''])))
        words[name].add(word);
  }
  return words.a;
}

test('any grammar matches just the words that it derives', () => {
  const some = (element) => fc.array(element, { minLength: 1, maxLength: 3 });
  const body = some(some(fc.constantFrom('"x"', '"y"', '""', 'a', 'b')));
  const words = Array.from({ length: 31 }, (_, n) =>
    (n + 1).toString(2).slice(1).replaceAll('0', 'x').replaceAll('1', 'y'),
  );
  const spell = (alternatives) => alternatives.map((symbols) => symbols.join(' ')).join(' / ');
  assertProperty(
    ['no word', 'some words', 'recursion'],
    fc.property(body, body, (a, b) => {
      const grammar = `a\na = ${spell(a)}\nb = ${spell(b)}`;
      reach(derive({ a, b }).size === 0 ? 'no word' : 'some words', a.flat().includes('a') && 'recursion');
      expect(new Set(words.filter((word) => matches(grammar, word)))).toEqual(derive({ a, b }));
    }),
    { seed: 5234, numRuns: 200 },
  );
});
