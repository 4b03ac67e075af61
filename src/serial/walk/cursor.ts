import { TagwireError } from '../../core/errors.js';
import { tooDeep } from '../../core/limits.js';
import { needsExpansion } from '../../core/references/rules.js';
import { describeTag } from '../../core/tags/names.js';
import { TagNumber } from '../../core/tags/numbers.js';
import { normalInteger } from '../../core/wire/integer.js';
import type { TagList } from '../../core/wire/writer.js';
import { spellBytes } from '../../formats/base/text-bytes.js';
import { type Descriptor, type Field, KEY } from '../descriptor.js';
import type { Decoder, Token } from '../format.js';
import type { Dialect } from '../options.js';
import { showScalar } from '../schema/rules.js';
import { type Budget, MAX_STEPS, patternSteps, tooComplex } from './budget.js';
import { checkFloat, checkInteger, checkRules, expectations, repeatedKey, spelledBytes } from './checks.js';
import { isRedundantTag, isTagOfFormat, readFormatted } from './foreign-tags.js';
import { Nesting } from './nesting.js';
import { unexpected, ValueError, within } from './value-error.js';

/** Work beyond one reading is counted in steps of about a byte, and may be this many times the input. */
const STEPS_PER_BYTE = 64;
const FREE_STEPS = 2 ** 20;

const TOKEN_NAMES: Partial<Record<Token, string>> = {
  boolean: 'a boolean',
  integer: 'an integer',
  float: 'a float',
  bytes: 'a byte string',
  array: 'an array',
  map: 'a map',
  other: 'a simple value',
};

/** Reads from a decoder what a descriptor asks for, short of building values. */
export class Cursor implements Budget {
  readonly nesting: Nesting;
  readonly skipsTags: boolean;
  /** For each field of the open objects, whether it has been seen. */
  readonly marks: number[] = [];
  markCount = 0;
  #start = 0;
  #reached = 0;
  #steps = 0;
  #granted = 0;
  #grantedAt = -1;

  constructor(
    readonly decoder: Decoder,
    readonly dialect: Dialect,
  ) {
    this.nesting = new Nesting(dialect.limits);
    this.skipsTags = dialect.tags === 'ignore';
    this.restart();
  }

  restart(): void {
    this.#start = this.#reached = this.decoder.position;
    this.#grantedAt = -1;
    this.#steps = this.#granted = this.markCount = this.nesting.depth = this.nesting.calls = 0;
  }

  spend(steps: number): void {
    this.#reached = Math.max(this.#reached, this.decoder.position);
    this.#steps += steps;
    if (
      this.#steps >
      Math.min(FREE_STEPS + this.#granted + STEPS_PER_BYTE * (this.#reached - this.#start), MAX_STEPS)
    )
      throw tooComplex();
  }

  /** Allows more steps, once for each place in the input. */
  grant(steps: number): void {
    if (this.decoder.position <= this.#grantedAt) return;
    this.#grantedAt = this.decoder.position;
    this.#granted += steps;
  }

  /** Goes back, and counts the work that will be done again. */
  rewind(position: number): void {
    this.spend(1 + this.decoder.position - position);
    this.decoder.position = position;
  }

  /** Reads the tags that must come next, and tells what they enclose. */
  open(descriptor: Descriptor): Token {
    const { tags, kind } = descriptor;
    if (tags.length > 0) this.#expectTags(tags);
    else if (this.skipsTags && kind !== 'element' && kind !== 'union' && kind !== 'converted')
      this.skipTags();
    const token = this.decoder.peek();
    if (token !== 'tag') return token;
    this.skipOptionalTags(descriptor);
    return this.decoder.peek();
  }

  /** Steps over the tags that say nothing more than the descriptor, and tells if any was about the type. */
  skipOptionalTags(descriptor: Descriptor): boolean {
    const { decoder } = this;
    const { kind } = descriptor;
    if (kind === 'any' || kind === 'element' || kind === 'union' || kind === 'converted') return false;
    for (let isTyped = false; ; isTyped = true) {
      this.#skipSelfDescribed();
      const { position } = decoder;
      if (!isTyped && decoder.peek() === 'tag' && isRedundantTag(descriptor, decoder.tag!()!)) continue;
      decoder.position = position;
      return isTyped;
    }
  }

  /** Reads a tag that the schema expects. It gives the one that is there instead, if any. */
  readTag(expected: number | bigint): number | bigint | undefined {
    const tag = this.decoder.tag!();
    if (tag === expected || tag !== TagNumber.SelfDescribed) return tag;
    this.#skipSelfDescribed();
    return this.decoder.tag!();
  }

  /** The next tag, which is left unread. */
  peekTag(): number | bigint | undefined {
    const { position } = this.decoder;
    const tag = this.decoder.tag?.();
    this.decoder.position = position;
    return tag;
  }

  #skipSelfDescribed(): void {
    const { limits } = this.dialect;
    for (let depth = this.nesting.depth; this.peekTag() === TagNumber.SelfDescribed; this.decoder.tag!())
      if (++depth > limits.maxDepth) throw tooDeep(limits);
  }

  /** The error for an item of another kind than the descriptor's. */
  wrongKind(descriptor: Descriptor): ValueError {
    const { decoder } = this;
    const { position } = decoder;
    const token = decoder.peek();
    const expected = expectations(descriptor);
    const isAboutTags = token === 'tag' || expected.every((each) => each.startsWith('tag '));
    const found = token === 'tag' ? `tag ${describeTag(decoder.tag!()!)}` : (TOKEN_NAMES[token] ?? token);
    return new ValueError(isAboutTags ? 'tag-mismatch' : 'schema-mismatch', found, expected).at(position);
  }

  constant(descriptor: Descriptor, token: Token): boolean | null | undefined {
    if (token !== descriptor.kind) throw this.wrongKind(descriptor);
    const value = this.decoder.constant(descriptor);
    checkRules(descriptor, value);
    return value;
  }

  integer(descriptor: Descriptor, token: Token): number | bigint {
    const value =
      token === 'integer' ? this.decoder.integer(descriptor) : this.#wholeFloat(descriptor, token);
    checkInteger(descriptor, value);
    return value;
  }

  /** To JSON Schema, 1.0 is an integer. Some encoders write every large integer so. */
  #wholeFloat(descriptor: Descriptor, token: Token): number | bigint {
    if (token !== 'float') throw this.wrongKind(descriptor);
    const value = this.decoder.float(descriptor);
    if (!Number.isInteger(value)) throw unexpected('an integer', String(value));
    // Decimal text may have been rounded on its way to a float.
    if (!Number.isSafeInteger(value) && this.dialect.capabilities.humanReadable)
      throw new ValueError('out-of-range', 'An integer past 2^53 - 1 must be written in plain digits.');
    return normalInteger(BigInt(value));
  }

  /** A bigint only for an integer that no float holds exactly. */
  float(descriptor: Descriptor, token: Token): number | bigint {
    if (token !== 'float' && token !== 'integer') throw this.wrongKind(descriptor);
    const exact = token === 'float' ? this.decoder.float(descriptor) : this.decoder.integer(descriptor);
    const value = Number(exact);
    if (typeof exact === 'number' || (Number.isFinite(value) && BigInt(value) === exact)) {
      checkFloat(descriptor, value);
      return value;
    }
    checkRules(descriptor, exact);
    return exact;
  }

  text(descriptor: Descriptor, token: Token): string {
    const { encoding, rules } = descriptor;
    const text =
      token === 'text' && !descriptor.isBinary
        ? this.decoder.text(descriptor)
        : this.#textOfOther(descriptor, token);
    if (encoding !== undefined && token !== 'bytes') spelledBytes(descriptor, text);
    if (rules.length === 0) return text;
    if (descriptor.cost > 0) this.spendOnPattern(descriptor.cost, text);
    checkRules(descriptor, text);
    return text;
  }

  /** The text that bytes or a tagged item stand for. */
  #textOfOther(descriptor: Descriptor, token: Token): string {
    const { decoder } = this;
    if (token === 'bytes' && (descriptor.isBinary || descriptor.format === 'byte'))
      return spellBytes(decoder.bytes!(descriptor), descriptor.encoding ?? 'base64');
    if (token === 'text' && descriptor.format === 'byte') return decoder.text(descriptor);
    if (token !== 'tag' || !isTagOfFormat(descriptor, this.peekTag()!)) throw this.wrongKind(descriptor);
    return readFormatted(decoder, descriptor, decoder.tag!()!);
  }

  spendOnPattern(size: number, text: string): void {
    this.spend(patternSteps(size, text));
  }

  /** Opens an array or a map, and gives its count or -1. */
  begin(descriptor: Descriptor, token: Token): number {
    if (token !== (descriptor.kind === 'array' || descriptor.asArray ? 'array' : 'map'))
      throw this.wrongKind(descriptor);
    return this.decoder.begin(descriptor);
  }

  hasMore(count: number, seen: number): boolean {
    return count < 0 ? !this.decoder.takeEnd!() : seen < count;
  }

  /** Makes room to mark an object's fields, and gives its start. Setting `markCount` back frees it. */
  openMarks({ fields }: Descriptor): number {
    const { marks, markCount } = this;
    this.markCount += fields.length;
    for (let i = markCount; i < this.markCount; i++) marks[i] = 0;
    return markCount;
  }

  mark(marks: number, field: Field): void {
    if (this.marks[marks + field.index] !== 0) throw repeatedKey();
    this.marks[marks + field.index] = 1;
  }

  /** Reads the key of a field, most likely of the one at `guess`. Any other key is left unread. */
  field({ fields, byKey }: Descriptor, guess: number): Field | undefined {
    const { decoder } = this;
    if (guess < fields.length && decoder.takeKey?.(fields[guess]!) === true) return fields[guess];
    const { position } = decoder;
    const tags = this.#readTags();
    const field = byKey.get(this.#simpleKey());
    if (field === undefined) {
      decoder.position = position;
      return undefined;
    }
    const { keyTags, name } = field;
    const given = tags.length > keyTags.length ? tags.filter(isMeaningful) : tags;
    if (
      this.skipsTags ||
      (given.length === keyTags.length && given.every((tag, index) => tag === keyTags[index]))
    )
      return field;
    throw within(
      unexpected(`a key with ${listTags(keyTags)}`, listTags(tags), 'tag-mismatch').at(position),
      name,
    );
  }

  /** Reads any key. It gives its text or integer, a name for paths, and whether that name is the key itself. */
  otherKey(): { key: unknown; name: string; isText: boolean } {
    const { decoder } = this;
    const { position } = decoder;
    const isTagged = this.#readTags().some(isMeaningful) && !this.skipsTags;
    const key = this.#simpleKey();
    if (key === undefined) {
      decoder.position = position;
      decoder.skip();
    }
    return {
      key,
      name: typeof key === 'string' ? key : showScalar(key ?? '?'),
      isText: typeof key === 'string' && !isTagged,
    };
  }

  /** A bignum keeps its tag, and so does a reference, whose content is not its value. */
  skipTags(): void {
    const { decoder } = this;
    let { position } = decoder;
    while (decoder.peek() === 'tag' && !needsExpansion(decoder.tag!()!)) position = decoder.position;
    decoder.position = position;
  }

  #readTags(): TagList {
    const tags: (number | bigint)[] = [];
    for (let tag = this.decoder.tag?.(); tag !== undefined; tag = this.decoder.tag!()) {
      if (this.skipsTags && needsExpansion(tag)) throw unexpected('a key', listTags([tag]), 'tag-mismatch');
      if (tags.push(tag) > this.dialect.limits.maxDepth)
        throw new TagwireError('too-deep', 'There are too many tags.');
    }
    return tags;
  }

  #simpleKey(): string | number | bigint | undefined {
    const token = this.decoder.peek();
    if (token === 'text') return this.decoder.text(KEY);
    return token === 'integer' ? this.decoder.integer(KEY) : undefined;
  }

  #expectTags(tags: TagList): void {
    for (const expected of tags) {
      const { position } = this.decoder;
      const tag = this.readTag(expected);
      if (tag !== expected)
        throw unexpected(listTags([expected]), listTags(tag === undefined ? [] : [tag]), 'tag-mismatch').at(
          position,
        );
    }
  }
}

function isMeaningful(tag: number | bigint): boolean {
  return tag !== TagNumber.SelfDescribed;
}

function listTags(tags: TagList): string {
  return tags.length === 0 ? 'no tag' : `tag ${tags.slice(0, 8).map(describeTag).join(', ')}`;
}
