/** Short runs of ASCII as little-endian words. */
export const enum Word {
  Null = 0x6c6c756e,
  True = 0x65757274,
  Fals = 0x736c6166,
  QuoteColon = 0x3a22,
}

/** In ASCII each closing bracket is this many places after its opening one. */
export const TO_CLOSER: i32 = 2;
