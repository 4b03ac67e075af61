import { escapeControls, excerpt } from '../../core/text/escape.js';
import { LinearPatterns, MAX_PATTERN_LENGTH, type Pattern } from '../../serial/schema/linear-patterns.js';
import { badSchema, type Place } from '../syntax/tree.js';
import { Translation } from './translate.js';

/** Instructions and character ranges, over all the patterns of a schema. */
const MAX_TOTAL_SIZE = 200_000;
const MAX_REASON_LENGTH = 80;

/** The patterns of one schema. Each matches a whole text, in linear time. */
export class Patterns {
  readonly #compiled = new Map<string, Pattern>();
  readonly #linear = new LinearPatterns('whole');
  #size = 0;

  compile(source: string, place: Place): Pattern {
    try {
      const pattern = this.#compiled.get(source) ?? this.#build(source);
      this.#compiled.set(source, pattern);
      return pattern;
    } catch (caught) {
      // RE2 goes on to quote the translation, which the author has never seen.
      const reason = (caught as Error).message
        .replace(/^error parsing regexp: |: `.*/gs, '')
        .slice(0, MAX_REASON_LENGTH);
      throw badSchema(`The pattern ${excerpt(source)} cannot be used: ${escapeControls(reason)}.`, place);
    }
  }

  #build(source: string): Pattern {
    if (source.length > MAX_PATTERN_LENGTH) throw new Error(`it passes ${MAX_PATTERN_LENGTH} characters`);
    let mostRanges = 0;
    const translation = new Translation(source, (ranges) => {
      mostRanges = Math.max(mostRanges, ranges);
      this.#count(ranges);
    });
    const pattern = this.#linear.add(translation.toRe2(), source.length + mostRanges);
    this.#count(pattern.size);
    return pattern;
  }

  #count(size: number): void {
    if ((this.#size += size) > MAX_TOTAL_SIZE)
      throw new Error("the schema's patterns are too large together");
  }
}
