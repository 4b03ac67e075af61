// The kernel's compiler reads this file too, so it holds only const enums.

/** The major types of RFC 8949, with floats told apart from simple values. */
export const enum Kind {
  Unsigned = 0,
  Negative = 1,
  Bytes = 2,
  Text = 3,
  Array = 4,
  Map = 5,
  Tag = 6,
  Simple = 7,
  Float = 8,
  /** Closes an array, a map or a tag. */
  End = 9,
  /** The parent of a top-level item. */
  Top = 10,
}

/** The low five bits of an initial byte. */
export const enum Info {
  OneByte = 24,
  TwoBytes = 25,
  FourBytes = 26,
  EightBytes = 27,
  Indefinite = 31,
}

/** Whole initial bytes, and the mask of their low bits. */
export const enum Initial {
  InfoMask = 0x1f,
  IndefiniteBytes = 0x5f,
  EmptyText = 0x60,
  IndefiniteText = 0x7f,
  IndefiniteArray = 0x9f,
  False = 0xf4,
  True = 0xf5,
  Null = 0xf6,
  Undefined = 0xf7,
  ExtendedSimple = 0xf8,
  Half = 0xf9,
  Single = 0xfa,
  Double = 0xfb,
  Break = 0xff,
}

export const enum Simple {
  False = 20,
  True = 21,
  Null = 22,
  Undefined = 23,
  /** Values 24 to 31 have no encoding. */
  FirstExtended = 32,
}
