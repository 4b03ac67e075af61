import { Kind } from '../../core/wire/constants.js';
import { checkConstraint } from '../controls/check.js';
import type { Integer, Type, TypeOf } from '../model.js';
import { ArrayMatch } from './array.js';
import type { Item } from './document.js';
import { MapMatch } from './map.js';
import { after, bestOfChoice, type MatchError, matchError, withinType } from './match-error.js';
import type { Matcher } from './matcher.js';
import { Memo } from './memo.js';
import { Pairs } from './pairs.js';
import { planOf } from './plan.js';
import { fits, plainlyHolds, simpleNumbersAt } from './scalars.js';
import { nested, type Task } from './tasks.js';

/** Undefined for a match, and false for a mismatch of which there is no more to say. */
export type Mismatch = MatchError | false | undefined;

/** Matches any type, with backtracking and off the call stack. Only a search that `explains` makes errors. */
export class Search {
  constructor(
    readonly matcher: Matcher,
    readonly explains: boolean,
  ) {}

  spend(steps: number): void {
    this.matcher.budget.spend(steps);
  }

  *accepts(type: Type, item: Item): Task<boolean> {
    if (this.matcher.hasRoom) return this.matcher.accepts(type, item);
    return (yield* nested(this.#decide(type, item))) === undefined;
  }

  /** Whether the type has an integer that the item gives, such as its size. */
  *holds(type: Type, value: Integer, { document }: Item): Task<boolean> {
    this.spend(1);
    return (
      plainlyHolds(type, value) ?? (yield* this.accepts(type, document.integerItem(value, document.isJson)))
    );
  }

  /** False stands for every error, unless the search explains. */
  *match(type: Type, item: Item): Task<Mismatch> {
    const { matcher } = this;
    if (matcher.hasRoom ? matcher.accepts(type, item) : yield* this.accepts(type, item)) return undefined;
    if (!this.explains) return false;
    const found = yield* nested(this.#explain(planOf(type).type, item));
    return found && found.progress > 0 ? found : matchError('mismatch', item, type);
  }

  *structure(type: Type, item: Item): Task<Mismatch> {
    const { document, offset } = item;
    const kind = document.kindAt(offset);
    switch (type.kind) {
      case 'choice':
        return yield* this.#choice(type, item);
      case 'array':
        return kind === Kind.Array && (yield* new ArrayMatch(this, item, type).run());
      case 'map':
        return kind === Kind.Map && (yield* new MapMatch(new Pairs(this, item), type).run());
      case 'control':
        return (yield* this.match(type.target, item)) ?? (yield* this.constraint(type, item));
      case 'tag':
        return kind === Kind.Tag && (yield* this.#tag(type, item));
      case 'simple':
        for (const number of simpleNumbersAt(document, offset))
          if (yield* this.holds(type.number, number, item)) return undefined;
        return false;
      default:
        return fits(type, document, offset) === true ? undefined : false;
    }
  }

  /** Checks an item that matches the control's target. */
  constraint({ constraint }: TypeOf<'control'>, item: Item): Task<Mismatch> {
    return checkConstraint(this, constraint, item);
  }

  *#decide(written: Type, item: Item): Task<Mismatch> {
    const { matcher } = this;
    const { budget, featureCount } = matcher;
    const { type } = planOf(written);
    budget.spend(1);
    const known = fits(type, item.document, item.offset) ?? matcher.recall(type, item.document, item.offset);
    if (known !== undefined) return known ? undefined : false;
    const { mark } = budget;
    const found = yield* this.structure(type, item);
    if (type.kind !== 'choice' && budget.shouldKeep(mark))
      matcher.remember(type, item, found === undefined, featureCount);
    return found;
  }

  *#explain(type: Type, item: Item): Task<Mismatch> {
    const { document, offset } = item;
    const { budget } = this.matcher;
    const { mark } = budget;
    const known = document.errors?.get(type, offset);
    if (known !== undefined) return known;
    const result = yield* this.structure(type, item);
    const found = result && withinType(type, result);
    if (found && budget.shouldKeep(mark)) (document.errors ??= new Memo()).set(type, offset, found);
    return found;
  }

  *#choice(type: TypeOf<'choice'>, item: Item): Task<Mismatch> {
    if (this.matcher.hasLabel(planOf(type), item.document, item.offset)) return undefined;
    const errors: MatchError[] = [];
    for (const alternative of type.others) {
      const found = yield* this.match(alternative, item);
      if (found === undefined) return undefined;
      if (found && found.progress > 0) errors.push(found);
    }
    return bestOfChoice(errors) ?? false;
  }

  *#tag({ number, content }: TypeOf<'tag'>, item: Item): Task<Mismatch> {
    const { document, offset } = item;
    if (number !== undefined && !(yield* this.holds(number, document.exactArgumentAt(offset), item)))
      return false;
    const found = yield* this.match(content, document.tagContentAt(offset));
    // A large number in JSON has no content to point at.
    return found && !document.isFloatAt(offset) && after(1, found);
  }
}
