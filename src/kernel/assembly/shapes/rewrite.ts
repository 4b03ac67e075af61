// The output is the input with some spans replaced. What lies between them is copied only when the next one comes.
import { Option } from '../../abi.js';
import { writeBytes } from '../output.js';
import { call, has, OUTPUT } from '../state.js';

/** The end of the input that the output stands for so far. */
let covered: usize = 0;

export function startRewriting(start: usize): void {
  covered = start;
}

/** What is written next takes the place of the input from `start` to `end`. */
export function replace(start: usize, end: usize): void {
  if (!has(Option.Rewrite)) return;
  writeBytes(covered, start - covered);
  covered = end;
}

/** The input up to `end` has been replaced too. */
export function resumeAt(end: usize): void {
  if (has(Option.Rewrite)) covered = end;
}

/** @inline */
export function checkpoint(): u64 {
  return (u64(covered) << 32) | call.out;
}

/** @inline */
export function rollBack(to: u64): void {
  covered = usize(to >> 32);
  call.out = usize(to);
}

export function finishRewriting(start: usize): void {
  if (covered !== start || call.out !== OUTPUT.start) replace(call.inputEnd, call.inputEnd);
}
