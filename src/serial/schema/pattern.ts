import { RE2JS } from 're2js';
import { excerpt } from '../../core/text/escape.js';
import type { Origin } from '../options.js';
import { LinearPatterns, MAX_PATTERN_LENGTH, type Pattern } from './linear-patterns.js';
import { badSchema } from './linked.js';
import type { Schema } from './special.js';
import { withShortProperties } from './unicode-properties.js';

/** About as many ranges as a large property such as `\p{L}` has, and the work of reading one. */
const PROPERTY_RANGES = 700;
const PROPERTY_WORK = 100;
/** Few patterns tell more ranges apart, however long they are. */
const PLAIN_RANGES = 32;
/** TypeBox's pattern for the keys of any record. */
const ANY_KEY = '^.*$';

/** ECMAScript's white space, and all else. RE2's `\s` is ASCII only. */
const SPACE = String.raw`\t-\r \xa0\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`;
const NOT_SPACE = String.raw`\x00-\x08\x0e-\x1f!-\x9f\xa1-\x{167f}\x{1681}-\x{1fff}\x{200b}-\x{2027}\x{202a}-\x{202e}\x{2030}-\x{205e}\x{2060}-\x{2fff}\x{3001}-\x{fefe}\x{ff00}-\x{10ffff}`;
const IN_CLASS: Readonly<Record<string, string>> = { '\\s': SPACE, '\\S': NOT_SPACE };
const OUTSIDE_CLASS: Readonly<Record<string, string>> = {
  '\\s': `[${SPACE}]`,
  '\\S': `[${NOT_SPACE}]`,
  '.': String.raw`[^\n\r\x{2028}\x{2029}]`,
};

/** The patterns of one schema. One that came as data runs in linear time, and so has no look-around and no back-references. */
export class SchemaPatterns {
  readonly #compiled = new Map<string, Pattern>([[ANY_KEY, { test: () => true, size: 0 }]]);
  readonly #linear = new LinearPatterns('anywhere');

  /** `spend` hears of the work, and throws if that of the whole schema is too much. */
  constructor(
    readonly origin: Origin,
    readonly spend: (work: number) => void,
  ) {}

  compile(source: string, at: Schema): Pattern {
    let pattern = this.#compiled.get(source);
    if (pattern !== undefined) return pattern;
    const properties = this.origin === 'data' ? (source.match(/\\p\{/gi)?.length ?? 0) : 0;
    try {
      pattern =
        this.origin === 'data'
          ? this.#linear.add(toRe2(source), PLAIN_RANGES + PROPERTY_RANGES * Math.min(properties, 2))
          : nativePattern(source);
    } catch (caught) {
      throw badSchema(
        `The pattern ${excerpt(source)} cannot be used: ${excerpt((caught as Error).message)}.`,
        at,
      );
    }
    this.#compiled.set(source, pattern);
    this.spend(pattern.size + PROPERTY_WORK * properties);
    return pattern;
  }
}

function nativePattern(source: string): Pattern {
  const expression = nativeExpression(source);
  return { test: (text) => expression.test(text), size: 0 };
}

/** Many patterns escape characters that need no escape, which only the older syntax allows. */
function nativeExpression(source: string): RegExp {
  try {
    return new RegExp(source, 'u');
  } catch (caught) {
    if (/\\[A-Zac-z]/.test(source.replace(/\\[\\bBdDsSwWfnrtv]/g, ''))) throw caught;
    return new RegExp(source);
  }
}

function toRe2(source: string): string {
  if (source.length > MAX_PATTERN_LENGTH) throw new Error(`it passes ${MAX_PATTERN_LENGTH} characters`);
  return RE2JS.translateRegExp(withShortProperties(source)).replace(
    /\[(?:\\.|[^\\\]])*\]|\\.|\./gs,
    (token) =>
      token.startsWith('[')
        ? token.replace(/\\./gs, (escape) => IN_CLASS[escape] ?? escape)
        : (OUTSIDE_CLASS[token] ?? token),
  );
}
