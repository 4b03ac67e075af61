import type { Problem } from '../api.js';
import { byId, counted, element } from '../page/dom.js';
import { namesReadingOption, problemView } from './problem-view.js';
import type { Verdict } from './verdict.js';

export const MAX_ERRORS_SHOWN = 10;

const INVITATIONS: Readonly<Record<string, string>> = {
  verify: 'Verify it',
  decrypt: 'Decrypt it',
  key: 'Get the key',
  gordian: 'Show its digest tree',
};

const headline = byId('headline', HTMLElement);
const summary = byId('summary', HTMLElement);

/** What the page is for, as its markup says. */
export const INTRODUCTION: Verdict = {
  tone: 'neutral',
  headline: headline.textContent,
  summary: summary.textContent,
  errors: [],
};

/** `textOf` gives the text that an error's line and column count in. */
export function showVerdict(verdict: Verdict, textOf?: (error: Problem) => string): void {
  const { tone, errors, nextJob = '' } = verdict;
  byId('verdict', HTMLElement).className = tone;
  headline.textContent = verdict.headline;
  summary.textContent = verdict.summary;
  const hiddenCount = errors.length - MAX_ERRORS_SHOWN;
  byId('problem', HTMLElement).replaceChildren(
    ...errors
      .slice(0, MAX_ERRORS_SHOWN)
      .map((error) => problemView(error, error.line === undefined ? undefined : textOf?.(error))),
    ...(hiddenCount > 0 ? [element('p', '', `And ${counted(hiddenCount, 'more error')}.`)] : []),
  );
  Object.assign(byId('next-job', HTMLButtonElement), {
    hidden: nextJob === '',
    value: nextJob,
    textContent: INVITATIONS[nextJob] ?? '',
  });
  if (errors.some(namesReadingOption)) byId('reading', HTMLDetailsElement).open = true;
}
