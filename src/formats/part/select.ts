import { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, type TagwireError, withoutOffset } from '../../core/errors.js';
import { Expansion } from '../../core/references/expansion.js';
import { REFERENCE_FOUND, stopAtReference } from '../../core/references/tags.js';
import type { Reading } from '../convert.js';
import type { Format } from '../format.js';
import { withHint } from '../hints.js';
import { createMode, type Mode } from '../mode.js';
import { FORMATS } from '../table.js';
import { pointerOf } from './errors.js';
import { readFramed } from './frame.js';
import type { Part } from './options.js';
import { damageOf, type Piece, PieceReader } from './pieces.js';

/** The part of an input, to be used in place of it. */
export interface Selection {
  /** It is not yet checked. */
  readonly cbor: Source;
  /** Binary CBOR, which still has only JSON's types if the input had. */
  readonly from: Format;
  /** Gives an error in `cbor` its offset and path in the input. */
  readonly locate: (error: TagwireError) => TagwireError;
}

type Located = Omit<Selection, 'from'>;

const PLAIN_CBOR: Format = { ...FORMATS.cbor, isPlain: true };

/** Gives `use` the part, which is valid until it returns. */
export function withPart<Result>(
  input: Source,
  reading: Reading,
  part: Part,
  use: (selection: Selection) => Result,
): Result {
  const { from, mode } = reading;
  const wholeMode = createMode({ ...mode, isSequence: part.readsSequence });
  const [read, expanded, joined] = [
    new Output(mode.limits),
    new Output(mode.limits),
    new Output(mode.limits),
  ];
  const inInput = (error: TagwireError): TagwireError => (from.spellsCbor ? error : withoutOffset(error));
  const hinted = (error: TagwireError): TagwireError =>
    part.skip > 0 || part.ignoresTrailing ? error : withHint(error, input, from, wholeMode);

  function select(whole: Source): Located {
    if (part.segments.length === 0 && !part.opens && !part.isEach) return { cbor: whole, locate: inInput };
    try {
      const guard = mode.expand === 'never' ? undefined : stopAtReference;
      return join(
        () =>
          new PieceReader(
            { cbor: whole, keepsOffsets: from.spellsCbor },
            part,
            mode,
            reading.references,
            guard,
          ),
        joined,
      );
    } catch (caught) {
      const damage = caught === REFERENCE_FOUND ? undefined : damageOf(whole, wholeMode);
      if (damage !== undefined) throw hinted(inInput(damage));
      if (caught !== REFERENCE_FOUND) throw caught;
    }
    // A reference points outside the part, or counts what is there.
    const cbor = new Expansion(whole, wholeMode, reading.references).writeTo(expanded);
    joined.position = 0;
    return join(() => new PieceReader({ cbor, keepsOffsets: false }, part, mode, reading.references), joined);
  }

  try {
    let whole: Source;
    try {
      whole = readFramed(part, input, { ...reading, mode: wholeMode }, read);
    } catch (caught) {
      throw hinted(asTagwireError(caught));
    }
    return use({ ...select(whole), from: from.isPlain && !part.opens ? PLAIN_CBOR : FORMATS.cbor });
  } finally {
    for (const output of [read, expanded, joined]) output.release();
  }
}

/** The piece of a single item stays where it is. Those of a sequence are copied into `output`. */
function join(startReading: () => PieceReader, output: Output): Located {
  const reader = startReading();
  const { part, mode } = reader;
  if (!part.readsSequence) {
    const piece = reader.next();
    if (!reader.isDone) throw damageOf(reader.input.cbor, createMode({ ...mode, isSequence: false }))!;
    return { cbor: piece.cbor, locate: (error) => fromPiece(error, piece, part, mode, '', 0, 0) };
  }
  for (let index = 0; !reader.isDone; index++) {
    try {
      const { cbor } = reader.next();
      output.append(cbor.bytes, cbor.start, cbor.end);
    } catch (caught) {
      const error = asTagwireError(caught);
      throw amend(error, { path: `/${index}${error.path ?? ''}` });
    }
  }
  return { cbor: output.source(), locate: locatorOfJoined(startReading) };
}

/** A table of the pieces could be larger than the input, so they are read again. Errors mostly come in order. */
function locatorOfJoined(startReading: () => PieceReader): Located['locate'] {
  let cursor:
    { reader: PieceReader; piece: Piece; index: number; start: number; firstItem: number } | undefined;
  return (error) => {
    const item = Number(/^\/(\d+)/.exec(error.path ?? '')?.[1] ?? NaN);
    const byOffset = Number.isNaN(item);
    const target = byOffset ? error.offset : item;
    if (target === undefined) return error;
    if (cursor === undefined || target < (byOffset ? cursor.start : cursor.firstItem)) {
      const reader = startReading();
      cursor = { reader, piece: reader.next(), index: 0, start: 0, firstItem: 0 };
    }
    const { reader } = cursor;
    while (!reader.isDone) {
      const start: number = cursor.start + cursor.piece.cbor.length;
      const firstItem: number = cursor.firstItem + cursor.piece.count;
      if (target < (byOffset ? start : firstItem)) break;
      cursor = { reader, piece: reader.next(), index: cursor.index + 1, start, firstItem };
    }
    const { piece, index, start, firstItem } = cursor;
    return fromPiece(
      error,
      piece,
      reader.part,
      reader.mode,
      `/${index}`,
      piece.cbor.start - start,
      firstItem,
    );
  };
}

/** `shift` moves an offset to the piece's own bytes, and `firstItem` is the index of its first item in the part. */
function fromPiece(
  error: TagwireError,
  piece: Piece,
  part: Part,
  mode: Mode,
  root: string,
  shift: number,
  firstItem: number,
): TagwireError {
  const isIndexed = part.isEach || piece.count > 1;
  const within = mode.isSequence
    ? error.path?.replace(/^\/(\d+)/, (_, item: string) => (isIndexed ? `/${Number(item) - firstItem}` : ''))
    : error.path;
  return amend(error, {
    offset: piece.keepsOffsets && error.offset !== undefined ? error.offset + shift : undefined,
    path: within === undefined ? undefined : root + pointerOf(part.segments) + within,
  });
}
