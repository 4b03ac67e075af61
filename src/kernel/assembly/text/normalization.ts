// Text whose characters are all inert is in normalization form C. The host judges other text as a whole.
import { isInert, isNormalized } from '../host.js';
import { decline } from '../state.js';

/** The first byte of U+0300. All characters below that are inert. */
const FIRST_COMBINING_LEAD: u8 = 0xcc;
/** The first two planes, which include emoji. */
const KNOWN_CODE_POINTS: u32 = 0x20000;

const enum Verdict {
  Unknown,
  Inert,
  Active,
}

/** What the host has said of each character so far. */
const VERDICTS = memory.data(KNOWN_CODE_POINTS);

/** @inline */
export function checkNormalized(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) {
    const leads = i8x16.bitmask(i8x16.ge_u(v128.load(at), i8x16.splat(i8(FIRST_COMBINING_LEAD))));
    if (leads === 0 || areInert(at, leads, end)) continue;
    if (!isNormalized(start, end)) decline();
    return;
  }
}

/** `leads` has a bit for each character from `start` on that is to be looked up. */
function areInert(start: usize, leads: i32, end: usize): bool {
  for (let left = leads; left !== 0 && start + ctz(left) < end; left &= left - 1) {
    const codePoint = codePointAt(start + ctz(left));
    if (codePoint >= KNOWN_CODE_POINTS) return false;
    if (load<u8>(codePoint, VERDICTS) === Verdict.Unknown)
      store<u8>(codePoint, isInert(codePoint) ? Verdict.Inert : Verdict.Active, VERDICTS);
    if (load<u8>(codePoint, VERDICTS) === Verdict.Active) return false;
  }
  return true;
}

/** @inline */
function codePointAt(at: usize): u32 {
  const lead = u32(load<u8>(at));
  const length = clz(~lead << 24);
  let codePoint = lead & (0x7f >> length);
  for (let index: u32 = 1; index < length; index++)
    codePoint = (codePoint << 6) | (load<u8>(at + index) & 0x3f);
  return codePoint;
}
