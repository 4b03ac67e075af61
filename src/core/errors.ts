/** What Tagwire chose for the user, or left out. It changes no result. */
export type WarningKind = 'other-format' | 'ignored-bytes' | 'other-alternative' | 'encoding' | 'rounded';

/** Why input or a request was refused. The codes are stable; the messages are for people. */
export type ErrorCode =
  | 'truncated'
  | 'trailing-bytes'
  | 'malformed'
  | 'syntax'
  | 'empty-body'
  | 'ambiguous-format'
  | 'unknown-format'
  | 'bad-request'
  | 'bad-schema'
  | 'bad-key'
  | 'invalid-utf8'
  | 'duplicate-key'
  | 'invalid-tag'
  | 'key-collision'
  | 'lossy'
  | 'cannot-expand'
  | 'out-of-range'
  | 'tag-mismatch'
  | 'profile-violation'
  | 'schema-mismatch'
  | 'invalid-envelope'
  | 'verification-failed'
  | 'unknown-digest'
  | 'no-such-path'
  | 'too-deep'
  | 'too-complex'
  | 'warning'
  | 'unauthorized'
  | 'not-found'
  | 'method-not-allowed'
  | 'not-acceptable'
  | 'timed-out'
  | 'too-large'
  | 'unsupported-media-type'
  | 'overloaded'
  | 'buffer-too-small'
  | 'wrong-kind'
  | 'internal'
  // A verdict lists its warnings in the form of errors.
  | WarningKind;

/** Where an error is, and what may have caused it. */
export interface ErrorDetails {
  /** The index of the offending item's first byte. */
  readonly offset?: number | undefined;
  /** The line in text input, from 1. */
  readonly line?: number | undefined;
  /** The column in text input, from 1, in Unicode characters. */
  readonly column?: number | undefined;
  /** A JSON Pointer to the item. In a sequence it starts with the item's index. */
  readonly path?: string | undefined;
  /** What to try, when the cause looks like a known mistake. */
  readonly hint?: string | undefined;
}

/** The base of every error that Tagwire raises. */
export class TagwireError extends Error implements ErrorDetails {
  override readonly name: string = 'TagwireError';
  declare readonly code: ErrorCode;
  declare readonly offset: number | undefined;
  declare readonly line: number | undefined;
  declare readonly column: number | undefined;
  declare readonly path: string | undefined;
  declare readonly hint: string | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.offset = details.offset;
    this.line = details.line;
    this.column = details.column;
    this.path = details.path;
    this.hint = details.hint;
  }
}

/** The caller's buffer cannot hold the result. Nothing was written to it. */
export class BufferTooSmallError extends TagwireError {
  override readonly name: string = 'BufferTooSmallError';
  /** The length of the result in bytes. */
  readonly needed: number;

  constructor(needed: number, available: number) {
    super('buffer-too-small', `The result needs ${needed} bytes, but the buffer has room for ${available}.`);
    this.needed = needed;
  }
}

export function detailsOf({ offset, line, column, path, hint }: ErrorDetails): ErrorDetails {
  return { offset, line, column, path, hint };
}

/** A copy of the error with some details replaced. */
export function amend(error: TagwireError, details: ErrorDetails): TagwireError {
  return new TagwireError(error.code, error.message, { ...detailsOf(error), ...details });
}

/** An offset in CBOR that the sender has never seen would mislead. The path still holds. */
export function withoutOffset(error: TagwireError): TagwireError {
  return amend(error, { offset: undefined });
}

export function badSyntax(message: string, offset?: number): TagwireError {
  return new TagwireError('syntax', message, { offset });
}

/** Narrows a caught value. Anything else is a bug, and goes on up. */
export function asTagwireError(caught: unknown): TagwireError {
  if (caught instanceof TagwireError) return caught;
  throw caught;
}

/** The result of `read`, or undefined if it refuses its input. */
export function undefinedOnError<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (caught) {
    asTagwireError(caught);
    return undefined;
  }
}

const UNREADABLE: readonly ErrorCode[] = ['truncated', 'trailing-bytes', 'malformed', 'syntax', 'empty-body'];

/** Whether the input is not well-formed, as opposed to read and then refused. */
export function isUnreadable(error: TagwireError): boolean {
  return UNREADABLE.includes(error.code);
}

export function emptyInput(): TagwireError {
  return new TagwireError('empty-body', 'The input holds no item.');
}
