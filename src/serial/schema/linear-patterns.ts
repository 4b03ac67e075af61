import { RE2JS, RE2Set } from 're2js';

export interface Pattern {
  test(text: string): boolean;
  /** The most steps that one character can take. */
  readonly size: number;
}

export const MAX_PATTERN_LENGTH = 4096;
const MAX_PROGRAM_SIZE = 20_000;

/** What all the patterns of a schema may keep of the states that they have been in. It only buys speed. */
const CACHE_BYTES = 2 ** 25;
const MIN_CACHE_BYTES = 2 ** 15;
/** There is about a state for two instructions, and it has a table with up to two entries for a range. */
const CACHE_BYTES_PER_INSTRUCTION_AND_RANGE = 8;

/** Before an anchored pattern, this keeps RE2 from building tables that take megabytes with a class such as `\p{L}`. */
const NO_TABLES = '()|';
const NO_TABLES_SIZE = 4;

/** The patterns of one schema, in RE2's syntax. Each is checked at once, and gets its matcher when it is first needed. */
export class LinearPatterns {
  #freeCacheBytes = CACHE_BYTES;

  constructor(readonly matches: 'anywhere' | 'whole') {}

  /** `ranges` is about how many ranges of characters it tells apart. It throws if the pattern cannot be used. */
  add(expression: string, ranges: number): Pattern {
    this.#parse(expression, 0);
    const size = RE2JS.compile(NO_TABLES + expression).programSize() - NO_TABLES_SIZE;
    if (size > MAX_PROGRAM_SIZE) throw new Error('it is too large');
    let matcher: RE2Set | undefined;
    const test = (text: string): boolean => {
      matcher ??= this.#parse(expression, this.#takeCache(size, ranges));
      return matcher.match(text).length > 0;
    };
    return { test, size };
  }

  /** A set of one, because only a set takes a bound on its cache. */
  #parse(expression: string, cacheBytes: number): RE2Set {
    const set = new RE2Set(this.matches === 'whole' ? RE2Set.ANCHOR_BOTH : RE2Set.UNANCHORED, 0, cacheBytes);
    set.add(expression);
    return set;
  }

  /** A cache that is too small is slower than none. Large patterns always leave room for small ones. */
  #takeCache(size: number, ranges: number): number {
    const wanted = Math.max(MIN_CACHE_BYTES, CACHE_BYTES_PER_INSTRUCTION_AND_RANGE * size * ranges);
    const bytes = 2 * wanted <= this.#freeCacheBytes ? wanted : 0;
    this.#freeCacheBytes -= bytes;
    return bytes;
  }
}
