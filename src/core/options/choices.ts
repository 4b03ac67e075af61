import { TagwireError } from '../errors.js';
import { excerpt } from '../text/escape.js';

/** A UUID still fits, and a key of 32 bytes in the wrong place does not. */
const MAX_QUOTED_LENGTH = 40;
/** Longer than any name, and short enough that comparing it costs nothing. */
const MAX_COMPARED_LENGTH = 64;
const MAX_LISTED = 50;
const MIN_ABBREVIATION = 3;
const MAX_SLIPS = 3;

export const lettersOf = (name: string): string =>
  name
    .slice(0, MAX_COMPARED_LENGTH)
    .toLowerCase()
    .replace(/[-_./\s]/g, '');

const digitsOf = (name: string): string | undefined => name.match(/\d/g)?.sort().join();

/** A slip adds, drops or changes a letter, or swaps two neighbours. */
export function isWithin(first: string, second: string, slips: number): boolean {
  if (first === second) return true;
  if (slips === 0 || Math.abs(first.length - second.length) > slips) return false;
  let at = 0;
  while (first[at] === second[at]) at++;
  const goesOn = (inFirst: number, inSecond: number): boolean =>
    isWithin(first.slice(at + inFirst), second.slice(at + inSecond), slips - 1);
  const isSwap = first[at] === second[at + 1] && first[at + 1] === second[at];
  return goesOn(1, 1) || goesOn(1, 0) || goesOn(0, 1) || (isSwap && goesOn(2, 2));
}

/** An abbreviation is less than a slip away. It is Infinity unless two thirds of the letters are right. */
function gapBetween(typed: string, meant: string): number {
  if (typed.length >= MIN_ABBREVIATION && meant.startsWith(typed)) return 1 - typed.length / meant.length;
  if (meant.length >= MIN_ABBREVIATION && typed.startsWith(meant)) return typed.length - meant.length;
  // These make another name and no slip, as in bson and base32.
  if (typed[0] !== meant[0] || digitsOf(typed) !== digitsOf(meant)) return Infinity;
  for (let slips = 0; slips <= MAX_SLIPS && 3 * slips <= Math.max(typed.length, meant.length); slips++)
    if (isWithin(typed, meant, slips)) return slips;
  return Infinity;
}

/** The choice that was probably meant, if any is near. `aud` is nearer to `audience` than to `aad`. */
export function nearestChoice(given: string, choices: readonly string[]): string | undefined {
  const typed = lettersOf(given).replace(/^jsonl(ines)?$/, 'ndjson');
  let [nearest, least]: [string | undefined, number] = [undefined, Infinity];
  for (const choice of choices) {
    const gap = gapBetween(typed, lettersOf(choice));
    if (gap < least) [nearest, least] = [choice, gap];
  }
  return nearest;
}

/** The error for a name that is none of `choices`. */
export function unknownChoice(what: string, given: string, choices: readonly string[]): TagwireError {
  const nearest = nearestChoice(given, choices);
  const quoted = excerpt(given.length > MAX_QUOTED_LENGTH ? '…' : given);
  const question = nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
  const listed = choices.slice(0, MAX_LISTED).map((choice) => choice.slice(0, MAX_COMPARED_LENGTH));
  return new TagwireError('bad-request', `${quoted} is not ${what}.${question}`, {
    hint: `The choices are ${listed.join(', ')}${choices.length > MAX_LISTED ? ' and more' : ''}.`,
  });
}
