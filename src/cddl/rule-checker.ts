import type { Source } from '../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../core/errors.js';
import { locate } from '../core/validity/structure.js';
import { outlineOf } from '../formats/cbor/check.js';
import type { Mode } from '../formats/mode.js';
import { Budget } from './match/budget.js';
import { Document, type Item } from './match/document.js';
import { errorOf } from './match/explain.js';
import { type Feature, Features } from './match/features.js';
import { Matcher } from './match/matcher.js';
import { NO_MATCH, planOf } from './match/plan.js';
import { SequenceAsArray } from './match/sequence.js';
import { surelyMatches } from './match/shapes.js';
import type { Type } from './model.js';

export type { Feature };

export interface MatchOptions {
  /** Accepts a value that equals its `.default`. */
  readonly allowsDefaults?: boolean;
  /** Gets the features of the items that match, at most 1,000 in all. */
  readonly onFeature?: (feature: Feature) => void;
}

/** One rule of a schema, ready to match checked CBOR. For each item it gives the error that got furthest. */
export interface RuleChecker {
  findErrors(
    input: Source,
    isJson: boolean,
    mode: Mode,
    maxErrors: number,
    options?: MatchOptions,
  ): TagwireError[];
}

/** In JSON, the sequence of a group is one array already. */
export function checkerOf(type: Type, isGroup: boolean): RuleChecker {
  return {
    findErrors(input, isJson, mode, maxErrors, options): TagwireError[] {
      if (!isGroup || isJson) return findErrors(type, input, isJson, mode, maxErrors, options);
      const { array, mode: ofArray, restore } = new SequenceAsArray(input, mode);
      return findErrors(type, array, false, ofArray, maxErrors, options).map(restore);
    },
  };
}

export function prepare(
  input: Source,
  isJson: boolean,
  { limits }: Mode,
  options: MatchOptions,
): [Matcher, Document] {
  const budget = new Budget(limits, input.length);
  return [new Matcher(budget, options.allowsDefaults === true), new Document(input, isJson, budget)];
}

function findErrors(
  type: Type,
  input: Source,
  isJson: boolean,
  mode: Mode,
  maxErrors: number,
  options: MatchOptions = {},
): TagwireError[] {
  const plan = planOf(type);
  if (surelyMatches(plan, ...prepare(input, isJson, mode, options))) return [];
  const [matcher, document] = prepare(input, isJson, mode, options);
  const features = options.onFeature && new Features(matcher);
  const errors: TagwireError[] = [];
  let offset = input.start;
  try {
    while (offset < input.end && errors.length < maxErrors) {
      const { featureCount } = matcher;
      const end = matcher.test(plan, document, offset);
      if (end === NO_MATCH) errors.push(errorOf(matcher.explain(type, { document, offset }), mode.limits));
      else if (matcher.featureCount > featureCount) features?.collect(type, { document, offset });
      offset = end === NO_MATCH ? document.endOf(offset) : end;
    }
  } catch (caught) {
    const { code, message, hint } = asTagwireError(caught);
    errors.push(new TagwireError(code, message, { offset, hint }));
  }
  for (const feature of features?.located(input, mode) ?? []) options.onFeature?.(feature);
  return locate(errors, input, mode);
}

/** The items of the input, each once it is known to match. It throws the error of the first that does not. */
export function* matchingItems(
  type: Type,
  matcher: Matcher,
  document: Document,
  mode: Mode,
): Generator<Item> {
  const { source, isJson } = document;
  const plan = planOf(type);
  if (surelyMatches(plan, ...prepare(source, isJson, mode, matcher))) {
    const starts = mode.isSequence ? [0, ...outlineOf(source, mode).ends].slice(0, -1) : [0];
    for (const start of starts) yield { document, offset: source.start + start };
    return;
  }
  for (let offset = source.start; offset < source.end;) {
    const item = { document, offset };
    offset = matcher.test(plan, document, offset);
    if (offset === NO_MATCH)
      throw locate([errorOf(matcher.explain(type, item), mode.limits)], source, mode)[0]!;
    yield item;
  }
}
