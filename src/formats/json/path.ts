import type { Source } from '../../core/buffers/source.js';
import { MAX_PATH_LENGTH, pathOf } from '../../core/notation/path-finder.js';
import { Char } from '../../core/text/constants.js';
import { utf8Text } from '#platform/bytes';

/** An open array with its index, or an open object with the range of its key once that is read. */
type Step = { index: number } | { key: Source | undefined };

/** The end of the string whose quote is at `start`; past the source's end if it is not closed. */
export function stringEnd(source: Source, start: number): number {
  let at = start + 1;
  while (at < source.end && source.at(at) !== Char.Quote) at += source.at(at) === Char.Backslash ? 2 : 1;
  return at + 1;
}

/** The path to `offset` within the value at `start`, which is well-formed up to there. */
export function jsonPathAt(
  source: Source,
  start: number,
  offset: number,
  includesKey: boolean,
): string | undefined {
  const steps: Step[] = [];
  for (let at = start; at < offset || (includesKey && at === offset); at++) {
    const char = source.at(at);
    const step = steps.at(-1);
    if (char === Char.OpenBracket) steps.push({ index: 0 });
    else if (char === Char.OpenBrace) steps.push({ key: undefined });
    else if (char === Char.CloseBracket || char === Char.CloseBrace) steps.pop();
    else if (char === Char.Comma && step !== undefined) {
      if ('index' in step) step.index++;
      else step.key = undefined;
    } else if (char === Char.Quote) {
      const end = stringEnd(source, at);
      if (step !== undefined && 'key' in step && (end <= offset || includesKey))
        step.key ??= source.range(at, end);
      at = end - 1;
    }
  }
  if (steps.some((step) => 'key' in step && (step.key?.length ?? 0) > MAX_PATH_LENGTH)) return undefined;
  return pathOf(namesOf(steps));
}

function* namesOf(steps: readonly Step[]): Generator<string | number> {
  for (const step of steps) {
    if ('index' in step) yield step.index;
    else if (step.key !== undefined) yield (JSON.parse(utf8Text(step.key.buffer())) as string).toWellFormed();
  }
}
