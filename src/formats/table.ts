import { annotated } from './annotated/format.js';
import { base64, base64url, hex } from './base/format.js';
import { cbor, cborSeq } from './cbor/format.js';
import { diag } from './diag/format.js';
import type { Format, FormatName } from './format.js';
import { json, ndjson } from './json/format.js';
import { typedJson } from './typed-json/format.js';
import { ur } from './ur/format.js';

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  cbor,
  'cbor-seq': cborSeq,
  json,
  ndjson,
  hex,
  base64,
  base64url,
  diag,
  annotated,
  'typed-json': typedJson,
  ur,
};

export const ALL_FORMATS: readonly Format[] = Object.values(FORMATS);

const SUFFIXES = { '+cbor': cbor, '+cbor-seq': cborSeq, '+json': json };

/** The format that a lower-case media type names. `text/plain` names none: several formats share it. */
export function formatOfMediaType(mediaType: string): Format | undefined {
  if (mediaType === 'text/plain') return undefined;
  return (
    ALL_FORMATS.find(({ mediaTypes }) => mediaTypes.includes(mediaType)) ??
    Object.entries(SUFFIXES).find(([suffix]) => mediaType.endsWith(suffix))?.[1]
  );
}

export function formatOfFileName(fileName: string): Format | undefined {
  const name = fileName.toLowerCase();
  // From the end, so that ".typed.json" comes before ".json".
  return ALL_FORMATS.findLast(({ extensions }) => extensions.some((extension) => name.endsWith(extension)));
}
