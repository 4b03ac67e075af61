import type { TRefinement } from 'typebox';
import { excerpt } from '../../core/text/escape.js';
import { normalInteger } from '../../core/wire/integer.js';
import { CheckCompiler } from '../checks/compile.js';
import { Descriptor, type DescriptorKind, type Field, unconverted } from '../descriptor.js';
import type { Dialect } from '../options.js';
import { isSameValue } from '../same-value.js';
import { NOWHERE } from '../walk/encoding.js';
import { copyOf } from '../walk/members.js';
import { ValueWriter } from '../walk/write.js';
import {
  type Annotations,
  annotationsOf,
  memberAnnotations,
  overlay,
  withoutMemberAnnotations,
} from './annotations.js';
import { describeTyped, groupConstants } from './describe-typed.js';
import { constraintsOf, flatten, MAX_HEIGHT, tooIndirect } from './flatten.js';
import type { Pattern } from './linear-patterns.js';
import { Linker } from './link.js';
import {
  badSchema,
  CHECKS,
  isFalse,
  pick,
  PLACE,
  REFINEMENTS,
  schemasAt,
  TARGET,
  UNION_CHECKS,
} from './linked.js';
import { mapWithTextKeys } from './map-forms.js';
import { SchemaPatterns } from './pattern.js';
import { type Conversion, type Schema, type Special, specialOf, UNMENTIONED } from './special.js';

/** Counts descriptors, fields and the like, since references and `allOf` can multiply them. */
const MAX_WORK = 500_000;
const NO_USE: Annotations = {};
const UNCHANGED: Conversion = { encode: (value) => value, decode: (form) => form };
const HAS_WIDTH: readonly DescriptorKind[] = [
  'integer',
  'float',
  'text',
  'bytes',
  'array',
  'object',
  'map',
  'union',
];

/** Prepares a schema for one format. */
export function describe(schema: unknown, dialect: Dialect): Descriptor {
  return new Describer(dialect).describeRoot(schema);
}

export class Describer {
  /** Whether the values are other than `JSON.parse` would give. */
  hasOwnTypes = false;
  /** Whether the schema names a place where any value is allowed. */
  hasOpenPlaces = false;
  /** The fields with a default, which is checked once all is described. */
  readonly defaulted: Field[] = [];
  readonly #linker: Linker;
  readonly #checks = new CheckCompiler(this);
  readonly #described = new Map<Schema, Descriptor>();
  #patterns: SchemaPatterns | undefined;
  readonly #deferred: (() => void)[] = [];
  #height = 0;
  #work = 0;

  constructor(readonly dialect: Dialect) {
    this.#linker = new Linker(dialect, this.spend);
  }

  describeRoot(schema: unknown): Descriptor {
    const root = this.describe(this.#linker.link(schema));
    for (const fill of this.#deferred) fill();
    for (const field of this.defaulted) {
      const { name, descriptor, fallback } = field;
      const error = new ValueWriter(NOWHERE, this.dialect).tryOut(descriptor, copyOf(fallback), false);
      if (error === undefined) continue;
      if (this.#linker.hasTypeBox)
        throw badSchema(`The default of ${excerpt(name)} does not fit. ${error.message}`, '');
      // JSON Schema allows such a default, and published schemas have them.
      Object.assign(field, { fallback: undefined });
    }
    return root;
  }

  /** `use` holds the annotations of what encloses or refers to the schema. */
  describe(schema: Schema, use: Annotations = NO_USE): Descriptor {
    const isShared = Object.keys(use).length === 0;
    let descriptor = isShared ? this.#described.get(schema) : undefined;
    if (descriptor !== undefined) return descriptor;
    if (++this.#height > MAX_HEIGHT) throw tooIndirect(schema);
    this.spend(1 + Object.keys(use).length + Object.keys(schema).length);
    const isAlias = schema[TARGET] !== undefined && Object.keys(schema).length === 1 && !schema[REFINEMENTS];
    descriptor = isAlias
      ? this.describe((schema[TARGET] as () => Schema)(), use)
      : this.#describeFlat(flatten(schema, this.spend), use);
    this.#height--;
    if (descriptor.height > MAX_HEIGHT) throw tooIndirect(schema);
    if (descriptor.kind === 'any' && schema !== UNMENTIONED) this.hasOpenPlaces = true;
    if (isShared) this.#described.set(schema, descriptor);
    return descriptor;
  }

  /** A container's content is described later. That ends recursion, and keeps the call stack short. */
  defer(fill: () => void): void {
    this.#deferred.push(fill);
  }

  readonly spend = (work: number): void => {
    this.#work += work;
    if (this.#work > MAX_WORK && this.dialect.origin === 'data')
      throw badSchema('The schema is too large.', '');
    if (this.#work > 20 * MAX_WORK) throw badSchema('The schema expands without end.', '');
  };

  pattern(source: string, at: Schema): Pattern {
    this.#patterns ??= new SchemaPatterns(this.spend, this.dialect.patternEngine?.());
    return this.#patterns.compile(source, at);
  }

  /** A descriptor with what `x-cbor` says of it, as far as the format can hold that. */
  create(kind: DescriptorKind, annotations: Annotations): Descriptor {
    const { capabilities, floats, lengths } = this.dialect;
    const { tags = [], width, indefinite, asArray } = annotations['x-cbor'] ?? {};
    const descriptor = new Descriptor(kind, annotations);
    this.spend(tags.length);
    if (capabilities.tags && tags.length > 0) descriptor.tags = tags.map(normalInteger);
    if (HAS_WIDTH.includes(kind))
      descriptor.width = width ?? (kind === 'float' && floats === '64' ? 64 : undefined);
    descriptor.isIndefinite =
      (capabilities.humanReadable ? undefined : indefinite) ?? lengths === 'indefinite';
    descriptor.asArray = kind === 'object' && asArray === true && !capabilities.humanReadable;
    return descriptor;
  }

  /** The union keeps the tags and the key. Its other annotations go down to `describeEach`. */
  union(annotations: Annotations, describeEach: (use: Annotations) => Descriptor[]): Descriptor {
    const alternatives = describeEach(handedDown(annotations));
    const keys = alternatives.flatMap((each) => memberAnnotations(each.annotations)['x-cbor'] ?? []);
    const isAgreed = keys.every((key) => isSameValue(key, keys[0]));
    // Keys that differ are an error only if the union is a property, where this label is rejected.
    const lifted = keys[0] && { 'x-cbor': isAgreed ? keys[0] : { label: NaN } };
    const union = this.create('union', overlay(lifted ?? NO_USE, annotations));
    union.alternatives = alternatives;
    union.cost = alternatives.reduce((sum, { cost }) => sum + cost + 32, 0);
    union.height = 1 + alternatives.reduce((highest, { height }) => Math.max(highest, height), 0);
    if (alternatives.length === 2)
      union.nullIndex = alternatives.findIndex(({ kind, tags }) => kind === 'null' && tags.length === 0);
    return union;
  }

  #describeFlat(schema: Schema, use: Annotations): Descriptor {
    const annotations = overlay(annotationsOf(schema), use);
    for (const [name, substitute] of Object.entries(this.dialect.substitutes)) {
      const annotation = annotations[name as `x-${string}`];
      if (annotation === undefined) continue;
      const inner = withoutMemberAnnotations({ ...schema, ...annotations, [name]: undefined });
      const outer = this.#linker.link(substitute(inner, annotation), schema[PLACE] as string);
      return this.describe(outer, memberAnnotations(annotations));
    }
    const descriptor = this.#withChecks(
      this.#describeContent(schema, annotations),
      schemasAt(schema, CHECKS),
    );
    const refinements = schema[REFINEMENTS] as TRefinement[] | undefined;
    return refinements === undefined ? descriptor : converted(descriptor, refining(refinements), annotations);
  }

  #withChecks(content: Descriptor, checks: readonly Schema[]): Descriptor {
    if (checks.length === 0) return content;
    const descriptor = converted(content, UNCHANGED, content.annotations);
    descriptor.check = this.#checks.check(checks);
    descriptor.cost = content.cost;
    return descriptor;
  }

  #describeContent(schema: Schema, annotations: Annotations): Descriptor {
    const special = specialOf(schema);
    if (special !== undefined) return this.#describeSpecial(special, annotations);
    if (isFalse(schema)) return this.union(annotations, () => []);
    const keyword = ['anyOf', 'oneOf'].find((name) => name in schema);
    if (keyword === undefined) return describeTyped(this, schema, annotations);
    const shared = constraintsOf(schema).filter((name) => name !== keyword);
    const checks = [...schemasAt(schema, CHECKS), ...schemasAt(schema, UNION_CHECKS)];
    const rest = { ...pick(schema, shared), [UNION_CHECKS]: checks };
    const isAlone = shared.length + checks.length === 0;
    this.spend((schema[keyword] as Schema[]).length);
    const union = this.union(annotations, (use) =>
      groupConstants(schema[keyword] as Schema[]).map((each) =>
        this.describe(isAlone ? each : { [PLACE]: each[PLACE], allOf: [rest, each] }, use),
      ),
    );
    // Where another validator has the checks, the alternatives may overlap without them.
    union.isUnique = keyword === 'oneOf' && this.dialect.origin !== 'validated-elsewhere';
    if (
      union.isUnique &&
      union.alternatives.some(({ kind, check }) => kind === 'any' || kind === 'union' || check)
    )
      union.nullIndex = -1;
    return union;
  }

  #describeSpecial(special: Special, annotations: Annotations): Descriptor {
    this.hasOwnTypes = true;
    if (special.kind === 'custom') return this.describe(special.resolve(this.dialect), annotations);
    if (special.kind === 'converted') {
      const use = { ...annotations, default: undefined };
      const form = this.describe(special.form, use);
      const descriptor = converted(form, special.conversion, overlay(form.annotations, annotations));
      descriptor.alsoRead = special.alsoRead && this.describe(special.alsoRead, use);
      return descriptor;
    }
    const descriptor = this.create(special.kind, annotations);
    if (special.kind === 'bytes')
      [descriptor.minCount, descriptor.maxCount] = [special.minBytes, special.maxBytes];
    if (special.kind !== 'map') return descriptor;
    const key = this.describe(special.key);
    if (!this.dialect.capabilities.nonTextKeys && !isText(key)) {
      const form = mapWithTextKeys(
        special.key,
        special.value,
        unconverted(key) === key ? key : undefined,
        this.dialect.limits,
      );
      return this.describe(this.#linker.link(form), annotations);
    }
    descriptor.key = key;
    this.defer(() => (descriptor.item = this.describe(special.value)));
    return descriptor;
  }
}

function isText(descriptor: Descriptor): boolean {
  const { kind, alternatives } = unconverted(descriptor);
  return kind === 'text' || (kind === 'union' && alternatives.every(isText));
}

function handedDown(annotations: Annotations): Annotations {
  const { tags, label, keyTags, ...layout } = annotations['x-cbor'] ?? {};
  const own = Object.entries(annotations).filter(([name]) => name.startsWith('x-') && name !== 'x-cbor');
  return { ...Object.fromEntries(own), ...(Object.keys(layout).length > 0 && { 'x-cbor': layout }) };
}

function converted(form: Descriptor, conversion: Conversion, annotations: Annotations): Descriptor {
  const descriptor = new Descriptor('converted', annotations);
  descriptor.item = form;
  descriptor.conversion = conversion;
  descriptor.height = form.height + 1;
  return descriptor;
}

function refining(refinements: readonly TRefinement[]): Conversion {
  const check = (value: unknown): unknown => {
    const failed = refinements.find((refinement) => !refinement.check(value));
    if (failed !== undefined) throw new Error(failed.error(value));
    return value;
  };
  return { encode: check, decode: check };
}
