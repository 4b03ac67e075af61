import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import { copyBytes } from '../output.js';
import { ASSERTS, countSlowStep, decline, MAX_DEPTH, SCRATCH } from '../state.js';
import { isUtf8 } from '../text/utf8.js';
import { argumentAt, headLength } from './head.js';

export const MALFORMED: Kind = -1 as i32;

const UNTIL_BREAK: u32 = 0xffffffff;

/** An open array, map or tag, or the top level. */
@unmanaged
export class Level {
  /** For the scanner's user. */
  note: u64;
  kind: Kind;
  /** Keys and values both count. */
  seen: u32;
  expected: u32;
  isIndefinite: bool;
}

const LEVEL_BYTES: usize = 24;

/**
 * Steps through CBOR as the plain path's `Scanner` does, for the passes that need no loop of their own.
 * Its levels follow it in memory.
 */
@unmanaged
export class Scanner {
  /** For a chunked string, the sum of its chunks' lengths. For a float, its bits. */
  argument: u64;
  position: usize;
  end: usize;
  kind: Kind;
  info: i32;
  offset: usize;
  contentStart: usize;
  /** What holds the current item, and its index there. After an end, `level` holds the item that was closed. */
  parent: Level;
  index: u32;
  /** The innermost open level. */
  level: Level;
  depth: i32;
  maxDepth: i32;

  static at(address: usize, start: usize, end: usize, maxDepth: i32): Scanner {
    // A tuned loop may have read a head that reaches into the padding.
    if (ASSERTS) assert(start <= end + 8 && isInStack(address + SCANNER_BYTES + LEVEL_BYTES));
    countSlowStep();
    const scanner = changetype<Scanner>(address);
    const top = changetype<Level>(address + SCANNER_BYTES);
    top.kind = Kind.Top;
    top.seen = 0;
    top.expected = UNTIL_BREAK;
    top.isIndefinite = false;
    top.note = 0;
    scanner.level = top;
    scanner.position = start;
    scanner.end = end;
    scanner.depth = 0;
    scanner.maxDepth = maxDepth;
    return scanner;
  }

  /** A scanner for bytes within the current item. It is valid until this one steps on. */
  inner(start: usize, end: usize, maxDepth: i32): Scanner {
    return Scanner.at(changetype<usize>(this.level) + LEVEL_BYTES, start, end, maxDepth);
  }

  /** @inline */
  get isDone(): bool {
    return this.depth === 0 && this.position === this.end;
  }

  /** @inline */
  get isKey(): bool {
    return this.parent.kind === Kind.Map && (this.index & 1) === 0;
  }

  /** @inline */
  get isIndefinite(): bool {
    return this.info === Info.Indefinite;
  }

  /**
   * After an end, the level that it closed.
   * @inline
   */
  get closed(): Level {
    return changetype<Level>(changetype<usize>(this.level) + LEVEL_BYTES);
  }

  /** @inline */
  next(): Kind {
    const kind = this.tryNext();
    if (kind === MALFORMED) decline();
    return kind;
  }

  tryNext(): Kind {
    const level = this.level;
    if (level.seen === level.expected) return this.close();
    const offset = this.position;
    if (offset >= this.end) return MALFORMED;
    const initial = i32(load<u8>(offset));
    if (initial === Initial.Break) {
      if (!level.isIndefinite || (level.kind === Kind.Map && (level.seen & 1) === 1)) return MALFORMED;
      this.position++;
      return this.close();
    }
    let kind: Kind = initial >> 5;
    const info = initial & Initial.InfoMask;
    const isIndefinite = info === Info.Indefinite && kind >= Kind.Bytes && kind <= Kind.Map;
    if (info > Info.EightBytes && !isIndefinite) return MALFORMED;
    const argument: u64 = isIndefinite ? 0 : argumentAt(offset, info);
    const contentStart = offset + headLength(info);
    if (contentStart > this.end) return MALFORMED;
    this.offset = offset;
    this.info = info;
    this.argument = argument;
    this.contentStart = this.position = contentStart;
    this.parent = level;
    this.index = level.seen++;

    if (kind === Kind.Simple) {
      if (info === Info.OneByte && argument < u64(Simple.FirstExtended)) return MALFORMED;
      if (info > Info.OneByte) kind = Kind.Float;
    } else if (kind >= Kind.Bytes) {
      if (kind !== Kind.Tag && argument > u64(this.end - contentStart)) return MALFORMED;
      if (kind >= Kind.Array) {
        if (this.depth >= this.maxDepth) return MALFORMED;
        this.open(kind);
      } else if (!isIndefinite) {
        this.position += usize(argument);
      } else if (!this.skipChunks(kind)) {
        return MALFORMED;
      }
    }
    this.kind = kind;
    return kind;
  }

  /** Where the current string's bytes are: in place, unless they have to be joined. */
  payload(): usize {
    if (!this.isIndefinite) return this.contentStart;
    let joined = SCRATCH.start;
    SCRATCH.checkRoom(joined + usize(this.argument));
    for (const chunks = this.chunks(); !chunks.isDone; joined += usize(chunks.argument)) {
      chunks.next();
      copyBytes(joined, chunks.contentStart, usize(chunks.argument));
    }
    return SCRATCH.start;
  }

  /** Whether the current string is UTF-8. A character may not span two chunks. */
  holdsUtf8(): bool {
    if (!this.isIndefinite) return isUtf8(this.contentStart, this.position);
    for (const chunks = this.chunks(); !chunks.isDone;) {
      chunks.next();
      if (!isUtf8(chunks.contentStart, chunks.position)) return false;
    }
    return true;
  }

  chunks(): Scanner {
    return this.inner(this.contentStart, this.position - 1, 0);
  }

  private skipChunks(kind: Kind): bool {
    for (let at = this.position; at < this.end;) {
      const initial = i32(load<u8>(at));
      const info = initial & Initial.InfoMask;
      if (initial === Initial.Break) {
        this.position = at + 1;
        return true;
      }
      if (initial >> 5 !== kind || info > Info.EightBytes) return false;
      const length = argumentAt(at, info);
      if (length > u64(this.end - at)) return false;
      at += headLength(info) + usize(length);
      this.argument += length;
    }
    return false;
  }

  /** @inline */
  private open(kind: Kind): void {
    const level = this.closed;
    if (ASSERTS) assert(isInStack(changetype<usize>(level) + LEVEL_BYTES));
    const count = u32(this.argument);
    level.kind = kind;
    level.seen = 0;
    level.isIndefinite = this.isIndefinite;
    if (this.isIndefinite) level.expected = UNTIL_BREAK;
    else level.expected = kind === Kind.Tag ? 1 : kind === Kind.Map ? 2 * count : count;
    this.level = level;
    this.depth++;
  }

  /** @inline */
  private close(): Kind {
    this.level = changetype<Level>(changetype<usize>(this.level) - LEVEL_BYTES);
    this.depth--;
    this.kind = Kind.End;
    return Kind.End;
  }
}

const SCANNER_BYTES: usize = (offsetof<Scanner>() + 7) & ~7;
/** Any level may be a scanner of its own, for CBOR within a byte string. */
const STACK_BYTES: i32 = (MAX_DEPTH + 4) * i32(SCANNER_BYTES + LEVEL_BYTES);
const MAIN_STACK = memory.data(STACK_BYTES, 8);
const LOOKAHEAD_STACK = memory.data(STACK_BYTES, 8);

/** @inline */
function isInStack(end: usize): bool {
  return end - MAIN_STACK <= usize(STACK_BYTES) || end - LOOKAHEAD_STACK <= usize(STACK_BYTES);
}

export function scan(start: usize, end: usize, maxDepth: i32): Scanner {
  return Scanner.at(MAIN_STACK, start, end, maxDepth);
}

/** A second scanner, for use while the first is under way. */
export function lookAhead(start: usize, end: usize, maxDepth: i32): Scanner {
  return Scanner.at(LOOKAHEAD_STACK, start, end, maxDepth);
}

/** Whether the bytes are well-formed, and with `checksText`, have only valid text. */
export function isWellFormed(
  start: usize,
  end: usize,
  maxDepth: i32,
  isSequence: bool,
  checksText: bool,
): bool {
  const scanner = lookAhead(start, end, maxDepth);
  if (isSequence && scanner.isDone) return true;
  do {
    const kind = scanner.tryNext();
    if (kind === MALFORMED || (checksText && kind === Kind.Text && !scanner.holdsUtf8())) return false;
  } while (isSequence ? !scanner.isDone : scanner.depth > 0);
  return scanner.isDone;
}
