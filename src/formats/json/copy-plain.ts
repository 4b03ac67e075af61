import { wordBefore } from '../../core/text/utf8.js';
import * as words from './special-bytes.js';

// V8 looks an import up at every call, but folds a local constant.
const { plainBytes, specialBytes } = words;

/** Copies up to the first special byte or `end`, and returns how many bytes that is. It may overshoot by eight. */
export function copyPlain(from: DataView, start: number, end: number, to: DataView, at: number): number {
  const shift = (at - start) | 0;
  const lastPair = (end - 8) | 0;
  let i = start | 0;
  for (; i <= lastPair; i = (i + 8) | 0) {
    const first = from.getInt32(i, true);
    const second = from.getInt32((i + 4) | 0, true);
    to.setInt32((i + shift) | 0, first, true);
    to.setInt32((i + shift + 4) | 0, second, true);
    const firstFlags = specialBytes(first);
    const secondFlags = specialBytes(second);
    if ((firstFlags | secondFlags) !== 0) {
      return (i - start + (firstFlags === 0 ? 4 + plainBytes(secondFlags) : plainBytes(firstFlags))) | 0;
    }
  }
  for (; ; i = (i + 4) | 0) {
    // The zeros that fill a last word are flagged, so this stops at the end.
    const word = wordBefore(from, i, end);
    to.setInt32((i + shift) | 0, word, true);
    const flags = specialBytes(word);
    if (flags !== 0) return (i - start + plainBytes(flags)) | 0;
  }
}
