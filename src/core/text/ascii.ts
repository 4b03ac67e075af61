import { Char } from './constants.js';

export function isBlank(char: number): boolean {
  return char === Char.Space || char === Char.LineFeed || char === Char.Return || char === Char.Tab;
}

export function isDigit(char: number): boolean {
  return char >= Char.Zero && char <= Char.Nine;
}

/** The value of a hex digit in either case, or -1. */
export function hexValue(char: number): number {
  if (isDigit(char)) return char - Char.Zero;
  const letter = (char | 0x20) - 0x61;
  return letter >= 0 && letter < 6 ? letter + 10 : -1;
}
