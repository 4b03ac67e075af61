import type { Decimal } from '../notation/decimal.js';

const FULL_DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const DATE_TIME =
  /^(.{10})T([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(\.\d+)?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d))$/;
const SECONDS_PER_DAY = 86_400;

/** RFC 3339 has the years 0000 to 9999. */
const FIRST_SECOND = -62_167_219_200;
const LAST_SECOND = 253_402_300_799;

export interface Instant {
  /** Whole seconds since 1970-01-01T00:00Z. */
  readonly seconds: number;
  /** The digits after the decimal point, if there is one. */
  readonly fraction: string | undefined;
}

/** Seconds since 1970 at the start of an RFC 3339 `full-date`, or undefined if there is no such day. */
export function parseFullDate(text: string): number | undefined {
  const match = FULL_DATE.exec(text);
  if (match === null) return undefined;
  const month = Number(match[2]) - 1;
  const date = new Date(0);
  date.setUTCFullYear(Number(match[1]), month, Number(match[3]));
  return date.getUTCMonth() === month ? date.getTime() / 1000 : undefined;
}

/** An RFC 3339 `date-time` with the upper-case `T` and `Z` that RFC 4287 asks for. */
export function parseDateTime(text: string): Instant | undefined {
  const match = DATE_TIME.exec(text);
  const day = match === null ? undefined : parseFullDate(match[1]!);
  if (match === null || day === undefined) return undefined;
  const [, , hour, minute, second, fraction, sign, zoneHour = '0', zoneMinute = '0'] = match;
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHour) * 3600 + Number(zoneMinute) * 60);
  const seconds = day + Number(hour) * 3600 + Number(minute) * 60 + Number(second) - zone;
  // A leap second can only end a day of UTC.
  if (second === '60' && seconds % SECONDS_PER_DAY !== 0) return undefined;
  return { seconds, fraction: fraction?.slice(1) };
}

/** The instant that is so many seconds after 1970, with every digit. Before 1970 too, the fraction counts forward. */
export function instantAt({ mantissa, exponent }: Decimal): Instant {
  const unit = 10n ** BigInt(Math.abs(exponent));
  if (exponent >= 0) return { seconds: Number(mantissa * unit), fraction: undefined };
  const rest = ((mantissa % unit) + unit) % unit;
  return { seconds: Number((mantissa - rest) / unit), fraction: String(rest).padStart(-exponent, '0') };
}

/** The nearest millisecond to an instant or to seconds since 1970, if a `Date` holds it. */
export function nearestDate(time: Instant | number): Date | undefined {
  const [seconds, fraction] =
    typeof time === 'number'
      ? [Math.trunc(time), time % 1]
      : [time.seconds, Number(`0.${time.fraction ?? ''}`)];
  // Far from 1970, the product of their sum would round to the wrong millisecond.
  const date = new Date(1000 * seconds + Math.round(1000 * fraction));
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** An RFC 3339 `date-time` in UTC, or undefined for a year that it cannot express. */
export function dateTimeText({ seconds, fraction }: Instant): string | undefined {
  if (seconds < FIRST_SECOND || seconds > LAST_SECOND) return undefined;
  return new Date(1000 * seconds).toISOString().replace('.000', fraction === undefined ? '' : `.${fraction}`);
}

/** The same for the `full-date` that is so many days after 1970-01-01. */
export function fullDateText(days: number): string | undefined {
  return dateTimeText({ seconds: days * SECONDS_PER_DAY, fraction: undefined })?.split('T')[0];
}
