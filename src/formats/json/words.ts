/** Short runs of ASCII as little-endian words. */
export const enum Word {
  Null = 0x6c6c756e,
  True = 0x65757274,
  Fals = 0x736c6166,
  Spaces = 0x20202020,
  QuoteColon = 0x3a22,
  EmptyArray = 0x5d5b,
  EmptyObject = 0x7d7b,
}
