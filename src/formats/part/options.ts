import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import type { Format } from '../format.js';
import { utf8Bytes } from '#platform/bytes';

/** Which part of the input is used. They apply in this order. */
export interface PartOptions {
  /** Leaves out this many bytes at the start of the CBOR. Offsets still count from the start. */
  readonly skip?: number;
  /** `ignore` leaves what follows the item, or the last whole item of a sequence, with a warning. Default `reject`. */
  readonly trailing?: 'reject' | 'ignore';
  /** A JSON Pointer to the item to use, spelled as an error's `path`. It steps through tags and embedded CBOR. */
  readonly at?: string;
  /** Uses the CBOR that the item holds, as bytes or as hex or base64 text. */
  readonly open?: boolean;
  /** Uses the elements of the item, which is an array, as a sequence. */
  readonly each?: boolean;
}

/** One step of a pointer, in each of the forms that it is compared in. */
export interface Segment {
  readonly name: string;
  readonly utf8: Uint8Array;
  /** -1 if the name is no index. */
  readonly index: number;
}

/** The same options, checked once. */
export interface Part {
  readonly skip: number;
  readonly ignoresTrailing: boolean;
  readonly segments: readonly Segment[];
  readonly opens: boolean;
  readonly isEach: boolean;
  /** Whether the whole input is a sequence. `Mode.isSequence` says that of the part. */
  readonly readsSequence: boolean;
  /** Whether only the output's format says so. */
  readonly isSequenceImplied: boolean;
}

/** Undefined if the whole input is used. */
export function partOf(
  options: PartOptions & { readonly seq?: boolean },
  from?: Format,
  to?: Format,
): Part | undefined {
  const { skip = 0, trailing, at = '' } = options;
  const opens = String(options.open) === 'true';
  const isEach = String(options.each) === 'true';
  const ignoresTrailing = trailing === 'ignore';
  if (skip === 0 && !ignoresTrailing && at === '' && !opens && !isEach) return undefined;
  if (skip > 0 && from?.spellsCbor === false)
    throw new TagwireError('bad-request', `skip counts bytes of CBOR, which ${from.name} does not spell.`);
  const isSequenceNamed = options.seq === true || from?.isSequence === true;
  const isSequenceImplied = !isSequenceNamed && to?.isSequence === true && !isEach;
  return {
    skip,
    ignoresTrailing,
    segments: parsePointer(at),
    opens,
    isEach,
    readsSequence: isSequenceNamed || isSequenceImplied,
    isSequenceImplied,
  };
}

/** RFC 6901. */
function parsePointer(pointer: string): Segment[] {
  if (/^[^/]|~(?![01])/.test(pointer) || !pointer.isWellFormed()) {
    throw new TagwireError('bad-request', `${excerpt(pointer)} is not a JSON Pointer.`, {
      hint: 'Start each step with a slash, as in at=/items/0. Within a key, write ~0 for ~ and ~1 for /.',
    });
  }
  return pointer
    .split('/')
    .slice(1)
    .map((escaped) => {
      const name = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
      return { name, utf8: utf8Bytes(name), index: /^(0|[1-9]\d{0,14})$/.test(name) ? Number(name) : -1 };
    });
}
