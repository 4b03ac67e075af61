// The shapes of the schema in use, as `kernel/shapes/table.ts` has laid them out. They refer to each other by offsets.
import { Info, Initial, Kind } from '../../../core/wire/constants.js';
import { Layout, Sort, Test } from '../../abi.js';
import { headLength } from '../cbor/head.js';
import { compareBytes } from '../cbor/keys.js';

export const SHAPES = memory.data(Layout.ShapeTableBytes + Layout.Slack, 16);
/** In the place of an offset. */
export const NONE: usize = usize.MAX_VALUE;
/** The rule that accepts comes right after the first shape. */
export const ACCEPTING_RULE: usize = (4 * Sort.Count + 7) & ~7;

/** Its parts follow it. */
@unmanaged
export class Rule {
  min: f64;
  max: f64;
  test: Test;
  partCount: u16;
  requiredCount: u16;
  /** The shapes of a map's other pairs. */
  otherKey: usize;
  otherValue: usize;
  /** The key that a map last started with. Like a key's `next`, it is only a guess, and so may outlast a call. */
  firstKey: usize;

  /** @inline */
  partAt(index: usize): Part {
    return changetype<Part>(changetype<usize>(this) + Layout.RecordBytes * (1 + index));
  }

  /** @inline */
  allows(value: f64): bool {
    return value >= this.min && value <= this.max;
  }

  /** The index of the sorted part whose bytes the item has, or -1. No item is the start of another. */
  search(item: usize): i32 {
    let low = 0;
    let high = i32(this.partCount);
    while (low < high) {
      const middle = (low + high) >> 1;
      const order = this.partAt(middle).compare(item);
      if (order === 0) return middle;
      if (order < 0) high = middle;
      else low = middle + 1;
    }
    return -1;
  }
}

@unmanaged
export class Part {
  bytes: usize;
  length: usize;
  written: usize;
  writtenLength: usize;
  /** A shape, or the rule of an alternative. */
  target: usize;
  field: usize;
  min: i32;
  max: i32;
  isCut: i32;
  /** The key that last came after this one. */
  next: usize;

  /** @inline */
  compare(item: usize): i32 {
    return compareBytes(item, SHAPES + this.bytes, this.length);
  }

  /** @inline */
  isAt(item: usize): bool {
    const same = ctz(i8x16.bitmask(i8x16.ne(v128.load(item), v128.load(this.bytes, SHAPES))) | 0x10000);
    return usize(same) >= this.length || (same === 16 && this.compare(item) === 0);
  }
}

/** By its first byte, four times an item's sort; and its length, if that byte tells it. */
const SORTS = memory.data(256);
const LENGTHS = memory.data(256);

export function fillSorts(): void {
  for (let initial = 0; initial <= Initial.Double; initial++) {
    const kind: Kind = initial >> 5;
    const info = initial & Initial.InfoMask;
    let sort: Sort = initial >> 5;
    if (initial >= Initial.Half) sort = Sort.Half + initial - Initial.Half;
    else if (initial >= Initial.False && initial <= Initial.Undefined)
      sort = Sort.False + initial - Initial.False;
    store<u8>(SORTS + initial, 4 * sort);
    if (kind <= Kind.Negative || kind === Kind.Simple) store<u8>(LENGTHS + initial, headLength(info));
    else if (kind <= Kind.Text && info < Info.OneByte) store<u8>(LENGTHS + initial, 1 + info);
  }
}

/** @inline */
export function ruleOf(shape: usize, initial: usize): usize {
  return load<usize>(shape + load<u8>(initial, SORTS), SHAPES);
}

/**
 * Zero if the first byte does not tell it.
 * @inline
 */
export function lengthOf(initial: usize): usize {
  return load<u8>(initial, LENGTHS);
}
