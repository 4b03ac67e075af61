import { extname } from 'node:path';
import type { KeyFormat } from '../keys/formats/export.js';
import type { OptionValues } from '../operations/options/parse.js';

const FORMATS = new Map<string, KeyFormat>([
  ['.pem', 'pem'],
  ['.der', 'der'],
  ['.jwks', 'jwks'],
  ['.cbor', 'cose-key'],
  ['.cose', 'cose-key'],
]);

/** The form of a key that the name of its file asks for, as options. */
export function keyFormatOf(path = ''): OptionValues {
  const format = FORMATS.get(extname(path).toLowerCase());
  return format === undefined ? {} : { format };
}

/** The form in which `keys convert` writes. */
export function keyFormOf(options: object): string {
  return (options as { format?: string }).format ?? 'jwk';
}
