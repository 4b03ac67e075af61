import type { X509Certificate } from 'node:crypto';
import { TagwireError } from '../../../core/errors.js';
import { isFor, requireAlgorithm } from '../../../keys/algorithms/lookup.js';
import type { Algorithm, AlgorithmsByUse, Use } from '../../../keys/algorithms/table.js';
import { type KeyOptions, KeySource } from '../../../keys/keyring/key-source.js';
import { failure, type Result, success } from '../../../keys/result.js';
import { readAnchors, readUntrusted, type Trust } from '../../../keys/x509/certificates.js';
import { badRequest, VerificationError } from '../errors.js';
import { checkCriticalHeaders, hasCriticalCertificate, type Processing } from '../headers/critical.js';
import { Header } from '../headers/parameters.js';
import type { PayloadOptions } from '../message/locate.js';
import { algorithmOf, headerOf, type Layer, type Message, NO_BYTES } from '../message/message.js';
import type { ParseOptions } from '../message/parse.js';
import type { KdfContext } from '../recipients/kdf.js';
import { RequiredKeys } from './required-keys.js';

/** The keys that are trusted, and what the message needs beside them. */
export interface OpenOptions extends KeyOptions, ParseOptions, PayloadOptions {
  /** External data. */
  readonly aad?: Uint8Array | undefined;
  /** The only algorithms that are accepted, at every layer. */
  readonly algorithms?: readonly (string | number)[] | undefined;
  /** What must verify: `any` signature, the default; `all` that the message has; or one by each of the `keys`. */
  readonly require?: 'any' | 'all' | 'keys' | undefined;
  /** Whether one or all countersignatures must verify too. By default they are only reported. */
  readonly countersigned?: 'any' | 'all' | undefined;
  /** Headers that may be critical, because the caller acts on them. */
  readonly critical?: readonly (string | number)[] | undefined;
  /** Certificates that those in the message or in `keys` must chain to. With these, the keyring is not used. */
  readonly anchors?: readonly (string | Uint8Array)[] | undefined;
  /** Untrusted certificates, the signer's among them, from which a chain to `anchors` may be built. */
  readonly certificates?: readonly (string | Uint8Array)[] | undefined;
  /** Seconds since 1970. Default: the present. */
  readonly now?: number | undefined;
  readonly baseIv?: Uint8Array | undefined;
  readonly context?: KdfContext | undefined;
}

/** Signers times keys can be many. */
const MAX_ATTEMPTS = 128;

/** What holds while one message is opened. */
export class VerifyContext {
  readonly source: KeySource;
  readonly aad: Uint8Array;
  readonly trust: Trust | undefined;
  /** Those that came beside the message. They prove nothing until they chain to an anchor. */
  readonly certificates: readonly X509Certificate[];
  readonly requiredKeys: RequiredKeys | undefined;
  /** The message that is being opened. A token can have several, one within another. */
  message: Message | undefined;
  readonly #processing: Processing;
  readonly #allowed: readonly Algorithm[] | undefined;
  #attempts = 0;

  constructor(
    readonly options: OpenOptions,
    checksClaims = false,
  ) {
    const { keys, keyring, anchors, aad = NO_BYTES, algorithms, now } = options;
    checkRequirements(options);
    const needsEachKey = options.require === 'keys';
    // A key that must have signed cannot be passed over.
    this.source = new KeySource(
      { keys, keyring: anchors === undefined ? keyring : undefined, enforceUse: options.enforceUse },
      needsEachKey ? 'none' : 'broken',
    );
    this.requiredKeys = needsEachKey
      ? new RequiredKeys(this.source, this.countAttempt.bind(this))
      : undefined;
    this.#processing = {
      declared: options.critical ?? [],
      checksCertificates: anchors !== undefined,
      checksClaims,
    };
    this.aad = aad;
    this.certificates =
      options.certificates === undefined ? [] : readUntrusted([options.certificates].flat());
    this.trust = anchors && {
      anchors: readAnchors([anchors].flat()),
      now: now ?? Date.now() / 1000,
      countAttempt: () => {
        this.countAttempt();
      },
    };
    this.#allowed = algorithms?.map(requireAlgorithm);
  }

  countAttempt(): void {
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

  /** A clause for a failure, if the caller may have expected a keyring to be used. */
  get keyringHint(): string | undefined {
    const { keys, keyring, anchors } = this.options;
    return anchors !== undefined && keys === undefined && [keyring ?? []].flat().length > 0
      ? 'the keyring is not used beside anchors, so give keys in the request, or both --keys and --anchors as flags'
      : undefined;
  }

  /** Checks that every critical header of a layer is processed. */
  checkCritical(layer: Layer): Result {
    return checkCriticalHeaders(layer, this.#processing);
  }

  /** Whether `crit` demands that a signer's certificate headers are checked, which a bare key would pass by. */
  needsCertificate(signer: Layer): boolean {
    return hasCriticalCertificate(signer, this.#processing);
  }

  /** A layer's algorithm, or why it cannot be opened. */
  algorithmFor<Wanted extends Use>(use: Wanted, layer: Layer): Result<AlgorithmsByUse[Wanted]> {
    const algorithm = algorithmOf(layer);
    if (headerOf(layer, Header.Alg) === undefined) return failure('it names no algorithm');
    if (!isFor(use, algorithm)) return failure(`its algorithm is not a supported ${use} algorithm`);
    if (!this.allows(algorithm)) return failure(`${algorithm.name} is not among the accepted algorithms`);
    const critical = this.checkCritical(layer);
    return critical.ok ? success(algorithm) : critical;
  }
}

function checkRequirements({ require, keys }: OpenOptions): void {
  if (require === 'keys' && keys === undefined)
    throw badRequest(
      'require=keys needs keys: those that must have signed. A keyring does not count, so give keys in the request, or both --keys and --require as flags.',
      '/keys',
    );
}
