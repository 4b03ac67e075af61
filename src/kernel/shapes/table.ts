// Lays out shapes as the kernel reads them. `assembly/shapes/table.ts` has the same records.
import { countStep } from '../../core/work-limits.js';
import { Layout, Sort, Test } from '../abi.js';
import { ACCEPT, type Bounds, HAND_OVER, type KeyRule, type Language, type Rule } from './rules.js';
import { compareBytes } from '#platform/bytes';

const SHAPE_BYTES = 4 * Sort.Count;
/** A schema may come with a request, so these bound the work. What lies beyond them is handed over. */
const MAX_STEPS = 2 ** 16;
const MAX_NESTING = 32;
const MAX_COUNT = 2 ** 31 - 1;
const NONE = -1;
const NO_BYTES = new Uint8Array(0);

/** An entry in the list of a rule. */
interface Part extends Partial<Bounds> {
  readonly bytes?: Uint8Array;
  readonly written?: Uint8Array | undefined;
  /** The offset of a shape, or of an alternative's rule. */
  readonly target?: number;
  readonly field?: number;
  readonly isCut?: boolean;
}

class TableFull extends Error {}

/** The shapes of a type and of all that it reaches. That of the type itself comes first. */
export class ShapeTable<Type> {
  readonly bytes: Uint8Array;
  /** By the offset of its shape, which is the task of an item that is handed over. */
  readonly types = new Map<number, Type>();

  constructor(root: Type, language: Language<Type>) {
    this.bytes = new TableWriter(language, this.types).write(root);
  }
}

class TableWriter<Type> {
  readonly #bytes = new Uint8Array(Layout.ShapeTableBytes);
  readonly #view = new DataView(this.#bytes.buffer);
  readonly #rules = new Map<Type, (Rule<Type> | undefined)[]>();
  readonly #shapeOffsets = new Map<Type, number>();
  readonly #ruleOffsets = new Map<Rule<Type>, number>();
  #size = 0;
  #steps = 0;

  constructor(
    readonly language: Language<Type>,
    readonly types: Map<number, Type>,
  ) {}

  write(root: Type): Uint8Array {
    this.#shapeOffset(root);
    // The kernel knows this rule by its place.
    this.#ruleOffset(ACCEPT);
    const handOver = this.#ruleOffset(HAND_OVER);
    // The loop also reaches the types that its rules add.
    for (const [shape, type] of this.types) {
      for (let sort = 0; sort < Sort.Count; sort++) {
        let rule = handOver;
        try {
          if (this.#steps < MAX_STEPS) rule = this.#ruleOffset(this.#ruleOf(type, sort, 0));
        } catch (caught) {
          if (!(caught instanceof TableFull)) throw caught;
        }
        this.#putWords(shape + 4 * sort, rule);
      }
    }
    return this.#bytes.slice(0, this.#size);
  }

  #ruleOf(type: Type, sort: Sort, nesting: number): Rule<Type> {
    countStep();
    if (++this.#steps > MAX_STEPS || nesting > MAX_NESTING) return HAND_OVER;
    const rules = this.#rules.get(type) ?? [];
    this.#rules.set(type, rules);
    return (rules[sort] ??= this.language(type, {
      sort,
      ruleOf: (other) => this.#ruleOf(other, sort, nesting + 1),
      affords: (steps) => (this.#steps += steps) <= MAX_STEPS,
    }));
  }

  #shapeOffset(type: Type): number {
    const offset = this.#shapeOffsets.get(type) ?? this.#take(SHAPE_BYTES);
    this.#shapeOffsets.set(type, offset);
    this.types.set(offset, type);
    return offset;
  }

  #ruleOffset(rule: Rule<Type>, nesting = 0): number {
    if (nesting > MAX_NESTING) return this.#ruleOffset(HAND_OVER);
    const known = this.#ruleOffsets.get(rule);
    if (known !== undefined) return known;
    const parts = this.#partsOf(rule, nesting);
    const offset = this.#take(Layout.RecordBytes * (1 + parts.length));
    const others = rule.test === Test.Fields ? rule.others : undefined;
    const [key, value] = others
      ? [this.#shapeOffset(others.key), this.#shapeOffset(others.value)]
      : [NONE, NONE];
    const required = rule.test === Test.Fields ? rule.keys.filter(({ isRequired }) => isRequired) : [];
    if ('min' in rule) {
      this.#view.setFloat64(offset, rule.min, true);
      this.#view.setFloat64(offset + 8, rule.max, true);
    }
    const counts = parts.length | (new Set(required.map(({ field }) => field)).size << 16);
    const first = offset + Layout.RecordBytes;
    this.#putWords(offset + 16, rule.test, counts, key, value, first);
    for (const [index, part] of parts.entries())
      this.#putPart(first + Layout.RecordBytes * index, part, first);
    this.#ruleOffsets.set(rule, offset);
    return offset;
  }

  /** Literals and keys are sorted, for the kernel to search. */
  #partsOf(rule: Rule<Type>, nesting: number): Part[] {
    switch (rule.test) {
      case Test.Literals:
        return this.#counted(rule.items)
          .toSorted(compareBytes)
          .map((bytes) => ({ bytes }));
      case Test.Repetitions:
      case Test.Positions:
        return this.#counted(rule.runs).map(({ type, min, max }) => ({
          target: this.#shapeOffset(type),
          min,
          max,
        }));
      case Test.Fields:
        return this.#counted(rule.keys)
          .toSorted((a, b) => compareBytes(a.key, b.key))
          .map((key) => this.#keyPart(key));
      case Test.Tag:
        return [{ target: this.#shapeOffset(rule.content) }];
      case Test.Retag:
        return [{ bytes: rule.read, written: rule.written, target: this.#shapeOffset(rule.content) }];
      case Test.First:
      case Test.Only:
        return this.#counted(rule.alternatives).map((each) => ({
          target: this.#ruleOffset(each, nesting + 1),
        }));
      default:
        return [];
    }
  }

  #keyPart({ key, writtenKey, value, field, isRequired, isCut }: KeyRule<Type>): Part {
    const target = value === undefined ? NONE : this.#shapeOffset(value);
    const written = writtenKey && compareBytes(key, writtenKey) !== 0 ? writtenKey : undefined;
    return { bytes: key, written, target, field, min: Number(isRequired), isCut };
  }

  #counted<Item>(items: readonly Item[]): readonly Item[] {
    this.#steps += items.length;
    if (this.#size + Layout.RecordBytes * items.length > Layout.ShapeTableBytes) throw new TableFull();
    return items;
  }

  #putPart(offset: number, part: Part, next: number): void {
    const { bytes = NO_BYTES, written, target = NONE, field = 0, min = 0, max = 0, isCut = false } = part;
    const text = [
      this.#putBytes(bytes),
      bytes.length,
      written ? this.#putBytes(written) : NONE,
      written?.length ?? 0,
    ];
    const bounds = [Math.min(min, MAX_COUNT), Math.min(max, MAX_COUNT)];
    this.#putWords(offset, ...text, target, field, ...bounds, Number(isCut), next);
  }

  #putBytes(bytes: Uint8Array): number {
    const offset = this.#take(bytes.length);
    this.#bytes.set(bytes, offset);
    return offset;
  }

  #putWords(offset: number, ...words: number[]): void {
    for (const [index, word] of words.entries()) this.#view.setInt32(offset + 4 * index, word, true);
  }

  #take(size: number): number {
    const offset = this.#size;
    if (offset + size > Layout.ShapeTableBytes) throw new TableFull();
    this.#size = (offset + size + 7) & ~7;
    return offset;
  }
}
