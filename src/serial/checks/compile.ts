import type { TRefinement } from 'typebox';
import type { Check } from '../descriptor.js';
import type { Describer } from '../schema/describe.js';
import type { Pattern } from '../schema/linear-patterns.js';
import { REFINEMENTS } from '../schema/linked.js';
import { type Schema, specialOf } from '../schema/special.js';
import { NOWHERE } from '../walk/encoding.js';
import { ValueError } from '../walk/value-error.js';
import { ValueWriter } from '../walk/write.js';
import { arrayTests } from './array-tests.js';
import { type Compiler, type Constraint, Evaluation, firstError, type Test } from './evaluation.js';
import { logicTests } from './logic-tests.js';
import { objectTests } from './object-tests.js';
import { ruleTests, typeTests, valueTests } from './scalar-tests.js';

/** Prepares the schemas that only check. They mean what JSON Schema says, and work on whole values. */
export class CheckCompiler implements Compiler {
  readonly #constraints = new Map<Schema, Constraint>();

  constructor(readonly describer: Describer) {}

  check(schemas: readonly Schema[]): Check {
    this.describer.spend(schemas.length);
    const constraints = schemas.map((schema) => this.constraint(schema));
    return (value, budget) => {
      const evaluation = new Evaluation(budget);
      return firstError(constraints, (constraint) => evaluation.apply(constraint, value));
    };
  }

  constraint(schema: Schema): Constraint {
    this.describer.spend(1);
    const known = this.#constraints.get(schema);
    if (known !== undefined) return known;
    const asksForEvaluated = 'unevaluatedItems' in schema || 'unevaluatedProperties' in schema;
    const constraint: Constraint = { tests: [], asksForEvaluated };
    this.#constraints.set(schema, constraint);
    this.describer.defer(() => (constraint.tests = this.#testsOf(schema)));
    return constraint;
  }

  pattern(source: string, at: Schema): Pattern {
    return this.describer.pattern(source, at);
  }

  /** The tests of items and properties come last, since `unevaluated*` needs the results of the others. */
  #testsOf(schema: Schema): Test[] {
    if (specialOf(schema) !== undefined) return [this.#serializerTest(schema)];
    const { spend, dialect } = this.describer;
    return [
      ...typeTests(schema),
      ...valueTests(schema, spend),
      ...ruleTests(schema, this, dialect.origin),
      ...logicTests(schema, this),
      ...arrayTests(schema, this),
      ...objectTests(schema, this),
      ...((schema[REFINEMENTS] ?? []) as TRefinement[]).map(refinementTest),
    ];
  }

  /** A value fits a `Serial` type if that can write it, which leaves nothing of it unevaluated. */
  #serializerTest(schema: Schema): Test {
    const { dialect } = this.describer;
    const descriptor = this.describer.describe(schema);
    return (value, _evaluation, evaluated) => {
      if (evaluated !== undefined)
        for (const key of Array.isArray(value) ? value.keys() : Object.keys(value ?? {})) evaluated.add(key);
      return new ValueWriter(NOWHERE, dialect).tryOut(descriptor, value, dialect.unknownKeys === 'ignore');
    };
  }
}

function refinementTest(refinement: TRefinement): Test {
  return (value) =>
    refinement.check(value) ? undefined : new ValueError('schema-mismatch', refinement.error(value));
}
