import { LRUCache } from 'lru-cache';

/** PEM, DER, or base64 of DER. */
export type Encoded = string | Uint8Array;

const MAX_REMEMBERED_BYTES = 2 ** 22;
/** What a short list counts as, since its parsed form is far larger than its bytes. */
const LEAST_BYTES = 2 ** 14;

/** A caller gives the same trust list with each message, and to parse it takes far longer than to verify one. */
export function remembering<Parsed extends object>(
  parse: (given: readonly Encoded[]) => Parsed,
): (given: readonly Encoded[]) => Parsed {
  const cache = new LRUCache<string, { copies: readonly Encoded[]; parsed: Parsed }>({
    maxSize: MAX_REMEMBERED_BYTES,
  });
  return (given) => {
    const size = given.reduce((sum, { length }) => sum + length, 0);
    const key = `${given.length} ${size} ${sampleOf(given[0] ?? '')}`;
    const known = cache.get(key);
    if (known?.copies.every((copy, index) => isSame(copy, given[index]!)) === true) return known.parsed;
    const copies = given.map((each) => (typeof each === 'string' ? each : Buffer.from(each)));
    const parsed = parse(copies);
    cache.set(key, { copies, parsed }, { size: Math.max(size, LEAST_BYTES) });
    return parsed;
  };
}

/** A piece of the last signature, which lies before the last line of PEM. */
function sampleOf(encoded: Encoded): string {
  return String(encoded.slice(-48, -40));
}

function isSame(first: Encoded, second: Encoded): boolean {
  return typeof first === 'string' || typeof second === 'string'
    ? first === second
    : Buffer.compare(first, second) === 0;
}
