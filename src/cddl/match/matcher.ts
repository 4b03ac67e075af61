import { TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { Info, Kind, Simple } from '../../core/wire/constants.js';
import { shortestFloatInfo } from '../../core/wire/float.js';
import type { Integer, Type, TypeOf } from '../model.js';
import { ArrayMatch } from './array.js';
import { checkConstraint } from './controls.js';
import { Item } from './items.js';
import { MapMatch } from './map.js';
import { after, furthest, type MatchError, matchError } from './match-error.js';
import type { TypeMatcher } from './type-matcher.js';

const BASE_STEPS = 2 ** 23;
const STEPS_PER_BYTE = 200;
const MAX_STEPS = 2 ** 28;

/** Matches items against types, within a budget of steps that grows with the input. */
export class Matcher implements TypeMatcher {
  readonly counter = { items: 0 };
  readonly #budget: number;
  #steps = 0;

  constructor(
    readonly limits: Limits,
    readonly isJson: boolean,
    inputLength: number,
  ) {
    this.#budget = Math.min(BASE_STEPS + STEPS_PER_BYTE * inputLength, MAX_STEPS);
  }

  spend(steps: number): void {
    if ((this.#steps += steps) <= this.#budget) return;
    throw new TagwireError('too-complex', `Matching takes more than ${this.#budget} steps.`, {
      hint: 'Let alternatives differ in their first entries, or send less at once.',
    });
  }

  match(written: Type, item: Item): MatchError | undefined {
    let type = written;
    let steps = 1;
    for (; type.kind === 'name'; steps++) type = type.definition.type;
    this.spend(steps);
    let found: MatchError | boolean | undefined;
    if (type.kind === 'choice') {
      found = this.#choice(type, item);
    } else if (
      type.kind !== 'array' &&
      type.kind !== 'map' &&
      type.kind !== 'tag' &&
      type.kind !== 'control'
    ) {
      found = this.#fits(type, item);
    } else if (item.lastType === type) {
      found = item.lastError;
    } else if (item.earlierErrors?.has(type) === true) {
      found = item.earlierErrors.get(type);
    } else {
      found = this.#structure(type, item);
      if (found !== false && (item.kind === Kind.Bytes || item.children.length > 0))
        remember(item, type, found);
    }
    if (found === true || found === undefined) return undefined;
    return found === false || found.progress === 0 ? matchError('mismatch', item, written) : found;
  }

  #choice({ labels, others }: TypeOf<'choice'>, item: Item): MatchError | boolean {
    if (labels.size > 0 && labels.has(this.#labelOf(item) ?? NaN)) return true;
    let best: MatchError | undefined;
    for (const alternative of others) {
      const found = this.match(alternative, item);
      if (found === undefined) return true;
      if (found.progress > 0) best = furthest(best, found);
    }
    return best ?? false;
  }

  /** False if the item is of another kind altogether. */
  #structure(type: TypeOf<'array' | 'map' | 'tag' | 'control'>, item: Item): MatchError | false | undefined {
    switch (type.kind) {
      case 'array':
        return item.kind === Kind.Array && new ArrayMatch(this, item).run(type);
      case 'map':
        return item.kind === Kind.Map && new MapMatch(this, item, type).run();
      case 'control':
        return this.match(type.target, item) ?? checkConstraint(this, type, item);
      case 'tag': {
        if (item.kind !== Kind.Tag || (type.number !== undefined && !this.#holds(type.number, item.argument)))
          return false;
        const found = this.match(type.content, item.children[0]!);
        return found && after(1, found);
      }
    }
  }

  #fits(type: TypeOf<'any' | 'major' | 'simple' | 'constant' | 'range'>, item: Item): boolean {
    switch (type.kind) {
      case 'any':
        return true;
      case 'major':
        if (type.major === Kind.Simple) return item.kind === Kind.Simple || this.#floatOf(item) !== undefined;
        return item.kind === type.major && (type.info === undefined || canHaveInfo(item, type.info));
      case 'simple':
        return this.#isSimple(type.number, item);
      case 'constant': {
        const { constant, label } = type;
        if (label !== undefined) return this.#labelOf(item) === label;
        if (constant.type !== 'bytes') return this.#floatOf(item) === constant.value;
        return item.kind === Kind.Bytes && constant.value.equals(item.value as Buffer);
      }
      case 'range': {
        const value = type.isFloat ? this.#floatOf(item) : this.#labelOf(item);
        if (value === undefined || typeof value === 'string') return false;
        return value >= type.low && (type.isOpen ? value < type.high : value <= type.high);
      }
    }
  }

  /** `#7.25` is every value that fits 16 bits, however it was written. */
  #isSimple(number: Type, item: Item): boolean {
    if (item.kind === Kind.Simple)
      return (
        this.#holds(number, item.argument) ||
        (item.argument >= Simple.FirstExtended.valueOf() && this.#holds(number, Info.OneByte))
      );
    const value = this.#floatOf(item);
    if (value === undefined) return false;
    const shortest = Number.isNaN(value) ? Info.TwoBytes : shortestFloatInfo(value);
    for (let info: number = Info.EightBytes; info >= shortest; info--)
      if (this.#holds(number, info)) return true;
    return false;
  }

  #holds(type: Type, value: Integer): boolean {
    return type.kind === 'constant'
      ? type.label === value
      : this.match(type, Item.ofInteger(value)) === undefined;
  }

  #labelOf(item: Item): Item['label'] {
    if (item.kind === Kind.Tag) this.spend(item.end - item.offset);
    return item.label;
  }

  #floatOf(item: Item): number | undefined {
    const value = item.kind === Kind.Float || this.isJson ? item.number : undefined;
    return value === undefined ? undefined : Number(value);
  }
}

function remember(item: Item, type: Type, error: MatchError | undefined): void {
  if (item.lastType !== undefined) (item.earlierErrors ??= new Map()).set(item.lastType, item.lastError);
  item.lastType = type;
  item.lastError = error;
}

/** Whether the item could be written with this additional information. */
function canHaveInfo(item: Item, info: Info): boolean {
  if (info === Info.Indefinite) return item.kind >= Kind.Bytes;
  if (info < Info.OneByte) return Number(item.argument) === info.valueOf();
  return info <= Info.EightBytes && item.argument < 2 ** (8 << (info - Info.OneByte));
}
