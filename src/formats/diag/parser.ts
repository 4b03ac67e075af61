import type { Output } from '../../core/buffers/output.js';
import { asTagwireError } from '../../core/errors.js';
import { checkRecordCount, tooDeep } from '../../core/limits.js';
import { Info, Initial, Kind, Simple } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import { isSimpleValue, MAX_ARGUMENT } from '../../core/wire/kinds.js';
import { LateHeads } from '../../core/wire/late-heads.js';
import { countStep } from '../../core/work-limits.js';
import type { Mode } from '../mode.js';
import type { Cursor } from './cursor.js';
import { Indicator } from './indicator.js';
import { applyExtension, type Literal } from './literals.js';
import { readNumber } from './read-number.js';
import { readString } from './read-string.js';

const STRING_START = /["'`]|<<|(?:[a-z][a-z\d-]*|[A-Z][A-Z\d-]*)(?:['`]|<<)/y;
const PREFIX = /[a-z][a-z\d-]*/iy;
const TAG_START = /(?:0|[1-9]\d*)(?:_\w*)?\(/y;
const NAMED_SIMPLE = /(false)|(true)|(null)|(undefined)/y;

/** Shared, because a text is parsed to its end before the next one starts. */
const heads = new LateHeads();

/** An open head. The kind of a chunked string is that of its chunks, and so is known only later. */
interface Head {
  readonly number: number;
  kind: Kind;
}

/** Something open that holds items. */
interface Frame {
  readonly closer: string;
  readonly shape: 'list' | 'map' | 'single' | 'chunks';
  readonly onClose: (count: number) => void;
  count: number;
  /** For the chunks of a string, their common head. */
  readonly head?: Head | undefined;
}

/** Parses extended diagnostic notation (draft-ietf-cbor-edn-literals) with a stack of its own. */
export class DiagnosticParser {
  readonly #frames: Frame[] = [];
  #headCount = 0;

  constructor(
    readonly cursor: Cursor,
    readonly output: Output,
    readonly mode: Mode,
  ) {}

  parse(): void {
    heads.reset();
    this.#items();
    heads.widen(this.output);
  }

  #items(): void {
    const { cursor } = this;
    const top: Frame = { closer: '', shape: 'list', onClose: () => undefined, count: 0 };
    for (;;) {
      countStep();
      const frame = this.#frames.at(-1) ?? top;
      let isSeparated = cursor.skipSpace() || frame.count === 0;
      const needsItem =
        frame.shape === 'map' ? frame.count % 2 === 1 : frame.shape !== 'list' && frame.count === 0;
      if (frame.shape === 'map' && needsItem) {
        if (!cursor.take(':')) throw cursor.unexpected('a colon');
      } else if (frame.count > 0 && frame.shape !== 'single' && cursor.take(',')) {
        isSeparated = true;
      }
      cursor.skipSpace();
      if (frame === top && cursor.isAtEnd) return;
      if (frame !== top && !needsItem && cursor.take(frame.closer)) {
        this.#frames.pop();
        frame.onClose(frame.count);
        continue;
      }
      if (!needsItem && frame.shape === 'single') throw cursor.unexpected(`"${frame.closer}"`);
      if (!needsItem && !isSeparated)
        throw cursor.unexpected(frame === top ? 'the end of the item' : `a comma or "${frame.closer}"`);
      if (frame === top && top.count === 1 && !this.mode.isSequence) {
        throw cursor.error('More follows the first item.', cursor.position, 'trailing-bytes');
      }
      frame.count++;
      if (cursor.sees(STRING_START)) this.#stringPiece(undefined);
      else if (frame.shape === 'chunks') throw cursor.unexpected('a string');
      else this.#otherItem();
    }
  }

  #open(closer: string, shape: Frame['shape'], onClose: Frame['onClose'], head?: Head): void {
    // The chunks of a string, and a literal's argument, are no level in CBOR. The checker counts exactly.
    if (this.#frames.length > this.mode.limits.maxDepth + 1) {
      throw tooDeep(this.mode.limits, this.cursor.source.start + this.cursor.position);
    }
    this.#frames.push({ closer, shape, onClose, count: 0, head });
  }

  #openHead(kind: Kind): Head {
    checkRecordCount(++this.#headCount, this.mode.limits);
    return { number: heads.open(this.output), kind };
  }

  #closeHead({ number, kind }: Head, argument: number, info: number): void {
    heads.close(this.output, number, kind, argument, info);
  }

  #otherItem(): void {
    const { cursor } = this;
    const named = cursor.match(NAMED_SIMPLE);
    if (named !== null) writeHead(this.output, Kind.Simple, Simple.False + named.lastIndexOf(named[0]) - 1);
    else if (cursor.take('[')) this.#container(Kind.Array);
    else if (cursor.take('{')) this.#container(Kind.Map);
    else if (cursor.take('(_')) this.#chunks();
    else if (cursor.take('simple(')) this.#simple();
    else this.#numberOrTag();
  }

  #container(kind: Kind): void {
    const indicator = new Indicator(this.cursor);
    const head = this.#openHead(kind);
    this.#open(kind === Kind.Map ? '}' : ']', kind === Kind.Map ? 'map' : 'list', (items) => {
      const count = kind === Kind.Map ? items / 2 : items;
      if (indicator.isIndefinite) this.#endIndefinite(head);
      else this.#closeHead(head, count, indicator.infoFor(count));
    });
  }

  #chunks(): void {
    const head = this.#openHead(Kind.Bytes);
    this.#open(
      ')',
      'chunks',
      () => {
        this.#endIndefinite(head);
      },
      head,
    );
  }

  #endIndefinite(head: Head): void {
    this.#closeHead(head, 0, Info.Indefinite);
    this.output.byte(Initial.Break);
  }

  #simple(): void {
    const { cursor } = this;
    cursor.skipSpace();
    const start = cursor.position;
    const value = readNumber(cursor, this.mode.limits);
    if (typeof value !== 'bigint' || !isSimpleValue(value)) {
      throw cursor.error('A simple value is from 0 to 23, or from 32 to 255.', start);
    }
    cursor.skipSpace();
    if (!cursor.take(')')) throw cursor.unexpected('")"');
    writeHead(this.output, Kind.Simple, value);
  }

  #numberOrTag(): void {
    const { cursor } = this;
    const start = cursor.position;
    const isTag = cursor.sees(TAG_START);
    const value = readNumber(cursor, this.mode.limits);
    if (value === undefined) throw cursor.unexpected('an item');
    const indicator = new Indicator(cursor);
    if (typeof value === 'number') {
      indicator.writeFloat(this.output, value);
    } else if (isTag) {
      if (value > MAX_ARGUMENT)
        throw cursor.error('A tag number is at most 2^64 - 1.', start, 'out-of-range');
      writeHead(this.output, Kind.Tag, value, indicator.infoFor(value));
      cursor.take('(');
      this.#open(')', 'single', () => undefined);
    } else {
      indicator.writeInteger(this.output, value);
    }
  }

  /** Reads pieces joined by `+`. One in `<< >>` opens a frame, and the reading goes on when that closes. */
  #stringPiece(joined: Head | undefined): void {
    const { cursor } = this;
    let head = joined;
    do {
      const start = cursor.position;
      const prefix = cursor.match(PREFIX)?.[0];
      if (cursor.take('<<')) {
        if (prefix === undefined) this.#embedded(head ?? this.#openHead(Kind.Bytes));
        else this.#argument(prefix, start, head);
        return;
      }
      const type = cursor.text[cursor.position] === "'" ? 'bytes' : 'text';
      const value = readString(cursor);
      head = this.#add(
        prefix === undefined ? { type, value } : this.#extend(prefix, start, value, false),
        head,
        start,
      );
    } while (head !== undefined && this.#continues(head));
  }

  #embedded(head: Head): void {
    this.#open('>>', 'list', () => {
      if (this.#continues(head)) this.#stringPiece(head);
    });
  }

  #argument(prefix: string, start: number, joined: Head | undefined): void {
    const { position } = this.output;
    const headCount = this.#headCount;
    this.#open('>>', 'list', (count) => {
      const isOneHead = count === 1 && this.#headCount === headCount + 1;
      const argument = isOneHead ? this.#takeString(position) : undefined;
      if (argument === undefined) throw this.cursor.error('The literal takes one plain string.', start);
      const head = this.#add(this.#extend(prefix, start, argument.content, argument.isBinary), joined, start);
      if (head !== undefined && this.#continues(head)) this.#stringPiece(head);
    });
  }

  /** Takes back the last item, which has no head within it, if it is a definite string. */
  #takeString(position: number): { content: Uint8Array; isBinary: boolean } | undefined {
    const { output } = this;
    const initial = output.bytes[position]!;
    const kind: Kind = initial >> 5;
    if ((kind !== Kind.Bytes && kind !== Kind.Text) || (initial & Initial.InfoMask) === Info.Indefinite)
      return undefined;
    const content = new Uint8Array(output.written().subarray(position + 1));
    heads.discardFrom(output, position);
    this.#headCount--;
    return { content, isBinary: kind === Kind.Bytes };
  }

  #extend(prefix: string, start: number, content: Uint8Array, isBinary: boolean): Literal {
    try {
      return applyExtension(prefix, content, isBinary);
    } catch (caught) {
      throw this.cursor.error(asTagwireError(caught).message, start);
    }
  }

  /** Writes a literal. If it is a string, gives the head that further pieces may join. */
  #add(literal: Literal, joined: Head | undefined, start: number): Head | undefined {
    const isString = literal.type === 'text' || literal.type === 'bytes';
    const mustBeString = joined !== undefined || this.#frames.at(-1)?.shape === 'chunks';
    if (mustBeString && (!isString || literal.tag !== undefined))
      throw this.cursor.error('This is not a string.', start);
    if (joined?.kind === Kind.Bytes && literal.type === 'text')
      throw this.cursor.error('Text cannot be added to bytes.', start);
    if (literal.tag !== undefined) writeHead(this.output, Kind.Tag, literal.tag);
    const head = isString
      ? (joined ?? this.#openHead(literal.type === 'text' ? Kind.Text : Kind.Bytes))
      : undefined;
    if (literal.type === 'integer') new Indicator(this.cursor).writeInteger(this.output, literal.value);
    else if (literal.type === 'float')
      new Indicator(this.cursor).writeFloat(this.output, literal.value, literal.info);
    else this.output.append(literal.value);
    return head;
  }

  /** After a piece: steps over a `+` that another piece follows, or else completes the string. */
  #continues(head: Head): boolean {
    const { cursor } = this;
    const indicator = new Indicator(cursor);
    const end = cursor.position;
    cursor.skipSpace();
    const hasPlus = cursor.take('+');
    cursor.skipSpace();
    if (hasPlus && cursor.sees(STRING_START)) {
      if (indicator.text !== '')
        indicator.refuse('An encoding indicator belongs after the last piece of a string.');
      return true;
    }
    cursor.position = end;
    const frame = this.#frames.at(-1);
    const length = heads.contentLength(this.output, head.number);
    if (frame?.head !== undefined) {
      if (frame.count > 1 && frame.head.kind !== head.kind)
        throw cursor.error('The chunks must be all text or all bytes.');
      frame.head.kind = head.kind;
    }
    if (indicator.isIndefinite && length === 0 && frame?.head === undefined) this.#endIndefinite(head);
    else this.#closeHead(head, length, indicator.infoFor(length));
    return false;
  }
}
