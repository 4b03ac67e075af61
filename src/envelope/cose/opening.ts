import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/printable.js';
import { Cbor } from '../../element/cbor.js';
import {
  type Algorithm,
  type AlgorithmsByUse,
  isFor,
  requireAlgorithm,
  type Use,
} from '../../keys/algorithms.js';
import { readAnchors, type Trust } from '../../keys/certificates.js';
import { type KeyOptions, KeySource } from '../../keys/key-source.js';
import { misuse, VerificationError } from './errors.js';
import { Header, HEADERS } from './headers.js';
import type { KdfContext } from './kdf.js';
import { algorithmOf, headerOf, type Layer, type Message, NO_BYTES } from './message.js';
import type { ParseOptions } from './parse.js';

export interface OpenOptions extends KeyOptions, ParseOptions {
  /** External data. */
  readonly aad?: Uint8Array | undefined;
  /** The payload or the ciphertext, if it is detached. */
  readonly payload?: Uint8Array | undefined;
  /** The only algorithms that are accepted, at every layer. */
  readonly algorithms?: readonly (string | number)[] | undefined;
  /** Whether one signature that verifies is enough. Default `any`. */
  readonly require?: 'any' | 'all' | undefined;
  /** Whether one or all countersignatures must verify too. By default they are only reported. */
  readonly countersigned?: 'any' | 'all' | undefined;
  /** Headers that may be critical, because the caller acts on them. */
  readonly critical?: readonly (string | number)[] | undefined;
  /** Certificates that those in the message may chain to. With these, the keyring is not used. */
  readonly anchors?: readonly (string | Uint8Array)[] | undefined;
  /** Seconds since 1970. Default: the present. */
  readonly now?: number | undefined;
  readonly baseIv?: Uint8Array | undefined;
  readonly context?: KdfContext | undefined;
}

/** Signers times keys can be many. */
const MAX_ATTEMPTS = 128;

/** The headers that Tagwire acts on, or passes on as RFC 9052 asks. */
const UNDERSTOOD = [1, 2, 3, 4, 5, 6, Header.X5Bag, Header.X5Chain];
const UNDERSTOOD_IN_RECIPIENT = [1, 2, 3, 4, -1, -2, -3, -20, -21, -22, -23, -24, -25, -26];

/** What holds while one message is opened. */
export class Opening {
  readonly source: KeySource;
  readonly aad: Uint8Array;
  readonly trust: Trust | undefined;
  readonly #allowed: readonly Algorithm[] | undefined;
  #attempts = 0;

  constructor(readonly options: OpenOptions) {
    const { keys, keyring, anchors, aad = NO_BYTES, algorithms, now } = options;
    for (const choice of [options.require, options.countersigned] as unknown[])
      if (choice !== undefined && choice !== 'any' && choice !== 'all')
        throw misuse('require and countersigned are "any" or "all".');
    this.source = new KeySource({ keys, keyring: anchors === undefined ? keyring : undefined }, 'broken');
    this.aad = aad;
    this.trust = anchors && {
      anchors: readAnchors([anchors].flat()),
      now: now ?? Date.now() / 1000,
      spend: () => {
        this.spend();
      },
    };
    this.#allowed = algorithms?.map(requireAlgorithm);
  }

  spend(): void {
    if (++this.#attempts > MAX_ATTEMPTS)
      throw new TagwireError('too-complex', `Opening the message takes more than ${MAX_ATTEMPTS} attempts.`, {
        hint: 'Give fewer keys, or the right kid.',
      });
  }

  allows(algorithm: Algorithm): boolean {
    return this.#allowed?.includes(algorithm) ?? true;
  }

  /** The message's content, which must be given just if it is detached. */
  contentOf({ content }: Message): Uint8Array {
    const { payload } = this.options;
    if (content === undefined && payload === undefined)
      throw new VerificationError('The payload is detached, and none is given.', '/2');
    if (content !== undefined && payload !== undefined && Buffer.compare(content, payload) !== 0)
      throw new VerificationError('The message holds another payload than the one given.', '/2');
    return content ?? payload!;
  }

  /** Why a layer's critical headers rule it out, if they do. */
  objectionTo(layer: Layer): string | undefined {
    const critical = layer.protected.get(Header.Crit);
    if (critical === undefined) return undefined;
    const declared = (this.options.critical ?? []).map((name) => HEADERS.labelOf(String(name)));
    const understood = [
      ...(layer.kind === 'recipient' ? UNDERSTOOD_IN_RECIPIENT : UNDERSTOOD),
      ...declared,
    ].map(Cbor.from);
    const unknown = critical.asArray().items.find((label) => !understood.some((each) => each.equals(label)));
    return unknown && `the critical header ${excerpt(HEADERS.nameOf(unknown))} is not understood`;
  }

  /** A layer's algorithm, or why it cannot be opened. */
  algorithmFor<Wanted extends Use>(use: Wanted, layer: Layer): AlgorithmsByUse[Wanted] | string {
    const algorithm = algorithmOf(layer);
    if (headerOf(layer, Header.Alg) === undefined) return 'it names no algorithm';
    if (!isFor(use, algorithm)) return `its algorithm is not a supported ${use} algorithm`;
    return this.allows(algorithm)
      ? (this.objectionTo(layer) ?? algorithm)
      : `${algorithm.name} is not among the accepted algorithms`;
  }
}
