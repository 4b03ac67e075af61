// The options `at`, `open` and `each`, which take one piece from each item of the input.
import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, isUnreadable, type TagwireError } from '../../core/errors.js';
import { resultTooLarge } from '../../core/limits.js';
import { Expansion, type ReferenceContext } from '../../core/references/expansion.js';
import { isReferenceTag } from '../../core/references/tags.js';
import { findErrors } from '../../core/validity/check.js';
import { countItems } from '../../core/wire/item-count.js';
import { describeKind } from '../../core/wire/kinds.js';
import { skipItems } from '../../core/wire/skip.js';
import { createMode, type Mode } from '../mode.js';
import { noMembers, notAnArray, pointerOf } from './errors.js';
import { beneathTags, openString } from './open.js';
import type { Part } from './options.js';
import { PointerWalk } from './pointer-walk.js';

export interface Piece {
  readonly cbor: Source;
  /** How many items it has. */
  readonly count: number;
  /** Whether an offset in it means something to the sender: it does in their CBOR, and in what their text spells. */
  readonly keepsOffsets: boolean;
}

type Place = Omit<Piece, 'count'>;

/** The error with which the checker stops reading CBOR, if there is one. */
export function damageOf(cbor: Source, mode: Mode): TagwireError | undefined {
  const [error] = findErrors(cbor, { ...mode, keepsDuplicates: true }, 0, 1);
  return error !== undefined && (isUnreadable(error) || error.code === 'too-deep') ? error : undefined;
}

/** Takes the piece of one item after another. */
export class PieceReader {
  readonly #walk: PointerWalk;
  #expandedBytes = 0;

  /** `mode` is that of the pieces. `onTag` hears of the tags of the input, outside its strings. */
  constructor(
    readonly input: Place,
    readonly part: Part,
    readonly mode: Mode,
    readonly references: ReferenceContext | undefined,
    onTag?: (tag: number) => void,
  ) {
    this.#walk = new PointerWalk(input.cbor, mode, onTag);
  }

  get isDone(): boolean {
    return this.#walk.position === this.input.cbor.end;
  }

  /** An error's path starts at the item. */
  next(): Piece {
    const { segments, opens, isEach } = this.part;
    let place = this.input;
    let step = 0;
    try {
      for (let walk = this.#walk; ; walk = new PointerWalk(place.cbor, this.mode)) {
        const reached = walk.follow(segments, step);
        ({ step } = reached);
        place = { cbor: reached.item, keepsOffsets: place.keepsOffsets };
        if (step === segments.length) break;
        const content = this.#enter(this.#open(place, false));
        if (content === undefined)
          throw noMembers(
            segments[step]!,
            'a byte string that does not hold one CBOR item',
            place.cbor.start,
          );
        place = content;
      }
      if (opens) place = this.#open(place, true);
      if (!opens && !isEach) return { cbor: place.cbor, keepsOffsets: place.keepsOffsets, count: 1 };
      if (!isEach) return { ...place, count: this.#count(place.cbor) };
      if (opens) place = this.#enter(place) ?? this.#reject(place.cbor, false);
      const elements = new PointerWalk(place.cbor, this.mode).elements();
      if (elements === undefined)
        throw notAnArray(describeKind(beneathTags(place.cbor, this.mode).kind), place.cbor.start);
      return { ...elements, keepsOffsets: place.keepsOffsets };
    } catch (caught) {
      const error = asTagwireError(caught);
      const path = error.path ?? pointerOf(segments.slice(0, step));
      throw amend(error, { path, offset: place.keepsOffsets ? error.offset : undefined });
    }
  }

  #open({ cbor, keepsOffsets }: Place, isLast: boolean): Place {
    const content = openString(cbor, isLast ? this.mode : createMode({ ...this.mode, isSequence: true }));
    return { cbor: content, keepsOffsets: content.bytes === cbor.bytes ? keepsOffsets : isLast };
  }

  /** Pieces are joined into a sequence, where a cut one would run into the next. A single one is checked later. */
  #count(cbor: Source): number {
    if (!this.mode.isSequence) return 1;
    try {
      return countItems(cbor, this.mode.limits);
    } catch (caught) {
      asTagwireError(caught);
      return this.#reject(cbor, true);
    }
  }

  #reject(cbor: Source, isSequence: boolean): never {
    throw amend(damageOf(cbor, createMode({ ...this.mode, isSequence }))!, { path: undefined });
  }

  /** Embedded CBOR with its references expanded, or undefined if it is not one item. */
  #enter(content: Place): Place | undefined {
    const { cbor } = content;
    const { limits, expand } = this.mode;
    const seen = { references: false };
    const end = skipItems(cbor, cbor.start, 1, limits, (tag) => (seen.references ||= isReferenceTag(tag)));
    if (end !== cbor.end) return undefined;
    if (!seen.references || expand === 'never') return content;
    // All expansions together count against the limits.
    const deferPastBytes = (this.references?.deferPastBytes ?? Infinity) - this.#expandedBytes;
    const expansion = new Expansion(cbor, { ...this.mode, isSequence: false }, { deferPastBytes });
    const expanded = withOutput(limits, (output) =>
      Source.of(Uint8Array.from(expansion.writeTo(output).buffer())),
    );
    this.#expandedBytes += expanded.length;
    if (this.#expandedBytes > limits.maxOutputBytes) throw resultTooLarge(limits.maxOutputBytes);
    return { cbor: expanded, keepsOffsets: false };
  }
}
