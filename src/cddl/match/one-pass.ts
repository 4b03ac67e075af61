// Plain arrays and maps, read once from left to right. Each function gives where the item ends, or `NO_MATCH`.
import { Initial } from '../../core/wire/constants.js';
import type { Document } from './document.js';
import { type Layout, SeenFields, type Wildcard } from './layouts.js';
import type { Matcher } from './matcher.js';
import { type Element, NO_MATCH, UNDECIDED } from './plan.js';

const UNTIL_BREAK = -1;

function countAt(document: Document, offset: number): number {
  return document.isIndefiniteAt(offset) ? UNTIL_BREAK : document.argumentAt(offset);
}

function hasMore(left: number, document: Document, at: number): boolean {
  return left > 0 || (left < 0 && document.bytes[at] !== Initial.Break);
}

export function testElements(
  matcher: Matcher,
  elements: readonly Element[],
  document: Document,
  offset: number,
): number {
  let left = countAt(document, offset);
  let at = document.contentOf(offset);
  matcher.budget.spend(elements.length >> 2);
  for (const { plan, min, max } of elements) {
    let count = 0;
    for (; count < max && hasMore(left, document, at); count++, left--) {
      const end = matcher.test(plan, document, at);
      if (end === NO_MATCH) break;
      at = end;
    }
    if (count < min) return NO_MATCH;
  }
  if (hasMore(left, document, at)) return NO_MATCH;
  return left < 0 ? at + 1 : at;
}

/** `UNDECIDED` if two keys are meant for one field. */
export function testLayouts(
  matcher: Matcher,
  layouts: readonly Layout[],
  document: Document,
  offset: number,
): number {
  for (const layout of layouts) {
    const end = testLayout(matcher, layout, document, offset);
    if (end !== NO_MATCH) return end;
  }
  return NO_MATCH;
}

export function testLayout(matcher: Matcher, layout: Layout, document: Document, offset: number): number {
  const seen = new SeenFields();
  let left = countAt(document, offset);
  let at = document.contentOf(offset);
  let required = 0;
  let others = 0;
  for (; hasMore(left, document, at); left--) {
    matcher.budget.spend(1);
    const field = layout.fields.find(document, at);
    if (field !== undefined) {
      if (!seen.add(field.index)) return UNDECIDED;
      const end = matcher.test(field.value, document, document.endOf(at));
      if (end !== NO_MATCH) {
        if (field.isRequired) required++;
        if (field.namesFeature) matcher.featureCount++;
        at = end;
        continue;
      }
    }
    at = testWildcards(matcher, layout.wildcards, field?.reach ?? Infinity, document, at);
    if (at === NO_MATCH) return at;
    others++;
  }
  if (required < layout.requiredCount || others < layout.min || others > layout.max) return NO_MATCH;
  return left < 0 ? at + 1 : at;
}

function testWildcards(
  matcher: Matcher,
  wildcards: readonly Wildcard[],
  reach: number,
  document: Document,
  pair: number,
): number {
  for (let index = 0; index < wildcards.length && index < reach; index++) {
    const { key, value, isCut } = wildcards[index]!;
    const keyEnd = matcher.test(key, document, pair);
    if (keyEnd === NO_MATCH) continue;
    const end = matcher.test(value, document, keyEnd);
    if (end !== NO_MATCH || isCut) return end;
  }
  return NO_MATCH;
}
