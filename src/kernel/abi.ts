// What the kernel and its caller agree on. Both compilers read this file, so it holds only const enums.

/** Why the kernel gave up. */
export const enum Stop {
  /** The input is wrong or rare. The plain path decides. */
  Declined = 0,
  /** It can go on with more memory. */
  OutOfRoom = 1,
}

/** The bits of a call's options. */
export const enum Option {
  Sequence = 1,
  /** Each item has a line of its own. */
  Lines = 2,
  KeepDuplicates = 4,
  Pretty = 8,
  ForceDoubles = 16,
  QuoteBigints = 32,
  BytesAsBase64 = 64,
  BytesAsHex = 128,
  DeclineReferences = 256,
  /** The check covers the content of tags. Its output lists the offsets of those whose rule it does not know. */
  CheckTags = 512,
  /** The check's output lists the offset at which each item of a sequence ends. */
  ListItems = 1024,
  BytesAsText = 2048,
  /** In JSON, each tag that may have a readable form is handed over. */
  HandOverTags = 4096,
  /** Narrow floats and times get their readable forms too. */
  Interpret = 8192,
  /** JSON has the byte strings and links of DAG-JSON. Links are handed over. */
  DagJson = 16384,
  /** Matching writes the input with the replacements that its shapes ask for. It writes nothing if there are none. */
  Rewrite = 32768,
}

/** What a profile asks for, as further bits of the options. */
export const enum ProfileOption {
  SortKeys = 0x10000,
  ShorterKeysFirst = 0x20000,
  MajorTypesFirst = 0x40000,
  KeepFloats = 0x80000,
  DoubleFloats = 0x100000,
  ReduceFloats = 0x200000,
  ShortenBignums = 0x400000,
  NormalizeText = 0x800000,
  ForbidTags = 0x1000000,
  ForbidTagsButLinks = 0x2000000,
  ForbidOddSimpleValues = 0x4000000,
  ForbidHugeNegatives = 0x8000000,
  ForbidOtherKeys = 0x10000000,
  ForbidNonFinite = 0x20000000,
  /** Keys go by their text alone, as in DAG-JSON. Its reserved key "/" is declined. */
  DagJsonKeys = 0x40000000,
}

/** The bits of what a call has seen. The first four are those of a conversion's losses. */
export const enum Seen {
  LostBytes = 1,
  LostTags = 2,
  LostKeys = 4,
  LostValues = 8,
  Losses = 15,
  References = 16,
  Envelopes = 32,
  /** A key that is no string or integer, and that a profile may make equal to another. */
  ChangingKeys = 64,
}

/** How JSON spells byte strings. The values before these are those of `BaseEncoding`. */
export const enum Spelling {
  Text = 4,
  DagJson = 5,
}

/** The 32-bit slots in which a call leaves its results. */
export const enum Result {
  OutputStart = 0,
  Seen = 1,
  /** The deepest nesting that the check met. */
  Depth = 2,
  /** How many objects the plain path would have made, which a limit bounds. */
  Records = 3,
  Count = 4,
}

/** What a tag means to the kernel. The caller fills a table of these from the tag registry. */
export const enum TagRole {
  None = 0,
  PositiveBignum = 1,
  NegativeBignum = 2,
  /** These three are in the order of `BaseEncoding`. */
  ExpectBase64Url = 3,
  ExpectBase64 = 4,
  ExpectBase16 = 5,
  EmbeddedItem = 6,
  EmbeddedSequence = 7,
  Set = 8,
  Link = 9,
  Number = 10,
  Reference = 11,
  Envelope = 12,
  /** It has a content rule that the caller applies. */
  Ruled = 13,
  /** A bit beside the role: `interpret` may print the tag or its content in another way. */
  Readable = 128,
}

/** What the first byte of an item says of it. The first seven are its major type. A shape has a rule for each. */
export const enum Sort {
  Unsigned = 0,
  Negative = 1,
  Bytes = 2,
  Text = 3,
  Array = 4,
  Map = 5,
  Tag = 6,
  OtherSimple = 7,
  False = 8,
  True = 9,
  Null = 10,
  Undefined = 11,
  Half = 12,
  Single = 13,
  Double = 14,
  Count = 15,
}

/** What a rule of a shape does. `shapes/rules.ts` describes each. */
export const enum Test {
  Accept = 0,
  Refuse = 1,
  HandOver = 2,
  Range = 3,
  AsShortestFloat = 4,
  AsDouble = 5,
  Length = 6,
  Characters = 7,
  Literals = 8,
  Repetitions = 9,
  Positions = 10,
  Fields = 11,
  Tag = 12,
  Retag = 13,
  First = 14,
  Only = 15,
}

export const enum Layout {
  /** The room for the shapes of one schema. */
  ShapeTableBytes = 0x40000,
  /** The size of a rule in it, and of each of its parts. */
  RecordBytes = 40,
  /** A larger tag has the role of the last one in the table. */
  TagTableSize = 0x10000,
  /** Bytes after the input and after each area. Loads and stores may reach into them, which saves a test per byte. */
  Slack = 256,
  /** The memory after the input must be at least this many times as large as the input. */
  WorkFactor = 5,
}
