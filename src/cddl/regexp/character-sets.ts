import { compile } from 'xspattern';

/** Ranges of code points, first to last, in order and apart. */
export type CharacterSet = readonly (readonly [first: number, last: number])[];

const LAST = 0x10ffff;
const CATEGORY = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;
const BLOCK_ALIGNMENT = 16;
/** NameStartChar and NameChar of XML 1.0. */
const NAME_START = String.raw`:A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`;
const ESCAPES = new Map([
  ['s', String.raw`[ \t\n\r]`],
  ['d', String.raw`\p{Nd}`],
  ['w', String.raw`[^\p{P}\p{Z}\p{C}]`],
  ['i', `[${NAME_START}]`],
  ['c', String.raw`[${NAME_START}\-.0-9\xb7\u0300-\u036f\u203f\u2040]`],
]);

const measured = new Map<string, CharacterSet>();

export function union(sets: readonly CharacterSet[]): CharacterSet {
  const merged: [number, number][] = [];
  for (const [first, last] of sets.flat().sort(([a], [b]) => a - b)) {
    const previous = merged.at(-1);
    if (previous !== undefined && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function complement(set: CharacterSet): CharacterSet {
  const firsts = [0, ...set.map(([, last]) => last + 1)];
  return firsts
    .map((first, index) => [first, (set[index]?.[0] ?? LAST + 1) - 1] as const)
    .filter(([first, last]) => first <= last);
}

/** The set of `\d`, `\w` and their like, by the letter in lower case. */
export function escapeSet(letter: string): CharacterSet | undefined {
  const expression = ESCAPES.get(letter);
  return expression === undefined ? undefined : classSet(expression);
}

/** The set of `\p{name}`. */
export function propertySet(name: string): CharacterSet | undefined {
  const escape = `\\p{${name}}`;
  if (CATEGORY.test(name)) return classSet(escape);
  if (!name.startsWith('Is')) return undefined;
  // xspattern knows XSD's names of blocks, but is too slow to run whole patterns. To it an unknown block is everything.
  const isInBlock = compile(escape);
  return isInBlock('\0') && isInBlock('\u0100') ? undefined : measure(escape, BLOCK_ALIGNMENT, isInBlock);
}

function classSet(characterClass: string): CharacterSet {
  const expression = new RegExp(characterClass, 'u');
  return measure(characterClass, 1, (character) => expression.test(character));
}

/** Finds a set by asking an engine that has the Unicode tables. */
function measure(name: string, step: number, has: (character: string) => boolean): CharacterSet {
  const known = measured.get(name);
  if (known !== undefined) return known;
  const ranges: [number, number][] = [];
  for (let codePoint = 0; codePoint <= LAST; codePoint += step) {
    const previous = ranges.at(-1);
    if (!has(String.fromCodePoint(codePoint))) continue;
    if (previous?.[1] === codePoint - 1) previous[1] += step;
    else ranges.push([codePoint, codePoint + step - 1]);
  }
  measured.set(name, ranges);
  return ranges;
}
