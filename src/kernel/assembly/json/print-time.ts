import { Char } from '../../../core/text/constants.js';
import { Info, Initial } from '../../../core/wire/constants.js';
import { Seen } from '../../abi.js';
import { widenFloat } from '../cbor/float.js';
import { argumentAt, headLength } from '../cbor/head.js';
import { putFloatText } from '../numbers/print-float.js';
import { EIGHT_ZEROS, eightDigits } from '../numbers/print-integer.js';
import { writeByte, writeBytes } from '../output.js';
import { call, SCRATCH } from '../state.js';

const SHORTEST_TAG: u8 = 0xc1;
/** The start of the year 10000. */
const END_OF_TIME: f64 = 253_402_300_800;
const SECONDS_PER_DAY: u64 = 86_400;
/** From 0000-03-01. In years that start with March, a leap day is always the last. */
const DAYS_TO_1970: u32 = 719_468;
const DAYS_IN_400_YEARS: u32 = 146_097;
const DAYS_IN_4_YEARS: u32 = 1461;
/** From March on, each five months have this many days. */
const DAYS_IN_5_MONTHS: u32 = 153;

/** Prints tag 1 as a date and time of RFC 3339, and returns its end. It gives 0 for anything but a time after 1970. */
export function printEpochTime(tag: usize): usize {
  const initial = i32(load<u8>(tag, 1));
  const info = initial & Initial.InfoMask;
  const isFloat = initial >= Initial.Half && initial <= Initial.Double;
  if (load<u8>(tag) !== SHORTEST_TAG || !(isFloat || initial <= Info.EightBytes)) return 0;
  const argument = argumentAt(tag + 1, info);
  const seconds = isFloat ? reinterpret<f64>(widenFloat(argument, info)) : f64(argument);
  if (!(seconds >= 1 && seconds < END_OF_TIME)) return 0;
  call.seen |= Seen.LostTags;
  writeByte(Char.Quote);
  writeWholeSeconds(u64(seconds));
  if (floor(seconds) !== seconds) writeFraction(seconds);
  writeByte(Char.UpperZ);
  writeByte(Char.Quote);
  return tag + 1 + headLength(info);
}

function writeWholeSeconds(seconds: u64): void {
  const days = u32(seconds / SECONDS_PER_DAY);
  const time = u32(seconds - u64(days) * SECONDS_PER_DAY);
  // Counted in quarters of days, centuries and years have one length each.
  const quarters = 4 * (days + DAYS_TO_1970) + 3;
  const ofCentury = (quarters % DAYS_IN_400_YEARS) | 3;
  const dayOfYear = (ofCentury % DAYS_IN_4_YEARS) >> 2;
  const months = (5 * dayOfYear + 2) / DAYS_IN_5_MONTHS;
  const year = 100 * (quarters / DAYS_IN_400_YEARS) + ofCentury / DAYS_IN_4_YEARS + u32(months >= 10);
  const month = ((months + 2) % 12) + 1;
  const day = dayOfYear - (DAYS_IN_5_MONTHS * months + 2) / 5 + 1;
  const date = eightDigits(10_000 * year + 100 * month + day) | EIGHT_ZEROS;
  const clock = eightDigits(10_000 * (time / 3600) + 100 * ((time / 60) % 60) + (time % 60)) | EIGHT_ZEROS;
  store<u32>(call.out, u32(date));
  call.out += 4;
  writeField(Char.Minus, date >> 32);
  writeField(Char.Minus, date >> 48);
  writeField(Char.UpperT, clock >> 16);
  writeField(Char.Colon, clock >> 32);
  writeField(Char.Colon, clock >> 48);
}

/** @inline */
function writeField(separator: i32, twoDigits: u64): void {
  store<u32>(call.out, separator | (u32(twoDigits) << 8));
  call.out += 3;
}

/** The point and the digits after it, as the float has them in JSON. */
function writeFraction(seconds: f64): void {
  const end = putFloatText(SCRATCH.start, reinterpret<u64>(seconds), false);
  let point = end - 1;
  while (load<u8>(point) !== Char.Dot) point--;
  writeBytes(point, end - point);
}
