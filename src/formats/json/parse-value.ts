import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { tooDeep } from '../../core/limits.js';
import { isBlank, isDigit } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { KeyStack } from '../../core/validity/key-stack.js';
import { Initial, Kind } from '../../core/wire/constants.js';
import { LateHeads } from '../../core/wire/late-heads.js';
import { countStep } from '../../core/work-limits.js';
import type { Mode } from '../mode.js';
import { parseNumber } from './parse-number.js';
import { parseString } from './parse-string.js';
import { refuse, syntaxError } from './syntax-errors.js';
import { utf8Bytes } from '#platform/bytes';

interface OpenContainer {
  readonly isObject: boolean;
  readonly head: number;
  count: number;
}

const WORDS = [
  [utf8Bytes('true'), Initial.True],
  [utf8Bytes('false'), Initial.False],
  [utf8Bytes('null'), Initial.Null],
] as const;

/** Shared, because a value is parsed to its end before the next one starts. */
const keys = new KeyStack();
const heads = new LateHeads();

export function skipBlanks(source: Source, start: number): number {
  let at = start;
  while (isBlank(source.at(at))) at++;
  return at;
}

/** Writes the JSON value at `start` as CBOR, and returns its end. */
export function parseValue(source: Source, start: number, output: Output, mode: Mode): number {
  const open: OpenContainer[] = [];
  let at = start;
  keys.reset();
  heads.reset();
  for (;;) {
    countStep();
    at = skipBlanks(source, at);
    let container = open.at(-1);
    if (container?.isObject) at = parseKey(source, at, output, mode);
    const char = source.at(at);
    if (char === Char.OpenBrace || char === Char.OpenBracket) {
      if (open.length >= mode.limits.maxDepth) throw tooDeep(mode.limits, at);
      container = { isObject: char === Char.OpenBrace, head: heads.open(output), count: 0 };
      open.push(container);
      if (container.isObject) keys.open();
      at = skipBlanks(source, at + 1);
      if (source.at(at) !== closerOf(container)) continue;
    } else {
      at = parseScalar(source, at, output, mode, open.length);
      if (container !== undefined) container.count++;
    }

    while (container !== undefined) {
      at = skipBlanks(source, at);
      if (source.at(at++) === Char.Comma) break;
      close(container, source, at - 1, output);
      open.pop();
      container = open.at(-1);
      if (container !== undefined) container.count++;
    }
    if (container === undefined) break;
  }
  heads.widen(output);
  return at;
}

function closerOf({ isObject }: OpenContainer): Char {
  return isObject ? Char.CloseBrace : Char.CloseBracket;
}

function close(container: OpenContainer, source: Source, at: number, output: Output): void {
  const { isObject, head, count } = container;
  if (source.at(at) !== closerOf(container))
    throw syntaxError(source, at, isObject ? 'a comma or "}"' : 'a comma or "]"');
  if (isObject) keys.close();
  heads.close(output, head, isObject ? Kind.Map : Kind.Array, count);
}

/** Reads a key and its colon, and returns where the value starts. */
function parseKey(source: Source, start: number, output: Output, mode: Mode): number {
  if (source.at(start) !== Char.Quote) throw syntaxError(source, start, 'a key in double quotes');
  const head = output.position;
  const colon = skipBlanks(source, parseString(source, start, output, mode));
  if (keys.add(output.view, head, output.position, start) >= 0 && !mode.keepsDuplicates)
    refuse(mode, 'duplicate-key', 'The key occurs twice in one object.', start);
  if (source.at(colon) !== Char.Colon) throw syntaxError(source, colon, 'a colon');
  return skipBlanks(source, colon + 1);
}

function parseScalar(source: Source, start: number, output: Output, mode: Mode, depth: number): number {
  const char = source.at(start);
  if (char === Char.Quote) return parseString(source, start, output, mode);
  if (isDigit(char) || char === Char.Minus) return parseNumber(source, start, output, mode, depth);
  const found = WORDS.find(([word]) => word.every((letter, index) => source.at(start + index) === letter));
  if (found === undefined) throw syntaxError(source, start, 'a value');
  output.byte(found[1]);
  return start + found[0].length;
}
