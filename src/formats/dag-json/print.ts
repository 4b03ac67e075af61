import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError, withoutOffset } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { floatText } from '../../core/notation/float-text.js';
import { withPath } from '../../core/notation/path.js';
import { PROFILES } from '../../core/profiles/table.js';
import { writeEncoded } from '../../core/text/base-encoding.js';
import { BaseEncoding, Char } from '../../core/text/constants.js';
import { Kind } from '../../core/wire/constants.js';
import { simpleName } from '../../core/wire/kinds.js';
import { Scanner } from '../../core/wire/scanner.js';
import { writeInProfile } from '../cbor/profile.js';
import { writeEscaped } from '../json/escape.js';
import { Loss } from '../loss.js';
import type { Mode } from '../mode.js';
import { cidText } from './cid.js';
import { reservedForm } from './reserved.js';
import { compareBytes } from '#platform/bytes';

/** Where a map's keys are, in the order of DAG-JSON, and where the map ends. */
interface SortedMap {
  readonly keys: readonly number[];
  readonly end: number;
}

interface OpenContainer {
  /** Undefined for an array. */
  readonly map: SortedMap | undefined;
  readonly count: number;
  index: number;
}

/** Prints checked CBOR, with `terminator` after each item of a sequence. */
export function printDagJson(cbor: Source, output: Output, mode: Mode, terminator: Char): number {
  const { limits, isSequence } = mode;
  withOutput(limits, (scratch) => {
    writeInProfile(cbor, scratch, mode, PROFILES['dag-cbor']);
    const dagCbor = scratch.source();
    const printer = new DagJsonPrinter(dagCbor, limits, output);
    try {
      while (!printer.isDone) {
        printer.printItem();
        if (isSequence) output.byte(terminator);
      }
    } catch (caught) {
      throw withoutOffset(withPath(asTagwireError(caught), dagCbor, limits, isSequence));
    }
  });
  return Loss.None;
}

/** Reads the content of the tag that the scanner is on. */
export function printLink(tag: Scanner, output: Output): void {
  const { offset } = tag;
  tag.next();
  const cid = cidText(tag.payload().subarray(1));
  if (cid === undefined) throw new TagwireError('invalid-tag', 'Tag 42 does not enclose a CID.', { offset });
  output.ascii(`{"/":"${cid}"}`);
}

/** The maps that are not empty, by their offsets. DAG-CBOR puts shorter keys first, and DAG-JSON goes by bytes alone. */
function sortMaps(dagCbor: Source, limits: Limits): Map<number, SortedMap> {
  const maps = new Map<number, SortedMap>();
  const open: { offset: number; name: Uint8Array }[][] = [];
  for (const item = new Scanner(dagCbor, limits); !item.isDone;) {
    const kind = item.next();
    if (kind === Kind.Map) {
      open.push([]);
    } else if (kind === Kind.Text && item.isKey) {
      open.at(-1)!.push({ offset: item.offset, name: item.payload() });
    } else if (kind === Kind.End && item.closed === Kind.Map) {
      const keys = open.pop()!.sort((a, b) => compareBytes(a.name, b.name));
      if (keys.length > 0)
        maps.set(item.offset, { keys: keys.map(({ offset }) => offset), end: item.position });
    }
  }
  return maps;
}

/** It jumps from key to key, so it reads one head at a time and keeps its own stack. */
class DagJsonPrinter {
  readonly #item: Scanner;
  readonly #maps: Map<number, SortedMap>;
  readonly #open: OpenContainer[] = [];
  readonly #firstKeyOf = ({ offset }: Scanner): number => this.#maps.get(offset)!.keys[0]!;

  constructor(
    dagCbor: Source,
    limits: Limits,
    readonly output: Output,
  ) {
    this.#item = new Scanner(dagCbor, limits);
    this.#maps = sortMaps(dagCbor, limits);
  }

  get isDone(): boolean {
    return this.#item.position === this.#item.source.end;
  }

  printItem(): void {
    const { output } = this;
    this.#printHead(this.#item.position);
    for (let container = this.#open.at(-1); container !== undefined; container = this.#open.at(-1)) {
      const { map, count } = container;
      const index = container.index++;
      if (index === count) {
        output.byte(map === undefined ? Char.CloseBracket : Char.CloseBrace);
        if (map !== undefined) this.#item.restartAt(map.end);
        this.#open.pop();
        continue;
      }
      if (index > 0) output.byte(Char.Comma);
      if (map !== undefined) {
        this.#printHead(map.keys[index]!);
        output.byte(Char.Colon);
      }
      this.#printHead(this.#item.position);
    }
  }

  #printHead(offset: number): void {
    const { output } = this;
    const item = this.#item;
    item.restartAt(offset);
    const kind = item.next();
    if (kind <= Kind.Negative) {
      output.ascii(String(item.integer()));
    } else if (kind === Kind.Text) {
      output.byte(Char.Quote);
      writeEscaped(output, item.source.bytes, item.contentStart, item.position);
      output.byte(Char.Quote);
    } else if (kind === Kind.Bytes) {
      output.ascii('{"/":{"bytes":"');
      writeEncoded(output, item.source, item.contentStart, item.position, BaseEncoding.Base64);
      while (output.bytes[output.position - 1] === Char.Equals) output.position--;
      output.ascii('"}}');
    } else if (kind === Kind.Array || kind === Kind.Map) {
      this.#openContainer();
    } else if (kind === Kind.Tag) {
      printLink(item, output);
    } else {
      output.ascii(kind === Kind.Float ? floatText(Number(item.float())) : simpleName(item.argument));
    }
  }

  #openContainer(): void {
    const item = this.#item;
    const { kind, offset, argument: count, position: end } = item;
    const isMap = kind === Kind.Map;
    const form = isMap ? reservedForm(item, this.#firstKeyOf) : undefined;
    if (form !== undefined) {
      const lookalike = form.kind === 'link' ? 'a link' : 'bytes';
      throw new TagwireError(
        'key-collision',
        `DAG-JSON cannot hold this map: with its key "/" it would look like ${lookalike}.`,
        { offset },
      );
    }
    this.output.byte(isMap ? Char.OpenBrace : Char.OpenBracket);
    this.#open.push({
      map: isMap ? (this.#maps.get(offset) ?? { keys: [], end }) : undefined,
      count,
      index: 0,
    });
  }
}
