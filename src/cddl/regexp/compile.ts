import { RE2JS } from 're2js';
import { escapeControls, excerpt } from '../../core/text/escape.js';
import { MAX_PATTERN_LENGTH, MAX_PROGRAM_SIZE, type Pattern } from '../../serial/schema/pattern.js';
import { badSchema, type Place } from '../syntax/tree.js';
import { Translation } from './translate.js';

/** Instructions and character ranges, over all the patterns of a schema. */
const MAX_TOTAL_SIZE = 200_000;
const MAX_REASON_LENGTH = 80;

/** The patterns of one schema. Each matches a whole text, in linear time. */
export class Patterns {
  readonly #compiled = new Map<string, Pattern>();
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
    const expression = RE2JS.compile(new Translation(source, this.#count).toRe2());
    const size = expression.programSize();
    if (size > MAX_PROGRAM_SIZE) throw new Error('it is too large');
    this.#count(size);
    return { test: (text) => expression.testExact(text), size };
  }

  readonly #count = (size: number): void => {
    if ((this.#size += size) > MAX_TOTAL_SIZE)
      throw new Error("the schema's patterns are too large together");
  };
}
