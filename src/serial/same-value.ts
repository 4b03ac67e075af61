import { isBuiltIn } from '../core/realms.js';
import { equalBytes } from '#platform/bytes';

/** Whether two values have the same classes and contents throughout. 0 differs from -0, and NaN equals itself. */
export function isSameValue(first: unknown, second: unknown): boolean {
  if (Object.is(first, second)) return true;
  if (!isObject(first) || !isObject(second)) return false;
  if (!areOfOneClass(first, second)) return false;
  if (ArrayBuffer.isView(first)) return equalBytes(bytesOf(first), bytesOf(second as ArrayBufferView));
  if (isBuiltIn(first, 'Map') || isBuiltIn(first, 'Set'))
    return haveSameEntries(first, second as typeof first);
  if (Array.isArray(first) && first.length !== (second as unknown[]).length) return false;
  const names = Object.keys(first);
  return (
    Object.is(primitiveOf(first), primitiveOf(second)) &&
    names.length === Object.keys(second).length &&
    names.every(
      (name) =>
        Object.hasOwn(second, name) && isSameValue(Reflect.get(first, name), Reflect.get(second, name)),
    )
  );
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Between two realms, only the name can tell. */
function areOfOneClass(first: object, second: object): boolean {
  const nameOf = (value: object): unknown => (value.constructor as { name?: string } | undefined)?.name;
  return (
    Object.getPrototypeOf(first) === Object.getPrototypeOf(second) ||
    (first instanceof Object !== second instanceof Object && nameOf(first) === nameOf(second))
  );
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** What a built-in class holds outside its properties. */
function primitiveOf(value: object): unknown {
  if (isBuiltIn(value, 'Date')) return value.getTime();
  return isBuiltIn(value, 'URL') || isBuiltIn(value, 'RegExp') ? value.toString() : undefined;
}

type Collection = ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>;

/** In any order. Where the order is the same, each search ends at once. */
function haveSameEntries(first: Collection, second: Collection): boolean {
  if (first.size !== second.size) return false;
  const unmatched = [...second.entries()].reverse();
  return [...first.entries()].every((entry) => {
    const index = unmatched.findLastIndex((other) => isSameValue(entry, other));
    return index >= 0 && unmatched.splice(index, 1).length === 1;
  });
}
