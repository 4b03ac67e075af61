import type { Known } from './exact-reader.js';

/** A known part is dropped once two containers around it have been read back, since those then stand for it. */
export interface Remembered extends Known {
  readonly covers: number;
}

/** The JSON of one item, with the parts of it that have been read back. Their places count from its start. */
export interface Draft {
  readonly json: Uint8Array;
  readonly known: readonly Remembered[];
}

export function moved(known: readonly Remembered[], distance: number): Remembered[] {
  return known.map((part) => ({ ...part, start: part.start + distance }));
}

export function joined(parts: readonly (Draft | Uint8Array)[]): Draft {
  const drafts = parts.map((part) => ('json' in part ? part : { json: part, known: [] }));
  let length = 0;
  const known = drafts.flatMap((draft) =>
    moved(draft.known, (length += draft.json.length) - draft.json.length),
  );
  return { json: Buffer.concat(drafts.map(({ json }) => json)), known };
}

/** Cuts a draft at these places, which are in order. */
export function split({ json, known }: Draft, places: readonly number[]): Draft[] {
  const parts = known.toSorted((a, b) => a.start - b.start);
  let next = 0;
  return [0, ...places].map((start, index) => {
    const [first, end] = [next, places[index] ?? json.length];
    while (next < parts.length && parts[next]!.start < end) next++;
    return { json: json.subarray(start, end), known: moved(parts.slice(first, next), -start) };
  });
}
