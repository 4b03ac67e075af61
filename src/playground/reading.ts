import { type Bytes, type Client, decodeText, type Inspected, type Reading } from './api.js';

const SNIFFED_BYTES = 4096;
const JSON_START = /^\s*[[{"\dtfn-]/;

/** The formats that text can be in, likeliest first, each with how it must start. */
const TEXT_FORMATS: Readonly<Record<string, RegExp>> = {
  ur: /^\s*ur:/i,
  hex: /^[\s\da-fx,:]*(#|$)/i,
  json: JSON_START,
  base64: /^[\s\w+/=-]+$/,
  ndjson: JSON_START,
  diag: /^/,
};
const SPELLINGS = ['ur', 'hex', 'base64'];

export interface Guess extends Inspected {
  /** Says so if the text could have been meant otherwise. */
  readonly caveat?: string | undefined;
}

/** The service tells only CBOR, JSON and hex apart, and never guesses. A page can, because it shows its guess. */
export async function guessFormat(
  body: Bytes,
  reading: Reading,
  fileName: string | undefined,
  client: Client,
): Promise<Guess> {
  const start = decodeText(body.subarray(0, SNIFFED_BYTES));
  // The last character may be cut in half.
  const isText = fileName === undefined || !/[^\P{Cc}\t\n\r]|\ufffd(?!$)|^\ufffd/u.test(start);
  if (reading.from !== '' || !isText) return client.inspect(body, reading);
  const failures: Inspected[] = [];
  const candidates = Object.keys(TEXT_FORMATS).filter((from) => TEXT_FORMATS[from]!.test(start));
  // A CBOR text string can be all printable.
  if (fileName !== undefined)
    candidates.splice(/\.(cbor|cose|cwt)$/i.test(fileName) ? 0 : Infinity, 0, 'cbor');
  for (const from of candidates) {
    const tried = await client.inspect(body, { ...reading, from });
    if (tried.report?.wellFormed !== false) return { ...tried, caveat: caveatOn(from, start, failures) };
    failures.push(tried);
  }
  const reach = ({ report }: Inspected): number => report?.error?.offset ?? 0;
  return (
    failures.find(({ from }) => SPELLINGS.includes(from)) ??
    failures
      .filter(({ from }) => from === 'json' || from === 'diag')
      .reduce((best, each) => (reach(each) > reach(best) ? each : best))
  );
}

function caveatOn(from: string, start: string, failures: readonly Inspected[]): string | undefined {
  if (from === 'hex' && /^\s*[1-9]\d*\s*$/.test(start)) return 'It could also be a JSON number.';
  const asJson = failures.find((each) => each.from === 'json')?.report?.error;
  if (from !== 'diag' || asJson?.line === undefined || !/^\s*[[{]/.test(start)) return undefined;
  return `It is not JSON, from line ${asJson.line}, column ${asJson.column!}.`;
}
