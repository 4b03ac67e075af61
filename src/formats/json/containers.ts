import { withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { keyName } from '../../core/notation/path.js';
import { Char } from '../../core/text/constants.js';
import { createMode, type Mode } from '../mode.js';
import type { ContainerSyntax, OpenContainer } from '../streaming.js';
import { JsonFramer } from './framers.js';
import { skipBlanks } from './parse-value.js';
import { syntaxError } from './syntax-errors.js';
import { jsonToCbor } from './to-cbor.js';

/** How a number, true, false and null start. */
const SCALAR_START = /[-\dtfn]/;

/** It turns each comma that it has passed into a space. The elements are then a sequence, in their old places. */
export class JsonContainers extends JsonFramer implements ContainerSyntax {
  readonly #mode: Mode;
  #hasPassedComma = false;

  constructor(mode: Mode) {
    super();
    this.#mode = createMode({ ...mode, isSequence: false });
  }

  open(input: Source): OpenContainer | string | undefined {
    const char = this.#peek(input);
    if (char === Char.None) return undefined;
    if (char === Char.Quote) return 'a text string';
    if (SCALAR_START.test(String.fromCharCode(char))) return 'neither an array nor a map';
    if (char !== Char.OpenBrace && char !== Char.OpenBracket)
      throw syntaxError(input, this.position, 'a value');
    this.position++;
    return { isMap: char === Char.OpenBrace, size: Infinity, count: 0 };
  }

  hasNext(input: Source, container: OpenContainer): boolean | undefined {
    let char = this.#peek(input);
    if (char === Char.None) return undefined;
    if (!this.#hasPassedComma) {
      const closer = container.isMap ? Char.CloseBrace : Char.CloseBracket;
      if (char === closer) {
        this.position++;
        return false;
      }
      if (container.count > 0) {
        if (char !== Char.Comma)
          throw syntaxError(input, this.position, `"," or "${String.fromCharCode(closer)}"`);
        this.#hasPassedComma = true;
        input.bytes[this.position] = Char.Space;
        char = this.#peek(input);
        if (char === Char.None) return undefined;
      }
    }
    if (container.isMap ? char !== Char.Quote : isSeparator(char))
      throw syntaxError(input, this.position, container.isMap ? 'a key in double quotes' : 'a value');
    this.#hasPassedComma = false;
    container.count++;
    return true;
  }

  passItem(input: Source): boolean {
    return this.advance(input);
  }

  passColon(input: Source): boolean {
    const char = this.#peek(input);
    if (char === Char.None) return false;
    if (char !== Char.Colon) throw syntaxError(input, this.position, '":"');
    this.position++;
    return true;
  }

  nameOf(key: Source): string | undefined {
    return withOutput(this.#mode.limits, (cbor) => {
      jsonToCbor(key, cbor, this.#mode);
      return keyName(cbor.source(), 0, this.#mode.limits);
    });
  }

  check(item: Source): void {
    withOutput(this.#mode.limits, (cbor) => {
      jsonToCbor(item, cbor, this.#mode);
    });
  }

  expectEnd(input: Source): void {
    if (this.#peek(input) !== Char.None)
      throw new TagwireError('trailing-bytes', 'More text follows the first value.', {
        offset: this.position,
      });
  }

  #peek(input: Source): number {
    this.position = skipBlanks(input, this.position);
    return input.at(this.position);
  }
}

function isSeparator(char: number): boolean {
  return char === Char.Comma || char === Char.CloseBracket || char === Char.CloseBrace;
}
