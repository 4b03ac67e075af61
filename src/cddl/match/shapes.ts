// A rule's types as the kernel's shapes. The kernel does what `Matcher` does in one pass, and hands the rest over.
import { withOutput } from '../../core/buffers/output.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { Info, Kind, Simple } from '../../core/wire/constants.js';
import { writeString } from '../../core/wire/head.js';
import { writeInteger } from '../../core/wire/integer.js';
import { Sort, Test } from '../../kernel/abi.js';
import { type Helper, runKernel } from '../../kernel/kernel.js';
import {
  ACCEPT,
  type Bounds,
  boundsOf,
  choiceOf,
  HAND_OVER,
  intersection,
  REFUSE,
  type Rule,
  type RuleContext,
  UNBOUNDED,
} from '../../kernel/shapes/rules.js';
import { ShapeTable } from '../../kernel/shapes/table.js';
import {
  type Constraint,
  fixedNumberOf,
  type Label,
  type Type,
  type TypeOf,
  withoutNames,
} from '../model.js';
import type { Document } from './document.js';
import { labelsOf } from './keys.js';
import type { Layout } from './layouts.js';
import type { Matcher } from './matcher.js';
import { NO_MATCH, type Plan } from './plan.js';
import { utf8Bytes } from '#platform/bytes';

type Context = RuleContext<Plan>;

/** What it may have cost to find that a map has no layout. */
const STEPS_PER_SEARCHED_MAP = 512;
const CHARACTERS_PER_STEP = 16;

/** For CBOR, and for JSON. */
const TABLES = [new WeakMap<Plan, ShapeTable<Plan>>(), new WeakMap<Plan, ShapeTable<Plan>>()];

/**
 * Whether all items are known at little cost to match, and to use no feature. False says nothing.
 * It uses up some of the matcher's budget, so the plain path needs another matcher.
 */
export function surelyMatches(plan: Plan, matcher: Matcher, document: Document): boolean {
  const { source, isJson, budget } = document;
  const tables = TABLES[Number(isJson)]!;
  const helper: Helper = {
    shapes(): Uint8Array {
      if (!tables.has(plan))
        tables.set(plan, new ShapeTable(plan, (each, context) => ruleFor(each, isJson, context)));
      return tables.get(plan)!.bytes;
    },
    handle: (offset, shape) =>
      matcher.featureCount > 0
        ? NO_MATCH
        : matcher.test(tables.get(plan)!.types.get(shape)!, document, offset),
  };
  return (
    runKernel('matchShapes', source, 0, budget.limits, helper) !== undefined && matcher.featureCount === 0
  );
}

function ruleFor(plan: Plan, isJson: boolean, context: Context): Rule<Plan> {
  const { sort, ruleOf } = context;
  const { type, sureKinds } = plan;
  const isFloat = sort >= Sort.Half;
  // JSON has one kind of number: each is a float, and a float may be an integer.
  const isJsonNumber = isJson && (isFloat || sort <= Sort.Negative);
  if ((sureKinds & (1 << kindBitOf(sort))) !== 0 || (isJsonNumber && (sureKinds & (1 << Kind.Float)) !== 0))
    return ACCEPT;
  // In JSON, a tag is a long integer.
  if (isJson && sort === Sort.Tag) return HAND_OVER;
  if (type.kind === 'choice') return choiceRule(plan, isJson && isFloat, context);
  if (type.kind === 'control') return controlRule(ruleOf(plan.parts[0]!), type.constraint, sort);
  if (type.kind === 'array' || type.kind === 'map')
    return (sort as number) === plan.container ? containerRule(plan, context) : REFUSE;
  // A large float of JSON stands for a bignum too.
  if (type.kind === 'tag')
    return sort === Sort.Tag ? tagRule(plan, type) : isJson && isFloat ? HAND_OVER : REFUSE;
  return scalarRule(type, sort, isJson);
}

/** As `kindBitAt` has it. */
function kindBitOf(sort: Sort): number {
  if (sort >= Sort.Half) return Kind.Float;
  return sort >= Sort.False ? Simple.False + sort - Sort.False : sort;
}

function scalarRule(type: Type, sort: Sort, isJson: boolean): Rule<Plan> {
  const isInteger = sort <= Sort.Negative;
  const isFloat = sort >= Sort.Half;
  if (type.kind === 'major') {
    const isNumeric = type.major <= Kind.Negative || type.major >= Kind.Tag;
    const mayMatch =
      type.major === Math.min(sort, Kind.Simple) || (isJson && isNumeric && (isInteger || isFloat));
    return mayMatch && !(isInteger && type.major === 1 - sort) ? HAND_OVER : REFUSE;
  }
  if (type.kind === 'simple') {
    if (sort < Sort.OtherSimple) return isJson && isInteger ? HAND_OVER : REFUSE;
    const number = type.number.kind === 'constant' ? type.number.label : undefined;
    if (typeof number !== 'number' || number < Simple.False || number > Info.EightBytes) return HAND_OVER;
    if (number <= Simple.Undefined) return REFUSE;
    if (!isFloat) return number === Info.OneByte ? HAND_OVER : REFUSE;
    return Info.TwoBytes + sort - Sort.Half <= number ? ACCEPT : HAND_OVER;
  }
  if (type.kind === 'constant' && (type.constant.type === 'text' || type.constant.type === 'bytes')) {
    const kind = type.constant.type === 'text' ? Kind.Text : Kind.Bytes;
    return (sort as number) === kind
      ? { test: Test.Literals, items: [encodedString(kind, type.constant.value)] }
      : REFUSE;
  }
  const bounds = numbersOf(type);
  if (bounds === undefined || sort === Sort.Tag) return HAND_OVER;
  if (isJson && isFloat && !bounds.isFloat) return HAND_OVER;
  const isOfKind = bounds.isFloat ? isFloat || (isJson && isInteger) : isInteger;
  return isOfKind ? { test: Test.Range, min: bounds.min, max: bounds.max } : REFUSE;
}

/** What a number or a range allows. */
function numbersOf(type: Type): (Bounds & { readonly isFloat: boolean }) | undefined {
  if (type.kind === 'range') {
    const { isFloat, low, high, isOpen } = type;
    return { isFloat, ...intersection(boundsOf('ge', low), boundsOf(isOpen ? 'lt' : 'le', high)) };
  }
  if (type.kind !== 'constant' || (type.constant.type !== 'integer' && type.constant.type !== 'float'))
    return undefined;
  const value = Number(type.constant.value);
  return { isFloat: type.constant.type === 'float', min: value, max: value };
}

function choiceRule(plan: Plan, mayBeInteger: boolean, { sort, ruleOf, affords }: Context): Rule<Plan> {
  const { labels } = plan.type as TypeOf<'choice'>;
  if (!affords(plan.parts.length + (sort > Sort.Text ? 0 : stepsFor(labels)))) return HAND_OVER;
  const own =
    sort > Sort.Text
      ? []
      : [...labels].map(encodedLabel).filter(([first]) => first! >> 5 === (sort as number));
  const mayHaveLabel = own.length > 0 || (labels.size > 0 && (sort === Sort.Tag || mayBeInteger));
  const isPlain = own.length > 0 && !plan.namesFeature;
  const ofLabels: Rule<Plan> = isPlain
    ? { test: Test.Literals, items: own }
    : mayHaveLabel
      ? HAND_OVER
      : REFUSE;
  return choiceOf(Test.First, [ofLabels, ...plan.parts.map(ruleOf)]);
}

function controlRule(target: Rule<Plan>, constraint: Constraint, sort: Sort): Rule<Plan> {
  if (target.test === Test.Refuse) return REFUSE;
  const [test, bounds] = boundsBy(constraint, sort) ?? [];
  if (test === undefined || bounds === undefined) return HAND_OVER;
  if (target.test === Test.Accept) return { test, ...bounds };
  return target.test === test ? { test, ...intersection(target, bounds) } : HAND_OVER;
}

function boundsBy(constraint: Constraint, sort: Sort): [Test.Range | Test.Length, Bounds] | undefined {
  const { control } = constraint;
  if (control === 'lt' || control === 'le' || control === 'gt' || control === 'ge')
    return sort <= Sort.Negative || sort >= Sort.Half
      ? [Test.Range, boundsOf(control, constraint.number)]
      : undefined;
  const sizes = control === 'size' ? numbersOf(withoutNames(constraint.controller)) : undefined;
  if (sizes === undefined || sizes.isFloat) return undefined;
  if (sort === Sort.Bytes || sort === Sort.Text) return [Test.Length, { min: sizes.min, max: sizes.max }];
  const isOneSize = sizes.min === sizes.max && sizes.min >= 0;
  return sort === Sort.Unsigned && isOneSize ? [Test.Range, boundsOf('lt', 2 ** (8 * sizes.min))] : undefined;
}

function tagRule(plan: Plan, type: TypeOf<'tag'>): Rule<Plan> {
  const content = plan.parts[0]!;
  if (type.number === undefined) return { test: Test.Tag, content, ...UNBOUNDED };
  const number = fixedNumberOf(type);
  return typeof number === 'number' ? { test: Test.Tag, content, min: number, max: number } : HAND_OVER;
}

function containerRule(plan: Plan, { affords }: Context): Rule<Plan> {
  if (plan.kind === 'array') {
    const { elements } = plan;
    if (elements === null || !affords(elements.length)) return HAND_OVER;
    const runs = elements.map(({ plan: type, min, max }) => ({ type, min, max }));
    return { test: Test.Repetitions, runs, ...UNBOUNDED };
  }
  const { layouts } = plan;
  if (layouts === null) affords(STEPS_PER_SEARCHED_MAP);
  const isAffordable = layouts?.every(({ allFields }) =>
    allFields.every(({ member }) => affords(stepsFor(labelsOf(member)))),
  );
  return isAffordable === true ? choiceOf(Test.First, layouts!.map(layoutRule)) : HAND_OVER;
}

function stepsFor(labels: ReadonlySet<Label>): number {
  let steps = labels.size;
  for (const label of labels) if (typeof label === 'string') steps += label.length / CHARACTERS_PER_STEP;
  return steps;
}

function layoutRule({ allFields, wildcards, min, max }: Layout): Rule<Plan> {
  const keys = allFields.flatMap(({ member, index, isRequired, value, namesFeature, reach }) =>
    [...labelsOf(member)].map((label) => ({
      key: encodedLabel(label),
      value: namesFeature ? undefined : value,
      field: index,
      isRequired,
      isCut: Math.min(reach, wildcards.length) === 0,
    })),
  );
  // A field without a key can never be there, and would have no mark.
  if (allFields.some(({ member }) => labelsOf(member).size === 0)) return HAND_OVER;
  return { test: Test.Fields, keys, others: wildcards[0], min, max };
}

function encodedLabel(label: Label): Uint8Array {
  if (typeof label === 'string') return encodedString(Kind.Text, utf8Bytes(label));
  return withOutput(DEFAULT_LIMITS, (output) => {
    writeInteger(output, BigInt(label));
    return output.copy();
  });
}

function encodedString(kind: Kind, payload: Uint8Array): Uint8Array {
  return withOutput(DEFAULT_LIMITS, (output) => {
    writeString(output, kind, payload);
    return output.copy();
  });
}
