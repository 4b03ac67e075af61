// The kernel's compiler reads this file too, so it holds only const enums.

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
  LessThan = 0x3c,
  Equals = 0x3d,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  Underscore = 0x5f,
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

/** How bytes are spelled as text (RFC 4648). Only `base64` is padded. */
export const enum BaseEncoding {
  Base64Url = 0,
  Base64 = 1,
  UpperHex = 2,
  LowerHex = 3,
}
