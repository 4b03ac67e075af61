import { TagwireError } from '../errors.js';
import { isBytes } from '../realms.js';
import { unknownChoice } from './choices.js';
import { type Declaration, OBJECT, type OptionType } from './declare.js';

/** Refuses a name that is not declared, and a value that does not fit. `owner` is the option that holds these. */
export function checkOptions(
  declared: Readonly<Record<string, Declaration>>,
  given: unknown,
  owner?: string,
): void {
  // `list.map(decode)` passes an index.
  if (given === undefined || typeof given === 'number') return;
  checkOption(owner ?? 'The options', OBJECT, given);
  for (const name in given as object) {
    const value = (given as Record<string, unknown>)[name];
    if (value === undefined) continue;
    if (!Object.hasOwn(declared, name))
      throw unknownChoice(
        owner === undefined ? 'an option' : `a member of ${owner}`,
        name,
        Object.keys(declared),
      );
    checkOption(name, declared[name]!, value);
  }
}

/** A value may be a key in the wrong place, so an error shows it only if the caller passes `shown`. */
export function checkOption(name: string, declaration: Declaration, value: unknown, shown?: string): void {
  const { type, enum: choices, properties, items, minimum = -Infinity, maximum = Infinity } = declaration;
  if (type === undefined) return;
  if (declaration.takesSpelling && (choices ?? ['true', 'false']).includes(String(value))) return;
  const actual = typeOf(value);
  const isOfType =
    typeof type === 'string'
      ? type === actual || (type === 'number' && actual === 'integer')
      : type.includes(actual as OptionType);
  if (!isOfType || (typeof value === 'number' && !(value >= minimum && value <= maximum))) {
    const found = shown ?? (typeof value === 'number' ? String(value) : nameOf(actual));
    throw new TagwireError('bad-request', `${name} must be ${describe(declaration)}, not ${found}.`);
  }
  if (choices?.includes(value as string) === false)
    throw unknownChoice(`a value of ${name}`, value as string, choices);
  if (properties !== undefined) checkOptions(properties, value, name);
  if (items !== undefined && actual === 'array')
    for (const item of value as unknown[]) checkOption(`an entry of ${name}`, items, item);
}

function typeOf(value: unknown): string {
  if (typeof value === 'number')
    return Number.isSafeInteger(value) ? 'integer' : Number.isFinite(value) ? 'number' : 'NaN';
  if (typeof value !== 'object') return typeof value;
  return value === null ? 'null' : Array.isArray(value) ? 'array' : isBytes(value) ? 'bytes' : 'object';
}

function nameOf(type: string): string {
  return /^(null|undefined|bytes)/.test(type) ? type : `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`;
}

function describe({ type, minimum, maximum }: Declaration): string {
  if (type === 'boolean') return 'true or false';
  const kind = type === 'integer' ? 'a whole number' : [type!].flat().map(nameOf).join(' or ');
  if (minimum === undefined) return kind;
  return `${kind} from ${minimum} ${maximum === undefined ? 'up' : `to ${maximum}`}`;
}
