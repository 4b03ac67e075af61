import type { Limits } from '../limits.js';
import { type Decimal, decimalOfDouble } from '../notation/decimal.js';
import { dateTimeText, fullDateText, instantAt } from '../text/date-time.js';
import { Kind } from '../wire/constants.js';
import type { Scanner } from '../wire/scanner.js';
import { decimalOf, type Fraction, parseFraction } from './fractions.js';
import { type Readable, type ReadableForm, readableText } from './readable.js';
import { isInteger, MAX_SCANNED_DEPTH, NUMBER, parsedBy } from './rules.js';

/** The keys of an extended time (RFC 9581). An unsigned key must be understood, and any other may be ignored. */
const SECONDS_KEY = 1;
const FRACTION_BASES: ReadonlyMap<number, Fraction['base']> = new Map([
  [4, 10],
  [5, 2],
]);
const SUBSECOND_KEYS = [-3, -6, -9, -12, -15, -18];
const TIMESCALE_KEYS = [-1, -13, 13];
const UTC = 0;

/** Undefined for a NaN or an infinity. */
function secondsOf(item: Scanner): Decimal | undefined {
  if (isInteger(item)) return { mantissa: BigInt(item.integer()), exponent: 0 };
  const value = item.float();
  return typeof value === 'number' && Number.isFinite(value) ? decimalOfDouble(value) : undefined;
}

function readableTime(seconds: Decimal): Readable | undefined {
  return readableText(dateTimeText(instantAt(seconds)));
}

export const asDateTime: ReadableForm = (content) => {
  const seconds = secondsOf(content);
  return seconds && readableTime(seconds);
};

export const asFullDate: ReadableForm = (content) => readableText(fullDateText(Number(content.integer())));

interface ExtendedTime {
  readonly baseTimes: (Decimal | Fraction | undefined)[];
  readonly subseconds: Decimal[];
  hasWholeSeconds: boolean;
  hasUnknownCriticalKey: boolean;
  isUtc: boolean;
}

/** Takes the value whose head has just been read, and says whether it suits its key. */
function addMember(time: ExtendedTime, key: number, value: Scanner): boolean {
  const base = FRACTION_BASES.get(key);
  if (base !== undefined) {
    const fraction = parseFraction(value, base);
    return time.baseTimes.push(fraction) === 1 && fraction !== undefined;
  }
  if (key === SECONDS_KEY) {
    time.hasWholeSeconds = isInteger(value);
    return NUMBER.accepts(value) && time.baseTimes.push(secondsOf(value)) === 1;
  }
  if (SUBSECOND_KEYS.includes(key))
    return (
      value.kind === Kind.Unsigned &&
      time.subseconds.push({ mantissa: BigInt(value.integer()), exponent: key }) === 1
    );
  if (TIMESCALE_KEYS.includes(key)) time.isUtc &&= value.kind === Kind.Unsigned && value.argument === UTC;
  else time.hasUnknownCriticalKey ||= key >= 0;
  return true;
}

function parseExtendedTime(item: Scanner): ExtendedTime | undefined {
  if (item.kind !== Kind.Map) return undefined;
  const time: ExtendedTime = {
    baseTimes: [],
    subseconds: [],
    hasWholeSeconds: false,
    hasUnknownCriticalKey: false,
    isUtc: true,
  };
  for (let kind = item.next(); kind !== Kind.End; kind = item.next()) {
    if (!isInteger(item) && kind !== Kind.Text) return undefined;
    const key = kind === Kind.Text ? undefined : Number(item.integer());
    item.next();
    if (key !== undefined && !addMember(time, key, item)) return undefined;
    while (item.depth > 1) item.next();
  }
  // A key that is registered later can be a base time.
  const hasBaseTime = time.baseTimes.length > 0 || time.hasUnknownCriticalKey;
  return hasBaseTime && (time.subseconds.length === 0 || time.hasWholeSeconds) ? time : undefined;
}

function readableExtendedTime(time: ExtendedTime, limits: Limits): Readable | undefined {
  const [[baseTime], [subseconds]] = [time.baseTimes, time.subseconds];
  if (baseTime === undefined || !time.isUtc || time.hasUnknownCriticalKey) return undefined;
  if ('base' in baseTime) return readableTime(decimalOf(baseTime, limits));
  if (subseconds === undefined) return readableTime(baseTime);
  const { mantissa, exponent } = subseconds;
  return readableTime({ mantissa: baseTime.mantissa * 10n ** BigInt(-exponent) + mantissa, exponent });
}

export const EXTENDED_TIME = parsedBy(
  {
    expects: 'a map of RFC 9581 with one base time, and at most one fraction beside whole seconds',
    maxDepth: MAX_SCANNED_DEPTH,
  },
  parseExtendedTime,
  readableExtendedTime,
);
