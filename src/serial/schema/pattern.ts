import { excerpt } from '../../core/text/escape.js';
import type { Pattern } from './linear-patterns.js';
import { badSchema } from './linked.js';
import type { Schema } from './special.js';

/** Compiles a pattern, and says how much work that was. It throws if the pattern cannot be used. */
export type PatternEngine = (source: string) => Pattern & { readonly work: number };

/** TypeBox's pattern for the keys of any record. */
const ANY_KEY = '^.*$';

/** The patterns of one schema. */
export class SchemaPatterns {
  readonly #compiled = new Map<string, Pattern>([[ANY_KEY, { test: () => true, size: 0 }]]);

  /** `spend` hears of the work, and throws if that of the whole schema is too much. */
  constructor(
    readonly spend: (work: number) => void,
    readonly engine: PatternEngine = nativePattern,
  ) {}

  compile(source: string, at: Schema): Pattern {
    const known = this.#compiled.get(source);
    if (known !== undefined) return known;
    let pattern: ReturnType<PatternEngine>;
    try {
      pattern = this.engine(source);
    } catch (caught) {
      throw badSchema(
        `The pattern ${excerpt(source)} cannot be used: ${excerpt((caught as Error).message)}.`,
        at,
      );
    }
    this.#compiled.set(source, pattern);
    this.spend(pattern.work);
    return pattern;
  }
}

function nativePattern(source: string): ReturnType<PatternEngine> {
  const expression = nativeExpression(source);
  return { test: (text) => expression.test(text), size: 0, work: 0 };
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
