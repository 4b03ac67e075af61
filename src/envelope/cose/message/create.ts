import { TagwireError } from '../../../core/errors.js';
import { checkTagNumber, type TagList } from '../../../core/wire/writer.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import {
  type Algorithm,
  algorithmById,
  ALGORITHMS,
  type AlgorithmsByUse,
  isFor,
  requireAlgorithmFor,
  type Use,
} from '../../../keys/algorithms/table.js';
import { unfitness, withUseEnforced } from '../../../keys/fitness.js';
import { importKey, type KeyInput } from '../../../keys/formats/import.js';
import { badKey, type Key } from '../../../keys/key.js';
import { type KeyOptions, KeySource } from '../../../keys/keyring/key-source.js';
import { unknownChoiceBesideKeys } from '../../../keys/redact.js';
import { misuse } from '../errors.js';
import type { Labelled, Vocabulary } from '../headers/label-registry.js';
import { Header, HEADERS } from '../headers/parameters.js';
import { findClash } from '../headers/parse.js';
import { holdsKey, refuseKey } from '../headers/secret-keys.js';
import {
  headerOf,
  type Headers,
  MAX_LAYERS,
  type MessageType,
  NO_BYTES,
  TAGS,
  typeOfTag,
} from './message.js';

export interface LayerOptions {
  /** A name or a COSE identifier. Default: the key's own, or the usual one for such a key. */
  readonly alg?: string | number | undefined;
  readonly protected?: Labelled | CborElement | undefined;
  readonly unprotected?: Labelled | CborElement | undefined;
}

/** One signer or recipient. Its key is given, or is chosen by `kid`. */
export interface PartyOptions extends LayerOptions {
  readonly key?: KeyInput | undefined;
  readonly kid?: string | Uint8Array | undefined;
}

export interface MakeOptions extends KeyOptions, LayerOptions {
  /** Chooses one key, or several, from the keyring. */
  readonly kid?: string | Uint8Array | readonly (string | Uint8Array)[] | undefined;
  /** Default: the simplest that can hold the signers or recipients. */
  readonly type?: MessageType | undefined;
  /** External data. */
  readonly aad?: Uint8Array | undefined;
  /** Leaves the payload out of the message. */
  readonly detached?: boolean | undefined;
  /** Outermost first. The message's own tag is added if it is not last. An empty list gives no tag. */
  readonly tags?: TagList | undefined;
}

type Entry = readonly [label: number, value: unknown];

/** The headers of a layer that is being made: the caller's, and what Tagwire adds. */
export class Draft implements Headers {
  protected;
  unprotected;

  constructor(given: LayerOptions & Pick<MakeOptions, 'kid'>, vocabulary: Vocabulary = HEADERS) {
    refuseKeyAsKid(given.kid);
    this.protected = vocabulary.read(given.protected ?? {}, 'protected');
    this.unprotected = vocabulary.read(given.unprotected ?? {}, 'unprotected');
    const clash = findClash(this);
    if (clash !== undefined) throw misuse(clash.message);
    for (const bucket of ['protected', 'unprotected'] as const) {
      refuseKey(
        this[bucket],
        'private',
        vocabulary,
        bucket,
        'Headers are never encrypted. Give the public key.',
      );
      refuseKey(this[bucket], 'symmetric', vocabulary, bucket, 'Headers are never encrypted. Give its kid.');
    }
  }

  get protectedBytes(): Uint8Array {
    return this.protected.size === 0 ? NO_BYTES : this.protected.encode();
  }

  /** Adds a header before the caller's, unless the caller has given it. */
  supply(bucket: 'protected' | 'unprotected', [label, value]: Entry): this {
    if (value !== undefined && headerOf(this, label) === undefined)
      this[bucket] = Cbor.map([[label, value], ...this[bucket]]);
    return this;
  }

  /** The algorithm that the caller names, as an option or in a header. */
  namedAlgorithm<Wanted extends Use>(
    use: Wanted,
    option: string | number | undefined,
  ): AlgorithmsByUse[Wanted] | undefined {
    const inHeader = headerOf(this, Header.Alg)?.toValue() as string | number | undefined;
    const [first, second] = [option, inHeader].flatMap((given) =>
      given === undefined ? [] : [requireAlgorithmFor(use, given)],
    );
    if (second !== undefined && first !== second)
      throw misuse('alg names another algorithm than the header does.');
    return first;
  }

  items(): unknown[] {
    return [this.protectedBytes, this.unprotected];
  }
}

/** The named algorithm, else the key's own, else the first that fits the key. */
export function algorithmForKey<Wanted extends Use>(
  use: Wanted,
  key: Key,
  named: AlgorithmsByUse[Wanted] | undefined,
  judge = unfitness,
): AlgorithmsByUse[Wanted] {
  const own = algorithmById(key.alg);
  const all: readonly AlgorithmsByUse[Wanted][] = ALGORITHMS[use];
  const fitting = (given: Key): AlgorithmsByUse[Wanted] | undefined =>
    all.find((each) => judge(given, each, 'make') === undefined);
  const algorithm = named ?? (isFor(use, own) ? own : fitting(key));
  if (algorithm !== undefined) return checkFit(key, algorithm, judge);
  const likeliest =
    all.find((each) => 'curves' in each && each.curves[0] === key.curve) ??
    all.find((each) => (each.family === 'pss') === (key.type === 'RSA'));
  throw badKey(`The key fits no ${use} algorithm: ${judge(key, likeliest ?? all[0]!, 'make')!}.`);
}

export function checkFit<Chosen extends Algorithm>(key: Key, algorithm: Chosen, judge = unfitness): Chosen {
  const reason = judge(key, algorithm, 'make');
  if (reason !== undefined) throw badKey(`The key cannot be used with ${algorithm.name}: ${reason}.`);
  return algorithm;
}

/** The parties that the caller lists, or one for each key. */
export function partiesOf<Party extends PartyOptions>(
  options: MakeOptions,
  listed: readonly Party[] | undefined,
  use: Use,
): readonly (Party | PartyOptions)[] {
  if (listed !== undefined && options.kid !== undefined)
    throw misuse('Give kid in each signer or recipient, not beside them.');
  refuseKeyAsKid(options.kid);
  const parties =
    listed ??
    new KeySource(options).choose([options.kid ?? []].flat(), usableFor(use)).map((key) => ({ key }));
  if (parties.length === 0) throw misuse('There must be at least one signer or recipient.');
  checkLayerCount(parties.length);
  return parties;
}

/** A key without a name takes the given `kid`, which then goes into a header. */
function refuseKeyAsKid(kid: MakeOptions['kid']): void {
  if (kid === undefined) return;
  const given = Cbor.from([kid].flat().map((each) => Buffer.from(each)));
  if (holdsKey(given, 'private') || holdsKey(given, 'symmetric'))
    throw misuse('kid is the name of a key, but holds the key itself.', '/kid');
}

export function checkLayerCount(count: number): void {
  if (count > MAX_LAYERS)
    throw new TagwireError('too-complex', `A message has at most ${MAX_LAYERS} signers and recipients.`);
}

export function keyOfParty({ key, kid }: PartyOptions, options: KeyOptions, use: Use): Key {
  if (key !== undefined) {
    const own = options.enforceUse ? withUseEnforced(importKey(key)) : importKey(key);
    return kid === undefined ? own : { ...own, kid: Buffer.from(kid) };
  }
  return importKey(new KeySource(options).choose(kid === undefined ? [] : [kid], usableFor(use)));
}

/** A keyring may hold several keys with one kid, such as a private key and its certificate. */
function usableFor(use: Use): (key: Key) => boolean {
  const algorithms: readonly Algorithm[] =
    use === 'signature' ? ALGORITHMS.signature : [...ALGORITHMS[use], ...ALGORITHMS.recipient];
  return (key) =>
    algorithms.some((each) => each.family !== 'direct' && unfitness(key, each, 'make') === undefined);
}

export function chooseType(
  given: MessageType | undefined,
  [simple, full]: readonly [MessageType, MessageType],
  isSimple: boolean,
): MessageType {
  if (given !== undefined && given !== simple && given !== full)
    throw unknownChoiceBesideKeys('a type here', given, [simple, full]);
  if (given === simple && !isSimple)
    throw misuse(`${simple} takes one key of its own, and no signers or recipients. Use ${full}.`);
  return given ?? (isSimple ? simple : full);
}

export function encodeMessage(
  type: MessageType,
  items: readonly unknown[],
  { tags = [TAGS[type]] }: MakeOptions,
): Uint8Array {
  tags.forEach(checkTagNumber);
  const innermost = typeOfTag(tags.at(-1));
  if (innermost !== undefined && innermost !== type)
    throw misuse(`The last tag is that of ${innermost}, not of ${type}.`, '/tags');
  return Cbor.array(items)
    .withTags(...tags, ...(tags.length === 0 || innermost ? [] : [TAGS[type]]))
    .encode();
}
