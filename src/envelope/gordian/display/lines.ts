import { TagwireError } from '../../../core/errors.js';

const MAX_TEXT_LENGTH = 2 ** 26;
const INDENT = '    ';

/** Indented text. Indentation makes it grow faster than its envelope, so it has a limit of its own. */
export class Lines {
  readonly #lines: string[] = [];
  #length = 0;

  add(level: number, text: string): void {
    this.#length += level * INDENT.length + text.length + 1;
    if (this.#length > MAX_TEXT_LENGTH)
      throw new TagwireError('too-large', `The text for the envelope passes ${MAX_TEXT_LENGTH} characters.`);
    this.#lines.push(INDENT.repeat(level) + text);
  }

  toString(): string {
    return this.#lines.join('\n');
  }
}
