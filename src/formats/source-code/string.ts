import type { Output } from '../../core/buffers/output.js';
import { badSyntax } from '../../core/errors.js';
import type { CodeCursor } from './cursor.js';

/** A quote, with the prefix of Python, Rust or SQL. A string that has lost its quotes starts with an escape. */
export const STRING_START = /([behx]?)(["'])|(?=\\)/iy;

const NEXT_STRING = /(?:[+\\]\s*)?(?=b?["'])/iy;
const CHARACTERS = /[ !#-&(-[\]-~]+|["']/y;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|([0-3][0-7]{2}|[0-7]{1,2}(?![0-7]))|([abefnrtv\\'"?#])|\r?\n)/y;
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
/** The end of a string that has no quotes. */
const LINE_END = /[\r\n]|$/y;

/** Reads a string, and those that are joined to it. `readContent` stops at the quote, which is '' if there is none. */
export function readStrings(cursor: CodeCursor, readContent: (quote: string, prefix: string) => void): void {
  do {
    const [, prefix = '', quote = ''] = cursor.match(STRING_START)!;
    readContent(quote, prefix.toLowerCase());
    if (!cursor.take(quote)) throw cursor.unexpected('the closing quote');
    cursor.skipSpace();
  } while (cursor.match(NEXT_STRING) !== undefined || cursor.peek(/\\x/y) !== undefined);
}

/** Reads printable ASCII and the escapes of Python, Rust, Go, Ruby and C. */
export function readEscaped(cursor: CodeCursor, quote: string, output: Output): void {
  while (quote === '' ? cursor.peek(LINE_END) === undefined : cursor.text[cursor.index] !== quote) {
    const characters = cursor.match(CHARACTERS);
    if (characters !== undefined) {
      output.ascii(characters[0]);
      continue;
    }
    const escape = cursor.match(ESCAPE);
    if (escape === undefined) {
      if (cursor.text[cursor.index] !== '\\')
        throw cursor.unexpected('printable ASCII, an escape or the closing quote');
      throw badSyntax(
        'This escape stands for no byte. Write a byte as \\x and two hex digits.',
        cursor.offset,
      );
    }
    const [, hex, octal, letter] = escape;
    if (hex !== undefined) output.byte(parseInt(hex, 16));
    else if (octal !== undefined) output.byte(parseInt(octal, 8));
    else if (letter !== undefined) output.byte(CONTROLS[letter] ?? letter.charCodeAt(0));
  }
}
