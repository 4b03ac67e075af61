import { IsRefine } from 'typebox';
import { pointerSegment } from '../../core/notation/path-finder.js';
import { nearestChoice } from '../../core/options/choices.js';
import { excerpt } from '../../core/text/escape.js';
import type { Dialect } from '../options.js';
import { isAnnotation } from './annotations.js';
import { DynamicScope } from './dynamic-scope.js';
import { normalizeWithInheritance } from './inheritance.js';
import { CBOR_KEYWORDS, isRecord, isScalar, type Keyword, KEYWORDS } from './keywords.js';
import { badSchema, type Draft, PLACE, REFINEMENTS, schemasAt, TARGET } from './linked.js';
import { intendedKeyword } from './near-miss.js';
import { applyFormatByte } from './openapi.js';
import { entriesOf, orderedMembers } from './order.js';
import { Scope } from './resources.js';
import { type Schema, SPECIAL, type Special, specialOf } from './special.js';
import { isStandardSchema, toJsonSchema } from './standard.js';

const MAX_SCHEMA_DEPTH = 256;
/** Keywords that have no bearing on how a value is written. */
const ONLY_CHECKS =
  /^(min|max|exclusive|multipleOf|pattern$|uniqueItems|propertyNames|if|then|else|contains|dependen|unevaluated)/;

/** How a schema was reached: where it stands, and by way of which resources. */
interface Context {
  readonly scope: Scope;
  readonly dynamic: DynamicScope;
  readonly linked: Map<Schema, Schema>;
}

/** Copies a schema with every keyword checked, and every reference tied to its target. */
export class Linker {
  /** Whether any part was made by TypeBox, and so is the program's own. */
  hasTypeBox = false;
  #depth = 0;
  readonly #outermost = new DynamicScope();
  readonly #documents = new Map<Schema, Scope>();
  readonly #contexts = new Map<DynamicScope, Map<Scope, Context>>();

  /** `spend` is told of the work that dynamic references and inheritance add. */
  constructor(
    readonly dialect: Dialect,
    readonly spend: (work: number) => void,
  ) {}

  link(given: unknown, place = '', outer?: Context): Schema {
    if (typeof given === 'boolean') return { [PLACE]: place, ...(!given && { type: [] }) };
    if (isStandardSchema(given)) return this.link(toJsonSchema(given, { place }), place);
    if (!isRecord(given)) throw badSchema('A schema must be an object, true or false.', place);
    if (PLACE in given) return given;
    const scope = outer?.scope.enter(given, place) ?? this.#documentOf(given, place);
    const context = this.#contextOf(scope, outer?.dynamic ?? this.#outermost);
    let linked = context.linked.get(given);
    if (linked !== undefined) return linked;
    if (++this.#depth > MAX_SCHEMA_DEPTH)
      throw badSchema(`The schema nests past ${MAX_SCHEMA_DEPTH} levels.`, place);
    linked = this.#copy(given, place, context);
    this.#depth--;
    context.linked.set(given, linked);
    return linked;
  }

  #documentOf(schema: Schema, place: string): Scope {
    if (!this.#documents.has(schema)) this.#documents.set(schema, new Scope(schema, place));
    return this.#documents.get(schema)!;
  }

  #contextOf(scope: Scope, outer: DynamicScope): Context {
    const dynamic = outer.enter(scope, this.spend);
    const byScope = this.#contexts.get(dynamic) ?? new Map<Scope, Context>();
    const context = byScope.get(scope) ?? { scope, dynamic, linked: new Map() };
    this.#contexts.set(dynamic, byScope.set(scope, context));
    return context;
  }

  #copy(schema: Schema, place: string, context: Context): Schema {
    const special = specialOf(schema);
    const copy: Draft = { [PLACE]: place };
    this.hasTypeBox ||= '~kind' in schema || special !== undefined;
    for (const [name, value] of Object.entries(schema)) {
      // Each dynamic scope gets a copy of its own.
      if (context.dynamic !== this.#outermost) this.spend(1 + sizeOf(value));
      if (isAnnotation(name)) copy[name] = value;
      if (value === undefined || (isAnnotation(name) ? name !== 'x-cbor' : special !== undefined)) continue;
      if (this.dialect.origin === 'validated-elsewhere' && !guidesWriting(name, value, schema)) continue;
      const at = place + pointerSegment(name);
      const intended = KEYWORDS.has(name) ? name : intendedKeyword(name);
      if (intended === undefined) continue;
      if (intended !== name) throw unknownKeyword(name, intended, at);
      copy[name] = this.#linkWithin(value, checkKeyword(KEYWORDS, name, value, at), at, context);
    }
    for (const [name, value] of Object.entries(copy['x-cbor'] ?? {})) {
      if (value !== undefined)
        checkKeyword(CBOR_KEYWORDS, name, value, `${place}/x-cbor${pointerSegment(name)}`);
    }
    this.#linkReferences(copy, place, context);
    if (special !== undefined) copy[SPECIAL] = this.#linkSpecial(special, place, context);
    // A conversion's keywords are those of its form, which deals with null itself.
    if (special !== undefined && special.kind !== 'converted') copy.nullable = schema.nullable;
    if (IsRefine(schema)) copy[REFINEMENTS] = schema['~refine'];
    // Where Fastify validates, the handler's text is sent as it is, and may be base64 that no bytes spell.
    if (this.dialect.origin !== 'validated-elsewhere') applyFormatByte(copy);
    return normalizeWithInheritance(copy, this.spend);
  }

  #linkWithin(value: unknown, { holds }: Keyword, place: string, context: Context): unknown {
    if (holds === undefined) return value;
    if (Array.isArray(value))
      return value.map((item, index) => this.link(item, `${place}/${index}`, context));
    if (holds === 'schemas') return this.link(value, place, context);
    return orderedMembers(
      entriesOf(value).map(([name, member]) => {
        const schema = holds === 'dependencies' && Array.isArray(member) ? { required: member } : member;
        return [name, this.link(schema, place + pointerSegment(name), context)];
      }),
    );
  }

  #linkSpecial(special: Special, place: string, context: Context): Special {
    const link = (schema: Schema): Schema => this.link(schema, place, context);
    if (special.kind === 'map') return { ...special, key: link(special.key), value: link(special.value) };
    if (special.kind === 'converted')
      return { ...special, form: link(special.form), alsoRead: special.alsoRead && link(special.alsoRead) };
    return special.kind === 'custom'
      ? { ...special, resolve: (dialect) => link(special.resolve(dialect)) }
      : special;
  }

  #linkReferences(copy: Draft, place: string, context: Context): void {
    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const reference = copy[keyword];
      if (typeof reference !== 'string') continue;
      const target = this.#resolve(reference, keyword !== '$ref', `${place}/${keyword}`, context);
      if (copy[TARGET] === undefined) copy[TARGET] = target;
      else copy.allOf = [...schemasAt(copy, 'allOf'), { [PLACE]: place, [TARGET]: target }];
    }
  }

  /** The target is found now and linked later, since it may hold the reference. */
  #resolve(reference: string, isDynamic: boolean, at: string, { scope, dynamic }: Context): () => Schema {
    const { references } = this.dialect;
    const found = scope.resolve(reference, (name) =>
      Object.hasOwn(references, name) ? this.#documentOf(references[name] as Schema, '') : undefined,
    );
    if (found === undefined)
      throw badSchema(
        `The reference ${excerpt(reference)} leads nowhere.`,
        at,
        'Nothing is fetched: put the target in $defs.',
      );
    const target = isDynamic ? dynamic.redirect(reference, found) : found;
    return () => this.link(target.schema, target.place, this.#contextOf(target.scope, dynamic));
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length >> 6;
  return typeof value === 'object' && value !== null ? Object.keys(value).length : 0;
}

/** Where another validator has the last word, only these keywords are kept. */
function guidesWriting(name: string, value: unknown, schema: Schema): boolean {
  if (ONLY_CHECKS.test(name) || KEYWORDS.get(name)?.accepts(value) !== true) return false;
  if (name === 'not') return value !== false && Object.keys(value as object).length === 0;
  if (name === 'const') return isScalar(value);
  if (name === 'enum') return (value as unknown[]).every(isScalar);
  return name !== 'format' || 'type' in schema;
}

function unknownKeyword(name: string, nearest: string | undefined, at: string): Error {
  const hint = `${nearest === undefined ? '' : `The nearest is "${nearest}". `}An annotation of your own starts with "x-".`;
  return badSchema(`The keyword ${excerpt(name)} is not supported.`, at, hint);
}

function checkKeyword(
  known: ReadonlyMap<string, Keyword>,
  name: string,
  value: unknown,
  at: string,
): Keyword {
  const keyword = known.get(name);
  if (keyword === undefined) throw unknownKeyword(name, nearestChoice(name, [...known.keys()]), at);
  if (!keyword.accepts(value)) throw badSchema(`The value of ${name} must be ${keyword.expects}.`, at);
  return keyword;
}
