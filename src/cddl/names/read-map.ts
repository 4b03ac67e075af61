// The matcher's own search gives the properties of an object to members. Only what keys and values stand for differs.
import { Kind } from '../../core/wire/constants.js';
import type { Item } from '../match/document.js';
import { hasFewKeys, mentionedLabels, requiredLabels } from '../match/keys.js';
import { MapMatch } from '../match/map.js';
import { matchError } from '../match/match-error.js';
import { Memo } from '../match/memo.js';
import { type Pair, Pairs } from '../match/pairs.js';
import { type Mismatch, Search } from '../match/search.js';
import type { Task } from '../match/tasks.js';
import type { Entry, Group, Member, Type, TypeOf } from '../model.js';
import { Kinds } from './choice.js';
import { bytesAt, type Encoded, encodeHead, isError, type ReadResult } from './encoded.js';
import { textType } from './json-object.js';
import { writeKey } from './read-key.js';
import type { Reader } from './reader.js';
import { encodeLabel } from './scalars.js';

/** Pairs whose keys are CBOR already, and whose values are named JSON. */
export class JsonValues extends Pairs {
  readonly #values = new Memo<Member, ReadResult>();

  constructor(
    readonly reader: Reader,
    map: Item,
    readonly jsonOf: (value: Item) => Item = (value) => value,
  ) {
    super(new Search(reader.matcher, reader.attempt.explains), map);
  }

  *read(type: TypeOf<'map'>): Task<ReadResult> {
    const mismatch = yield* this.match(type);
    if (mismatch !== undefined) return mismatch || matchError('mismatch', this.map, type);
    const pairs = this.all.map((pair): Encoded => {
      const { member } = pair.taker!;
      return [this.keyOf(member, pair)!, this.#values.get(member, pair.key.offset) as Encoded];
    });
    return [encodeHead(Kind.Map, pairs.length), pairs];
  }

  override hasConstant(member: Member, pair: Pair): boolean {
    return this.reader.matcher.tasks.run(this.matchValue(member, pair)) === undefined;
  }

  protected match(type: TypeOf<'map'>): Task<Mismatch> {
    return new MapMatch(this, type).run();
  }

  protected keyOf(_member: Member, { key }: Pair): Uint8Array | undefined {
    return bytesAt(key);
  }

  protected override *matchValue(member: Member, { key, value }: Pair): Task<Mismatch> {
    const result =
      this.#values.get(member, key.offset) ?? (yield* this.reader.piece(member.value, this.jsonOf(value)));
    this.#values.set(member, key.offset, result);
    return isError(result) ? this.search.explains && result : undefined;
  }
}

/** The properties of an object. Where two spellings of one key are there, the first is that key. */
class Properties extends JsonValues {
  constructor(
    reader: Reader,
    map: Item,
    readonly group: Group,
  ) {
    super(reader, map);
  }

  override candidates(member: Member): readonly Pair[] {
    if (!hasFewKeys(member)) return this.all;
    const named = this.reader.context.naming.spellingsOf(member).flatMap(({ name }) => this.withLabel(name));
    this.search.spend(named.length >> 2);
    const isDeclaredAsText =
      typeof member.label !== 'string' && mentionedLabels(this.group).has(String(member.label));
    return [...new Set(named)].sort((a, b) => (isDeclaredAsText ? 0 : a.key.offset - b.key.offset));
  }

  override hasLabel(member: Member, pair: Pair): boolean {
    if (this.keyOf(member, pair) === undefined) return false;
    const isTaken = ({ state, taker }: Pair): boolean => state === 'taken' && taker!.member === member;
    return member.label === undefined || !this.candidates(member).some(isTaken);
  }

  /** Another member with few keys may read the name as another key, which the cut says nothing of. */
  override bar(pair: Pair, reach: number): void {
    pair.reach = Math.min(pair.reach, reach);
  }

  // eslint-disable-next-line require-yield -- A name is read without a search.
  override *hasKey(member: Member, pair: Pair): Task<boolean> {
    return this.hasLabel(member, pair);
  }

  override isRequired({ label }: Pair, group: Group): boolean {
    const { naming } = this.reader.context;
    const required = requiredLabels(group);
    const name = label as string;
    return (
      required.has(naming.integerNamesOf(group).get(name) ?? name) ||
      (String(Number(name)) === name && required.has(Number(name)))
    );
  }

  override expectedKey(member: Member): Type {
    const [first] = hasFewKeys(member) ? this.reader.context.naming.spellingsOf(member) : [];
    const key = super.expectedKey(member);
    return first === undefined ? key : textType(first.name, key.place);
  }

  /**
   * A repetition takes the first pairs that it can, and every name can be text. So it may take the only one that spells
   * the key of an earlier wildcard. Matching from the end leaves the first pairs to that.
   */
  protected override *match(type: TypeOf<'map'>): Task<Mismatch> {
    const mismatch = yield* super.match(type);
    if (mismatch === undefined || !this.group.alternatives.some((entries) => this.#mayStarve(entries)))
      return mismatch;
    this.all.reverse();
    const fromEnd = yield* super.match(type);
    this.all.reverse();
    return fromEnd === undefined ? undefined : mismatch;
  }

  #mayStarve(entries: readonly Entry[]): boolean {
    const { naming } = this.reader.context;
    const needsSpelledKey = (entry: Entry): boolean =>
      entry.group === undefined &&
      entry.min > 0 &&
      entry.key !== undefined &&
      !hasFewKeys(entry) &&
      (naming.choiceOf(entry.key).kinds & Kinds.Text) === 0;
    return entries.some(needsSpelledKey) && entries.some(({ group }) => group !== undefined);
  }

  protected override keyOf(member: Member, pair: Pair): Uint8Array | undefined {
    const { reader } = this;
    const { naming } = reader.context;
    const name = pair.label as string;
    this.search.spend(1);
    if (hasFewKeys(member)) return naming.spellingsOf(member).find((each) => each.name === name)?.key;
    const label = naming.keyNamesOf(member).byName.get(name);
    if (label !== undefined) return encodeLabel(label);
    if (member.key === undefined || this.#namesInteger(pair)) return undefined;
    const { position: start } = reader.output;
    return writeKey(reader, naming.choiceOf(member.key), pair.key.offset) ? reader.cut(start) : undefined;
  }

  /** A wildcard does not take such a name for text, which would hide a wrong value, unless the integer came before it. */
  #namesInteger({ label: name, key }: Pair): boolean {
    const label = this.reader.context.naming.integerNamesOf(this.group).get(name as string);
    const digits = String(label);
    return (
      label !== undefined &&
      !this.withLabel(digits).some((each) => each.label === digits && each.key.offset < key.offset)
    );
  }
}

export function searchMap(reader: Reader, type: TypeOf<'map'>, at: number): Task<ReadResult> {
  return new Properties(reader, { document: reader.json, offset: at }, type.group).read(type);
}
