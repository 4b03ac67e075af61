import { type ErrorCode, TagwireError } from '../../core/errors.js';
import { pathOf } from '../../core/notation/path-finder.js';
import { listChoices } from '../schema/rules.js';

/** A value that does not fit. It does not extend Error: a union may discard many, and stack traces are slow. */
export class ValueError {
  /** The path, innermost first. Each container adds its part on the way out. */
  readonly segments: (string | number)[] = [];
  offset: number | undefined = undefined;

  constructor(
    readonly code: ErrorCode,
    /** The whole message, or with `expected` what was found. */
    readonly text: string,
    readonly expected: readonly string[] = [],
  ) {}

  at(offset: number): this {
    this.offset ??= offset;
    return this;
  }

  /** Notes the property or item that the error is about. */
  under(segment: string | number): this {
    this.segments.push(segment);
    return this;
  }

  /** One whose path can grow apart from this one's. */
  copy(expected: readonly string[] = this.expected): ValueError {
    const copy = new ValueError(this.code, this.text, expected);
    copy.segments.push(...this.segments);
    copy.offset = this.offset;
    return copy;
  }

  get message(): string {
    return this.expected.length === 0
      ? this.text
      : `Expected ${listChoices(this.expected)}, but found ${this.text}.`;
  }

  toError(): TagwireError {
    return new TagwireError(this.code, this.message, {
      offset: this.offset,
      path: pathOf(this.segments.toReversed()),
    });
  }
}

export function unexpected(expected: string, found: string, code: ErrorCode = 'schema-mismatch'): ValueError {
  return new ValueError(code, found, [expected]);
}

/** For a `catch` in a container: notes which of its members failed. */
export function within(caught: unknown, segment: string | number): unknown {
  if (caught instanceof ValueError) caught.segments.push(segment);
  return caught;
}

/** For a `catch` at the outermost level. */
export function toPublicError(caught: unknown): unknown {
  return caught instanceof ValueError ? caught.toError() : caught;
}

/** For a `catch` around a trial. Anything else goes on up. */
export function asValueError(caught: unknown): ValueError {
  if (caught instanceof ValueError) return caught;
  throw caught;
}

/** For a `catch` around code that rejects a value by throwing. */
export function toValueError(caught: unknown): ValueError {
  if (caught instanceof ValueError) return caught;
  const code = caught instanceof TagwireError ? caught.code : 'schema-mismatch';
  return new ValueError(code, caught instanceof Error ? caught.message : String(caught));
}

/** Of two failed alternatives, the one that got further. At the same place, both in one. */
export function furthest(first: ValueError | undefined, second: ValueError): ValueError {
  if (first === undefined) return second;
  const lead = (first.offset ?? 0) - (second.offset ?? 0) || first.segments.length - second.segments.length;
  if (lead !== 0) return lead > 0 ? first : second;
  if (
    first.text !== second.text ||
    first.segments.some((segment, index) => segment !== second.segments[index])
  )
    return first;
  return first.copy([...new Set([...first.expected, ...second.expected])].slice(0, 64));
}
