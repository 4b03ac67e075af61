export const enum Char {
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Hash = 0x23,
  Dollar = 0x24,
  Apostrophe = 0x27,
  OpenParen = 0x28,
  CloseParen = 0x29,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Equals = 0x3d,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  LowerE = 0x65,
  LowerF = 0x66,
  LowerN = 0x6e,
  LowerT = 0x74,
  LowerU = 0x75,
  LowerX = 0x78,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
  Delete = 0x7f,
  /** What reading past the end of the input gives. */
  None = -1,
}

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
