// Numbers mostly come in long arrays, which a loop of their own reads with few instructions.
import { Char } from '../../../core/text/constants.js';
import { Kind } from '../../../core/wire/constants.js';
import { Option } from '../../abi.js';
import { putHead } from '../cbor/head.js';
import { countDigits, isBadStart, loadDigits, parseNumber, valueOfDigits } from '../numbers/parse-number.js';
import { integerPower } from '../numbers/powers-of-ten.js';
import { call, has } from '../state.js';
import { startsNumber } from '../text/special-bytes.js';

/** How many commas the last call of `parseNumbers` has passed. */
export let commasPassed = 0;

/**
 * Does what `parseNumber` does for an unsigned integer of up to 15 digits, and gives 0 for anything else.
 * @inline
 */
export function parseShortInteger(start: usize, at: usize): usize {
  const word = loadDigits(start);
  const count = countDigits(word);
  if (isBadStart(word, count)) return 0;
  let end = start + count;
  let more: usize = 0;
  if (count === 8) {
    more = countDigits(loadDigits(end));
    if (more === 8) return 0;
    end += more;
  }
  const next = i32(load<u8>(end));
  if (next === Char.Dot || (next | 0x20) === Char.LowerE) return 0;
  let value = valueOfDigits(word, count);
  if (more !== 0) value = value * integerPower(more) + valueOfDigits(loadDigits(start + 8), more);
  call.out = putHead(at, Kind.Unsigned, value);
  return end;
}

/**
 * Writes the number at `start`, and in an array those that follow it, at `at`. Returns the end of the last one.
 * The end in the output is left in `call.out`.
 */
export function parseNumbers(start: usize, at: usize, isInArray: bool, mayNest: bool): usize {
  let i = start;
  let o = at;
  let commas = 0;
  let followsUnsigned: bool = false;
  while (true) {
    const end = followsUnsigned ? parseShortInteger(i, o) : 0;
    i = end !== 0 ? end : parseNumber(i, o, has(Option.ForceDoubles), mayNest);
    followsUnsigned = load<u8>(o) >> 5 === Kind.Unsigned;
    o = call.out;
    if (load<u8>(i) !== Char.Comma || !isInArray) break;
    let next = i + 1;
    if (load<u8>(next) === Char.Space) next++;
    if (!startsNumber(load<u8>(next))) break;
    i = next;
    commas++;
  }
  commasPassed = commas;
  return i;
}
