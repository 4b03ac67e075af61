import type { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import { Char } from '../../core/text/constants.js';
import { Cursor } from './cursor.js';

/** A prefixed literal, a tag or a simple value, chunks, an embedded item, a raw string, an encoding indicator. */
const OWN_TOKEN = /[a-z][a-z\d-]*'|\w*\(|<<|`|(?:[\w.]*\d|NaN|Infinity)?_[0-3i]?\b/iy;
/** A word that JSON lacks is an unquoted key. */
const NON_TEXT_KEY_END = /^(?:[\]}]|[+-]?[\d.].*|true|false|null)$/;
const WORD_OR_CHARACTER = /[\w.+-]+|[^]/y;

/**
 * Whether the text has something that only diagnostic notation has. Single quotes, comments, stray commas
 * and NaN do not count: they are how JSON is mistyped, and 'a' would silently become a byte string.
 */
export function hasOwnSyntax(text: Source): boolean {
  const cursor = new Cursor(text);
  const search = (): boolean => {
    let previous = '';
    for (cursor.skipSpace(); !cursor.isAtEnd; cursor.skipSpace()) {
      // Backticks around the whole text are Markdown, and would make one raw string of it.
      if (previous === '' && cursor.take('`')) return false;
      if (cursor.sees(OWN_TOKEN)) return true;
      const token = cursor.match(WORD_OR_CHARACTER)![0];
      if (token === ':' && NON_TEXT_KEY_END.test(previous)) return true;
      if (token === '"' || token === "'") skipString(cursor, token);
      previous = token;
    }
    return false;
  };
  return undefinedOnError(search) === true;
}

function skipString(cursor: Cursor, quote: string): void {
  while (!cursor.isAtEnd && !cursor.take(quote))
    cursor.position += cursor.text.charCodeAt(cursor.position) === Char.Backslash ? 2 : 1;
}
