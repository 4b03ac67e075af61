import type { Output } from '../../core/buffers/output.js';
import { Char } from '../../core/text/constants.js';

/** Deeper levels are not indented further, so that a small deep input cannot make a huge output. */
export const MAX_INDENTED_DEPTH = 24;

const SPACES = new Uint8Array(2 * MAX_INDENTED_DEPTH).fill(Char.Space);

export function writeIndentation(output: Output, depth: number): void {
  output.append(SPACES, 0, 2 * Math.min(depth, MAX_INDENTED_DEPTH));
}

export function writeLineBreak(output: Output, depth: number): void {
  output.byte(Char.LineFeed);
  writeIndentation(output, depth);
}
