import { outline } from '../../core/text/outline.js';
import type { Inspection } from '../api.js';

const MAX_TEXT_LENGTH = 160;
/** The members that are not outlined. Any other object in a report is what some kind of message has to show. */
const SHOWN_ELSEWHERE = ['alternatives', 'tags', 'profiles', 'items', 'error', 'cose', 'gordian'];

/** What the service says of a message that it knows, as plain text. */
export function noteOf(report: Inspection, isVerified = false): string {
  const { recognized, cose, gordian } = report;
  const prefixes = { protected: 'protected', unprotected: 'unprotected', claims: 'claim' };
  const headers = (['protected', 'unprotected', 'claims'] as const).flatMap((part) =>
    Object.entries(cose?.[part] ?? {}).map(
      ([name, value]) => `${prefixes[part]} ${name}: ${abridged(value)}`,
    ),
  );
  const members = Object.entries(report).filter(
    ([name, value]) => typeof value === 'object' && !SHOWN_ELSEWHERE.includes(name),
  );
  return [
    recognized && (!isVerified && (cose || members.length > 0) ? `${recognized}, not verified` : recognized),
    ...headers,
    ...outline(Object.fromEntries(members), abridged),
    gordian && `digest ${gordian.digest}`,
    gordian?.notation,
  ]
    .filter(Boolean)
    .join('\n');
}

/** Someone's text cannot start a line of its own, or turn the direction of one. */
function abridged(text: string): string {
  const start = text.slice(0, MAX_TEXT_LENGTH).replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, '\ufffd');
  return text.length > MAX_TEXT_LENGTH ? `${start}…` : start;
}
