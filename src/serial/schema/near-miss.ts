import { isWithin, lettersOf } from '../../core/options/choices.js';
import { STANDARD_ANNOTATIONS } from './annotations.js';
import { KEYWORDS } from './keywords.js';

/** Words that other vocabularies use, and that only look like a keyword. */
const LOOK_ALIKES = new Set('id schema comment comments $comments definition cost when anchor'.split(' '));

/** A short keyword is one slip away from too many words. */
const CANDIDATES = [...KEYWORDS.keys(), ...STANDARD_ANNOTATIONS].map((keyword) => ({
  keyword,
  spelling: lettersOf(keyword),
  maxSlips: keyword.length < 4 ? 0 : keyword.length < 10 ? 1 : 2,
}));

/** The keyword of which an unknown name is a misspelling, if it is one. */
export function intendedKeyword(name: string): string | undefined {
  if (LOOK_ALIKES.has(name)) return undefined;
  const given = lettersOf(name);
  for (const slips of [0, 1, 2]) {
    const near = CANDIDATES.find(
      ({ spelling, maxSlips }) => slips <= maxSlips && isWithin(given, spelling, slips),
    );
    if (near !== undefined) return near.keyword;
  }
  return undefined;
}
