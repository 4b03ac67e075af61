import { TagwireError } from '../../core/errors.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { PRELUDE } from '../link/prelude.js';
import type { Budget } from '../match/budget.js';
import { hasFewKeys } from '../match/keys.js';
import { type Constraint, type Embedding, type Type, type TypeOf, withoutNames } from '../model.js';

/** One way through the names, choices and controls of a type. */
export interface Way {
  /** Neither a name nor a control. A choice stands for its labels alone. */
  readonly type: Type;
  /** The outermost control that the item has to meet. */
  readonly control: Type | undefined;
  /** The outermost control under which a byte string holds CBOR. */
  readonly embedding: (TypeOf<'control'> & { readonly constraint: Embedding }) | undefined;
  /** Set for a tag that has a rule to itself. */
  readonly tagName: string | undefined;
  /** Set if the schema names one width of float. */
  readonly floatInfo: number | undefined;
  /** Whether it is marked `.feature "json"`, as in RFC 9165 section 4, and so is not meant for CBOR. */
  readonly isForJson: boolean;
}

const MAX_ALTERNATIVES = 2 ** 17;
const FLOAT_INFOS: ReadonlyMap<string, number> = new Map([
  ['float32', Info.FourBytes],
  ['float64', Info.EightBytes],
]);

export function embedsCbor(constraint: Pick<Constraint, 'control'>): boolean {
  return constraint.control === 'cbor' || constraint.control === 'cborseq';
}

export function isBytesType(type: Type): boolean {
  return type.kind === 'major'
    ? type.major === Kind.Bytes
    : type.kind === 'constant' && type.constant.type === 'bytes';
}

function tagNameOf(outer: Type | undefined, type: Type): string | undefined {
  return outer?.kind === 'name' && type.kind === 'tag' ? type.place.rule : undefined;
}

/** In the order of the schema, but with the labels of a choice first. */
export function listWays(written: Type, budget: Budget): Way[] {
  const found: Way[] = [];
  const plainChoices = new Set<Type>();
  const due: Way[] = [
    {
      type: written,
      control: undefined,
      embedding: undefined,
      tagName: undefined,
      floatInfo: undefined,
      isForJson: false,
    },
  ];
  for (let way = due.pop(); way !== undefined; way = due.pop()) {
    const { type } = way;
    budget.spend(1);
    if (type.kind === 'name') {
      const inner = type.definition.type;
      const floatInfo = way.floatInfo ?? floatInfoOf(type, inner);
      due.push({ ...way, type: inner, tagName: tagNameOf(type, inner), floatInfo });
    } else if (type.kind === 'control') {
      due.push({ ...underControl(way, type), type: type.target });
    } else if (type.kind !== 'choice') {
      found.push({ ...way, floatInfo: way.floatInfo ?? floatInfoOf(type, type) });
    } else {
      if (way.control === undefined && way.embedding === undefined && !way.isForJson) {
        if (plainChoices.has(type)) continue;
        plainChoices.add(type);
      }
      if (type.labels.size > 0) found.push(way);
      for (const other of type.others.toReversed()) due.push({ ...way, type: other });
    }
    if (found.length > MAX_ALTERNATIVES)
      throw new TagwireError('too-complex', `A type has more than ${MAX_ALTERNATIVES} alternatives.`);
  }
  return found;
}

/** The order in which JSON is tried against them. */
export function inReadingOrder<Each extends Way>(ways: readonly Each[]): Each[] {
  return withArraysFirst(ways.toSorted((a, b) => rankOf(a) - rankOf(b)));
}

/** A map with a wildcard would take the object of every array after it. */
function withArraysFirst<Each extends Way>(all: Each[]): Each[] {
  const index = all.findIndex(
    ({ type }) =>
      type.kind === 'map' &&
      type.group.alternatives.flat().some((entry) => entry.group === undefined && !hasFewKeys(entry)),
  );
  if (index < 0) return all;
  const isArray = ({ type, isForJson }: Way): boolean => type.kind === 'array' && !isForJson;
  const rest = all.slice(index);
  return [...all.slice(0, index), ...rest.filter(isArray), ...rest.filter((each) => !isArray(each))];
}

function underControl(way: Way, type: TypeOf<'control'>): Way {
  const { constraint } = type;
  if (constraint.control === 'feature')
    return { ...way, isForJson: way.isForJson || constraint.name === 'json' };
  if ('isEmbedding' in constraint && embedsCbor(constraint) && way.embedding === undefined)
    return { ...way, embedding: type as Way['embedding'] };
  return { ...way, control: way.control ?? way.type };
}

function floatInfoOf(outer: Type, type: Type): number | undefined {
  if (type.kind !== 'simple' || outer.place.source === PRELUDE) return undefined;
  if (type.place.source === PRELUDE) return FLOAT_INFOS.get(type.place.rule);
  const number = withoutNames(type.number);
  const label = number.kind === 'constant' ? number.label : undefined;
  return label === Info.FourBytes || label === Info.EightBytes ? label : undefined;
}

/** A text that fits a narrow type, such as `bstr .size 16`, is unlikely to do so by chance. */
function rankOf({ type, control, embedding, isForJson }: Way): number {
  if (isForJson) return 3;
  if (embedding !== undefined) return 1;
  if (type.kind === 'any') return 2;
  if (type.kind === 'choice' || type.kind === 'constant') return 0;
  const isString = type.kind === 'major' && (type.major === Kind.Bytes || type.major === Kind.Text);
  return isString && control !== undefined ? 0 : 1;
}
