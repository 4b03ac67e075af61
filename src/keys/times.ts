import { dateTimeText } from '../core/text/date-time.js';

/** Seconds since 1970, for a message. */
export function timeText(seconds: number): string {
  const isTime = Number.isFinite(seconds);
  return (
    (isTime ? dateTimeText({ seconds: Math.floor(seconds), fraction: undefined }) : undefined) ??
    String(seconds)
  );
}

/** Ends a clause that says when something starts or ceases to be valid. */
export function atOddsWith(now: number): string {
  return `, and the time is ${timeText(now)}`;
}
