// What stands around the bytes in source code: a declaration, a type or a constructor, and brackets.
import type { Source } from '../../core/buffers/source.js';
import { badSyntax } from '../../core/errors.js';
import { CodeCursor } from './cursor.js';
import { NUMBER } from './list.js';
import { STRING_START } from './string.js';

/** The bytes must start within this many, so that other text is turned down at little cost. */
const MAX_OPENING_LENGTH = 2048;

const DECLARATION = /(?:\$\d+|[a-z_$](?:[\w \t$:.*&<>,()]|\[[\w \t;]*\]){0,200})\s*=(?!=)/iy;
/** `Uint8Array(3) [`, `[3]byte{` and `new byte[3] {`. */
const LENGTH = /(?:\((\d+)\)|\[(\d+|\.\.\.)?\])(?=\s*[[{]|[a-z])(?: \[Uint8Array\])?/iy;
const NAME = /[a-z_](?:[\w.!]|::|<[\w:, ]+>)*:?|[&*@#]/iy;
const OPENER = /<<|[[{(<]/y;
const CLOSERS: Readonly<Record<string, string>> = { '<<': '>>', '[': ']', '{': '}', '(': ')', '<': '>' };

/** Openings that are no run of names and brackets, with their closers from the outside in. A group is a length. */
const SPECIAL_OPENINGS: readonly (readonly [RegExp, Wrapper['content'], ...string[]])[] = [
  [/\{\s*"?type"?:\s*["']Buffer["'],\s*"?data"?:\s*\[/y, 'list', '}', ']'],
  [/\{(?=\s*"0":)/y, 'indexed', '}'],
  [/array\('[Bb]', \[/y, 'list', ')', ']'],
  [/<Buffer\b/y, 'digits', '>'],
  [/ArrayBuffer \{\s*\[Uint8Contents\]: </y, 'digits', '}', '>'],
  [/\{ ?length = (\d+), bytes = 0x/y, 'digits', '}'],
  [/<(?=[\da-f]{2})/iy, 'digits', '>'],
];

/** What may follow the bytes, within brackets or after them. A group is a length. */
const SUFFIX =
  /[;,]|["']hex["']|::bytea\b|dtype=u?int8\b|\.\w+(?:\(\))?|\[?byteLength\]?: (\d+)|(?:[a-z_]+ ){1,4}\w+_len = (\d+)/iy;

export interface Wrapper {
  /** `indexed` is a typed array in JSON, and `digits` are hex whatever the format. */
  readonly content: 'list' | 'indexed' | 'digits' | 'string';
  /** Where the content starts, from the start of the text. */
  readonly index: number;
  readonly closers: readonly string[];
  readonly length: number | undefined;
}

/** Reads up to a string, or to the first number in brackets. Undefined if the text has neither there. */
export function openWrapper(text: Source): Wrapper | undefined {
  const cursor = new CodeCursor(text.range(text.start, Math.min(text.end, text.start + MAX_OPENING_LENGTH)));
  const closers: string[] = [];
  let length: number | undefined;
  let followsOpener = false;
  cursor.skipSpace();
  cursor.match(DECLARATION);
  for (;;) {
    cursor.skipSpace();
    const closer = closers.at(-1);
    const isInCall = closer === undefined || closer === ')';
    for (const [pattern, content, ...more] of isInCall ? SPECIAL_OPENINGS : []) {
      const match = cursor.match(pattern);
      if (match !== undefined)
        return { content, index: cursor.index, closers: [...closers, ...more], length: lengthIn(match) };
    }
    const { index } = cursor;
    if (followsOpener && (cursor.peek(NUMBER) !== undefined || cursor.text.startsWith(closer!, index)))
      return { content: 'list', index, closers, length };
    // Only a call may hold more than the bytes. In other brackets, a name or a list would be data.
    if (!isInCall) return undefined;
    if (cursor.peek(STRING_START) !== undefined) return { content: 'string', index, closers, length };
    followsOpener = false;
    const sized = cursor.match(LENGTH);
    if (sized !== undefined) length = lengthIn(sized);
    if (sized !== undefined || cursor.match(NAME) !== undefined) continue;
    const opener = cursor.match(OPENER);
    if (opener === undefined) return undefined;
    closers.push(CLOSERS[opener[0]]!);
    followsOpener = true;
  }
}

/** Reads the rest of the text, and checks any length that it states against the `count` of bytes. */
export function closeWrapper(
  cursor: CodeCursor,
  { closers, length }: Omit<Wrapper, 'content'>,
  count: number,
): void {
  const checkLength = (stated: number | undefined, offset: number): void => {
    if (stated !== undefined && stated !== count)
      throw badSyntax(`The text gives the length as ${stated}, but has ${count} bytes.`, offset);
  };
  const end = cursor.offset;
  const open = [...closers];
  for (;;) {
    cursor.skipSpace();
    if (open.length === 0 && cursor.isAtEnd) break;
    const { offset } = cursor;
    const closer = open.at(-1);
    if (closer !== undefined && cursor.take(closer)) {
      open.pop();
      continue;
    }
    const suffix = cursor.match(SUFFIX);
    if (suffix === undefined)
      throw cursor.unexpected(closer === undefined ? 'the end of the text' : `"${closer}"`);
    checkLength(lengthIn(suffix), offset);
  }
  checkLength(length, end);
}

function lengthIn([, first, second]: RegExpExecArray): number | undefined {
  const length = Number(first ?? second);
  return Number.isNaN(length) ? undefined : length;
}
