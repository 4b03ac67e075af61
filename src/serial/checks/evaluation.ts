import { TagwireError } from '../../core/errors.js';
import type { Pattern } from '../schema/linear-patterns.js';
import type { Schema } from '../schema/special.js';
import type { Budget } from '../walk/budget.js';
import type { ValueError } from '../walk/value-error.js';

const STEPS_PER_TEST = 2;
const STEPS_PER_ERROR = 4;
const MAX_DEPTH = 768;

/** The names or indexes that a schema has had a say on. It is kept only where `unevaluated*` will ask. */
export type Evaluated = Set<string | number> | undefined;

/** One keyword, or several that belong together. It says what is wrong with the value, if anything. */
export type Test = (value: unknown, evaluation: Evaluation, evaluated: Evaluated) => ValueError | undefined;

/** A schema, prepared to check values and nothing else. */
export interface Constraint {
  tests: readonly Test[];
  readonly asksForEvaluated: boolean;
}

/** What a keyword needs to prepare its test. */
export interface Compiler {
  constraint(schema: Schema): Constraint;
  pattern(source: string, at: Schema): Pattern;
}

function tooNested(): TagwireError {
  return new TagwireError(
    'too-complex',
    `Checking the value passes through over ${MAX_DEPTH} schemas in a row.`,
  );
}

/** The check of one value. */
export class Evaluation {
  #depth = 0;

  constructor(readonly budget: Budget) {}

  /** Only a schema that fits adds to `evaluated`. */
  apply(
    { tests, asksForEvaluated }: Constraint,
    value: unknown,
    evaluated?: Evaluated,
  ): ValueError | undefined {
    this.budget.spend(STEPS_PER_TEST * (1 + tests.length));
    this.enter();
    const own = evaluated !== undefined || asksForEvaluated ? new Set<string | number>() : undefined;
    let error: ValueError | undefined;
    for (let i = 0; i < tests.length && error === undefined; i++) error = tests[i]!(value, this, own);
    this.leave();
    if (error !== undefined) {
      this.budget.spend(STEPS_PER_ERROR);
    } else if (evaluated !== undefined) {
      this.budget.spend(own!.size);
      for (const key of own!) evaluated.add(key);
    }
    return error;
  }

  /** Applies a schema to one property or item. */
  applyAt(
    key: string | number,
    constraint: Constraint,
    part: unknown,
    evaluated: Evaluated,
  ): ValueError | undefined {
    const error = this.apply(constraint, part);
    error?.segments.push(key);
    evaluated?.add(key);
    return error;
  }

  enter(): void {
    if (++this.#depth > MAX_DEPTH) throw tooNested();
  }

  leave(): void {
    this.#depth--;
  }
}

export function firstError<Item>(
  items: Iterable<Item>,
  test: (item: Item) => ValueError | undefined,
): ValueError | undefined {
  for (const item of items) {
    const error = test(item);
    if (error !== undefined) return error;
  }
  return undefined;
}

/** Prepares the schema under a keyword, if there is one. */
export function constraintAt(compiler: Compiler, schema: Schema, keyword: string): Constraint | undefined {
  return keyword in schema ? compiler.constraint(schema[keyword] as Schema) : undefined;
}
