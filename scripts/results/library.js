// What each export of the library gives.
import { Buffer } from 'node:buffer';
import { inspect } from 'node:util';
import { CALLS } from './calls.js';

/** Bytes, elements and errors as short text, and other values as Node prints them. */
function shown(value) {
  if (value instanceof Uint8Array) return `h'${Buffer.from(value).toString('hex')}'`;
  if (value instanceof Error)
    return { error: value.name, code: value.code, offset: value.offset, path: value.path };
  if (typeof value?.withTags === 'function') return `element ${value.toString()}`;
  if (Array.isArray(value)) return value.map(shown);
  if (value instanceof Map) return { Map: [...value].map(shown) };
  if (typeof value === 'string') return value;
  if (typeof value !== 'object' || value?.constructor !== Object)
    return inspect(value, { depth: Infinity, breakLength: Infinity, maxStringLength: Infinity });
  // Later releases may add members to a result. A decoded value, which may not gain any, comes as text.
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, shown(member)]));
}

async function outcomeOf(call) {
  try {
    return shown(await call());
  } catch (error) {
    return shown(error);
  }
}

/** An export that has no call is an error, so that none is released unrecorded. */
export async function libraryResults(modules) {
  const results = {};
  for (const [entry, module] of Object.entries(modules)) {
    const calls = CALLS[entry](module, modules);
    for (const name of Object.keys(module)) {
      if (calls[name] === undefined)
        throw new Error(`scripts/results/calls.js does not call ${name} of ${entry}.`);
      const cases = typeof calls[name] === 'function' ? [['', calls[name]]] : calls[name];
      for (const [input, call] of cases)
        results[`${entry} ${name}${input && `: ${input}`}`] = JSON.parse(
          JSON.stringify(await outcomeOf(call)),
        );
    }
  }
  return results;
}
