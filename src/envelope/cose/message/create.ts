import { TagwireError } from '../../../core/errors.js';
import { unknownChoice } from '../../../core/options/choices.js';
import { checkTagNumber, type TagList } from '../../../core/wire/writer.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { DIRECT } from '../../../keys/algorithms/direct.js';
import { algorithmById, isFor } from '../../../keys/algorithms/lookup.js';
import {
  type Algorithm,
  ALGORITHMS,
  type AlgorithmsByUse,
  type Use,
} from '../../../keys/algorithms/table.js';
import { badKey } from '../../../keys/errors.js';
import { checkKey, withUseEnforced } from '../../../keys/fitness.js';
import { importKey, type KeyInput } from '../../../keys/formats/import.js';
import type { Key } from '../../../keys/key.js';
import { type KeyOptions, KeySource } from '../../../keys/keyring/key-source.js';
import { badRequest } from '../errors.js';
import { rejectKeyAsKid } from '../headers/builder.js';
import type { Labelled } from '../headers/label-registry.js';
import { MAX_LAYERS, type MessageType, TAGS, typeOfTag } from './message.js';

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

/** The named algorithm, else the key's own, else the first that fits the key. */
export function algorithmForKey<Wanted extends Use>(
  use: Wanted,
  key: Key,
  named: AlgorithmsByUse[Wanted] | undefined,
  check = checkKey,
): AlgorithmsByUse[Wanted] {
  const own = algorithmById(key.alg);
  const all: readonly AlgorithmsByUse[Wanted][] = ALGORITHMS[use];
  const fitting = (given: Key): AlgorithmsByUse[Wanted] | undefined =>
    all.find((each) => check(given, each, 'make').ok);
  const algorithm = named ?? (isFor(use, own) ? own : fitting(key));
  if (algorithm !== undefined) return checkFit(key, algorithm, check);
  const likeliest =
    (use === 'signature' ? ALGORITHMS.signature.find((each) => each.isUsualFor(key)) : undefined) ?? all[0]!;
  const fit = check(key, likeliest, 'make');
  throw badKey(`The key fits no ${use} algorithm${fit.ok ? '' : `: ${fit.reason}`}.`);
}

export function checkFit<Chosen extends Algorithm>(key: Key, algorithm: Chosen, check = checkKey): Chosen {
  const fit = check(key, algorithm, 'make');
  if (!fit.ok) throw badKey(`The key cannot be used with ${algorithm.name}: ${fit.reason}.`);
  return algorithm;
}

/** The parties that the caller lists, or one for each key. */
export function partiesOf<Party extends PartyOptions>(
  options: MakeOptions,
  listed: readonly Party[] | undefined,
  use: Use,
): readonly (Party | PartyOptions)[] {
  if (listed !== undefined && options.kid !== undefined)
    throw badRequest('Give kid in each signer or recipient, not beside them.');
  rejectKeyAsKid(options.kid);
  const parties =
    listed ??
    new KeySource(options).choose([options.kid ?? []].flat(), usableFor(use)).map((key) => ({ key }));
  if (parties.length === 0) throw badRequest('There must be at least one signer or recipient.');
  checkLayerCount(parties.length);
  return parties;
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
  return (key) => algorithms.some((each) => each !== DIRECT && checkKey(key, each, 'make').ok);
}

export function chooseType(
  given: MessageType | undefined,
  [simple, full]: readonly [MessageType, MessageType],
  isSimple: boolean,
): MessageType {
  if (given !== undefined && given !== simple && given !== full)
    throw unknownChoice('a type here', given, [simple, full]);
  if (given === simple && !isSimple)
    throw badRequest(`${simple} takes one key of its own, and no signers or recipients. Use ${full}.`);
  return given ?? (isSimple ? simple : full);
}

export function encodeMessage(
  type: MessageType,
  items: readonly unknown[],
  { tags = [TAGS[type]] }: MakeOptions,
): Uint8Array<ArrayBuffer> {
  tags.forEach(checkTagNumber);
  const innermost = typeOfTag(tags.at(-1));
  if (innermost !== undefined && innermost !== type)
    throw badRequest(`The last tag is that of ${innermost}, not of ${type}.`, '/tags');
  return Cbor.array(items)
    .withTags(...tags, ...(tags.length === 0 || innermost ? [] : [TAGS[type]]))
    .encode();
}
