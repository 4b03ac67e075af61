/**
 * The tags that plain values and typed serializers act on. The registry takes their numbers from here, so that a
 * bundle of those need not hold it. Other code uses the registry's `Tag`.
 */
export const enum TagNumber {
  DateTime = 0,
  EpochTime = 1,
  PositiveBignum = 2,
  NegativeBignum = 3,
  StringReference = 25,
  Shareable = 28,
  SharedReference = 29,
  Uri = 32,
  Uuid = 37,
  Cid = 42,
  StringNamespace = 256,
  Set = 258,
  Map = 259,
  SharedNamespace = 296,
  SelfDescribed = 55799,
  RecordDefinitions = 57342,
  InlineRecord = 57343,
  FirstRecord = 57344,
  LastRecord = 57599,
}
