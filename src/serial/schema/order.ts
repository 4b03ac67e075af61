import type { Schema } from './special.js';

// JavaScript moves names such as "2024" to the front of an object, which would change the places of `asArray`.

const ORDER = Symbol('order');

export function orderedMembers(entries: readonly (readonly [string, unknown])[]): Schema {
  return { ...Object.fromEntries(entries), [ORDER]: entries.map(([name]) => name) };
}

export function entriesOf(members: unknown): [string, Schema][] {
  const names = ((members as Schema)[ORDER] ?? Object.keys(members as Schema)) as string[];
  return names.map((name) => [name, (members as Record<string, Schema>)[name]!]);
}
