import { bareEntry, type WrittenEntry } from '../syntax/tree.js';
import type { Bound, Names, Scope } from './names.js';
import { isInPrelude } from './rules.js';

/** Ends a circle of rules, which is reported elsewhere. */
const MAX_LINKS = 64;

/** What a key comes to, and the first name that the schema gives it on the way. */
interface Key extends Bound {
  readonly name: string | undefined;
}

/**
 * What the schema calls a member. A text key is its own name, also beside an integer, as in `JC<"iss", 1>`.
 * Another constant has the name of its `&(name: 1)`, or else of its rule.
 */
export function memberName({ key }: WrittenEntry, scope: Scope, names: Names): string | undefined {
  if (key === undefined) return undefined;
  const whole = follow({ expression: key, scope }, names);
  const spellings =
    whole.expression.kind === 'choice'
      ? whole.expression.alternatives.map((expression) => follow({ expression, scope: whole.scope }, names))
      : [whole];
  if (spellings.length > 2 || !spellings.every(isConstant)) return undefined;
  const texts = spellings.flatMap((spelling) => textOf(spelling) ?? []);
  if (texts.length === 1) return texts[0];
  return spellings.length === 1 ? whole.name : undefined;
}

/** The schema's own rule that an entry has as its type. A generic parameter stands for its argument. */
export function typeName({ value }: WrittenEntry, scope: Scope, names: Names): string | undefined {
  const { expression } = (value.kind === 'name' && scope.get(value.name)) || { expression: value };
  const isOwn = expression.kind === 'name' && names.rules.own.has(expression.name);
  return isOwn && !isInPrelude(expression.name) ? expression.name : undefined;
}

function isConstant({ expression }: Bound): boolean {
  return expression.kind === 'constant' || (expression.kind === 'control' && expression.control === 'plus');
}

function textOf({ expression }: Bound): string | undefined {
  const constant = expression.kind === 'constant' ? expression.constant : undefined;
  return constant?.type === 'text' ? constant.value.toString() : undefined;
}

function follow(start: Bound, names: Names): Key {
  let { expression, scope } = start;
  let ruleName: string | undefined;
  let entryName: string | undefined;
  for (let links = 0; links < MAX_LINKS; links++) {
    if (expression.kind === 'name') {
      if (expression.args.length === 0 && !scope.has(expression.name)) ruleName ??= expression.name;
      ({ expression, scope } = names.lookUp(expression, scope));
    } else if (expression.kind === 'control' && expression.control === 'feature') {
      expression = expression.target;
    } else if (expression.kind === 'choice' && expression.alternatives.length === 1) {
      expression = expression.alternatives[0]!;
    } else if (expression.kind === 'enumeration') {
      const { expression: group, scope: inner } = names.resolve({ expression: expression.content, scope });
      const [only, other] = group.kind === 'group' ? group.alternatives.flat() : [bareEntry(group)];
      if (only === undefined || other !== undefined) break;
      entryName ??= only.key && textOf({ expression: only.key, scope: inner });
      expression = only.value;
      scope = inner;
    } else {
      break;
    }
  }
  return { expression, scope, name: entryName ?? ruleName };
}
