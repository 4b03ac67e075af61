/** Tagwire's short names for tags of the IANA registry. */
const NAMES = new Map<number, string>([
  [0, 'date-time'],
  [1, 'epoch-time'],
  [2, 'bignum'],
  [3, 'negative-bignum'],
  [4, 'decimal-fraction'],
  [5, 'bigfloat'],
  [16, 'cose-encrypt0'],
  [17, 'cose-mac0'],
  [18, 'cose-sign1'],
  [19, 'cose-countersignature'],
  [21, 'expect-base64url'],
  [22, 'expect-base64'],
  [23, 'expect-base16'],
  [24, 'embedded-cbor'],
  [25, 'string-reference'],
  [28, 'shareable'],
  [29, 'shared-reference'],
  [32, 'uri'],
  [33, 'base64url'],
  [34, 'base64'],
  [35, 'regexp'],
  [36, 'mime'],
  [37, 'uuid'],
  [42, 'cid'],
  [52, 'ipv4'],
  [54, 'ipv6'],
  [61, 'cwt'],
  [63, 'embedded-cbor-seq'],
  [96, 'cose-encrypt'],
  [97, 'cose-mac'],
  [98, 'cose-sign'],
  [100, 'epoch-date'],
  [200, 'envelope'],
  [201, 'leaf'],
  [256, 'string-namespace'],
  [258, 'set'],
  [296, 'shared-namespace'],
  [1004, 'full-date'],
  [55799, 'self-described'],
  [57342, 'record-definitions'],
  [57343, 'inline-record'],
]);

export const TAGS_BY_NAME: ReadonlyMap<string, number> = new Map(
  [...NAMES].map(([tag, name]) => [name, tag]),
);

export function tagName(tag: number | bigint): string | undefined {
  return NAMES.get(Number(tag));
}

/** "200 (envelope)", or the number alone. */
export function describeTag(tag: number | bigint): string {
  const name = tagName(tag);
  return name === undefined ? String(tag) : `${tag} (${name})`;
}
