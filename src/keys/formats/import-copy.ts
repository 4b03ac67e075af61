import { copyKeys, type Key } from '../key.js';
import { importKey as importSharedKey, importKeys as importSharedKeys, type KeyInput } from './import.js';

// Imported keys are cached, so the library's callers get copies, which they cannot change for anyone else.

/** Imports a key or a set of them. */
export function importKeys(input: KeyInput): readonly Key[] {
  return copyKeys(importSharedKeys(input));
}

/** Imports exactly one key. */
export function importKey(input: KeyInput): Key {
  return copyKeys([importSharedKey(input)])[0]!;
}
