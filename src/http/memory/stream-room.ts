// A stream can be refused at its start. After that it waits for room, and is never cut for another request's sake.
import { type ByteBudget, noRoom } from './budget.js';

/** Even a stream that waits holds a chunk or two, so their number is bounded too. */
const BYTES_PER_STREAM = 2 ** 17;
/** An item is long once this much of it has arrived. */
const LONG_ITEM_BYTES = 2 ** 16;
/** A chunk is counted with room for its output. */
const BYTES_PER_CHUNK_BYTE = 8;

/** What the streams of a worker share. */
export class StreamRoom {
  count = 0;
  /**
   * The streams that may pass the limits. Without the first, streams with half an item each could wait for each other for
   * ever. Without the second, they would hold up all streams of short items.
   */
  readonly overdrawn: Partial<Record<'long' | 'short', StreamShare | undefined>> = {};

  constructor(readonly budget: ByteBudget) {}

  /** The caller must release the share. */
  admit(): StreamShare {
    const { maxStreamBytes, held, maxBytes } = this.budget;
    if (this.count * BYTES_PER_STREAM >= maxStreamBytes || held > maxBytes) throw noRoom();
    this.count++;
    return new StreamShare(this);
  }

  fits(bytes: number): boolean {
    const { held, bodies, streams, maxBytes, maxBodyBytes, maxStreamBytes } = this.budget;
    return bytes <= Math.min(maxBytes - held, maxStreamBytes - streams, maxBodyBytes - bodies - streams);
  }
}

/** What one stream holds: its decoder, the start of an item, and for a time a chunk or its output. */
export class StreamShare {
  #bytes = 0;
  #decoderBytes = 0;
  #pendingBytes = 0;

  constructor(readonly room: StreamRoom) {}

  /** It comes before the first chunk, and so may still throw. */
  reserveDecoder(bytes: number): void {
    const { streams, maxStreamBytes } = this.room.budget;
    const counted = Math.min(bytes, maxStreamBytes / 2);
    if (streams + counted > maxStreamBytes) throw noRoom();
    this.#decoderBytes = counted;
    this.#hold(0);
  }

  /** Gives false if the stream has to wait for a release, and then ask again. */
  tryToTake(chunkBytes: number): boolean {
    const bytes = BYTES_PER_CHUNK_BYTE * chunkBytes;
    const kind = this.#pendingBytes > LONG_ITEM_BYTES ? 'long' : 'short';
    if (!this.room.fits(bytes) && (this.room.overdrawn[kind] ??= this) !== this) return false;
    this.#hold(bytes);
    return true;
  }

  /** While it is being sent. */
  holdOutput(bytes: number): void {
    this.#hold(bytes);
  }

  /** After a chunk, only the start of the next item is left. */
  keep(pendingBytes: number): void {
    const { overdrawn, budget } = this.room;
    if (overdrawn.short === this) overdrawn.short = undefined;
    if (overdrawn.long === this && pendingBytes < this.#pendingBytes) overdrawn.long = undefined;
    this.#pendingBytes = pendingBytes;
    this.#hold(0);
    budget.noteRelease();
  }

  release(): void {
    this.room.count--;
    this.#decoderBytes = 0;
    this.keep(0);
  }

  #hold(more: number): void {
    const bytes = this.#decoderBytes + this.#pendingBytes + more;
    this.room.budget.streams += bytes - this.#bytes;
    this.#bytes = bytes;
  }
}
