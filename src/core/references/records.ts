import { type Limits, resultTooLarge } from '../limits.js';
import { concatBytes } from '#platform/bytes';

/** The keys of a record, each encoded as CBOR. Key `i` lies from `bounds[2 * i]` to `bounds[2 * i + 1]`. */
export interface RecordKeys {
  readonly bytes: Uint8Array;
  readonly bounds: readonly number[];
}

/** By tag. It is plain data, so it can go to another process. */
export type RecordDefinitions = ReadonlyMap<number, RecordKeys>;

/** The records that are defined at one place in the input (kriszyp/cbor-records). */
export class RecordTable {
  readonly #definitions: Map<number, RecordKeys>;
  /** What each definition within a scope replaced. */
  readonly #replaced: [tag: number, keys: RecordKeys | undefined][] = [];
  #openScopes = 0;

  constructor(readonly known?: RecordDefinitions) {
    this.#definitions = new Map(known);
  }

  get(tag: number): RecordKeys | undefined {
    return this.#definitions.get(tag);
  }

  define(tag: number, keys: RecordKeys): void {
    if (this.#openScopes > 0) this.#replaced.push([tag, this.get(tag)]);
    this.#definitions.set(tag, keys);
  }

  /** Gives the function that takes back whatever is defined until it is called. */
  openScope(): () => void {
    const start = this.#replaced.length;
    this.#openScopes++;
    return () => {
      this.#openScopes--;
      for (const [tag, keys] of this.#replaced.splice(start).reverse()) {
        if (keys === undefined) this.#definitions.delete(tag);
        else this.#definitions.set(tag, keys);
      }
    };
  }

  /** A copy that does not depend on the input's buffer. */
  save({ maxOutputBytes }: Limits): RecordDefinitions {
    let size = 0;
    const copy = ({ bytes, bounds }: RecordKeys): RecordKeys => {
      const keys: Uint8Array[] = [];
      const packed: number[] = [];
      for (let i = 0; i < bounds.length; i += 2) {
        const key = bytes.subarray(bounds[i], bounds[i + 1]);
        if ((size += key.length) > maxOutputBytes) throw resultTooLarge(maxOutputBytes);
        const start = packed.at(-1) ?? 0;
        keys.push(key);
        packed.push(start, start + key.length);
      }
      return { bytes: new Uint8Array(concatBytes(keys)), bounds: packed };
    };
    return new Map(
      [...this.#definitions].map(([tag, keys]) => [tag, this.known?.get(tag) === keys ? keys : copy(keys)]),
    );
  }
}
