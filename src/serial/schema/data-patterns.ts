// The patterns of a schema that came as data run in linear time, and so have no look-around and no back-references.
import { RE2JS } from 're2js';
import { LinearPatterns, MAX_PATTERN_LENGTH } from './linear-patterns.js';
import type { PatternEngine } from './pattern.js';
import { withShortProperties } from './unicode-properties.js';

/** About as many ranges as a large property such as `\p{L}` has, and the work of reading one. */
const PROPERTY_RANGES = 700;
const PROPERTY_WORK = 100;
/** Few patterns tell more ranges apart, however long they are. */
const PLAIN_RANGES = 32;

/** ECMAScript's white space, and all else. RE2's `\s` is ASCII only. */
const SPACE = String.raw`\t-\r \xa0\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`;
const NOT_SPACE = String.raw`\x00-\x08\x0e-\x1f!-\x9f\xa1-\x{167f}\x{1681}-\x{1fff}\x{200b}-\x{2027}\x{202a}-\x{202e}\x{2030}-\x{205e}\x{2060}-\x{2fff}\x{3001}-\x{fefe}\x{ff00}-\x{10ffff}`;
const IN_CLASS: Readonly<Record<string, string>> = { '\\s': SPACE, '\\S': NOT_SPACE };
const OUTSIDE_CLASS: Readonly<Record<string, string>> = {
  '\\s': `[${SPACE}]`,
  '\\S': `[${NOT_SPACE}]`,
  '.': String.raw`[^\n\r\x{2028}\x{2029}]`,
};

/** For one schema. */
export function linearEngine(): PatternEngine {
  const patterns = new LinearPatterns('anywhere');
  return (source) => {
    const properties = source.match(/\\p\{/gi)?.length ?? 0;
    const pattern = patterns.add(toRe2(source), PLAIN_RANGES + PROPERTY_RANGES * Math.min(properties, 2));
    return { ...pattern, work: pattern.size + PROPERTY_WORK * properties };
  };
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
