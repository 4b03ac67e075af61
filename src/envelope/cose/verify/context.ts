import { TagwireError } from '../../../core/errors.js';
import { isFor, requireAlgorithm } from '../../../keys/algorithms/lookup.js';
import type { Algorithm, AlgorithmsByUse, Use } from '../../../keys/algorithms/table.js';
import { type KeyOptions, KeySource } from '../../../keys/keyring/key-source.js';
import { failure, type Result, success } from '../../../keys/result.js';
import { CertificateList } from '../../../keys/x509/certificate-list.js';
import { readAnchors, readUntrusted } from '../../../keys/x509/certificates.js';
import type { OwnTrust } from '../../../keys/x509/own-trust.js';
import type { Chain, Trust } from '../../../keys/x509/path.js';
import { readCrls } from '../../../keys/x509/revocation.js';
import { badRequest, VerificationError } from '../errors.js';
import { checkCriticalHeaders, hasCriticalCertificate, type Processing } from '../headers/critical.js';
import { Header } from '../headers/parameters.js';
import type { PayloadOptions } from '../message/locate.js';
import { algorithmOf, headerOf, type Layer, type Message, NO_BYTES } from '../message/message.js';
import type { ParseOptions } from '../message/parse.js';
import type { KeySummary } from '../message/results.js';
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
  /** Revocation lists for the certificates of a chain, as PEM or DER. */
  readonly crls?: readonly (string | Uint8Array)[] | undefined;
  /** An object identifier that the extended key usage of a signer's certificate must list. */
  readonly purpose?: string | undefined;
  /** Seconds since 1970. Default: the present. */
  readonly now?: number | undefined;
  readonly baseIv?: Uint8Array | undefined;
  readonly context?: KdfContext | undefined;
}

/** Under this key, a service adds its own anchors and CRLs to the options of a request. */
export const OWN_TRUST: unique symbol = Symbol('own trust');

export interface WithOwnTrust {
  readonly [OWN_TRUST]?: OwnTrust | undefined;
}

/** Signers times keys can be many. */
export const MAX_ATTEMPTS = 128;
const NO_CERTIFICATES = new CertificateList([]);
const OBJECT_IDENTIFIER = /^[0-2](\.(0|[1-9]\d*))+$/;

/** What holds while one message is opened. */
export class VerifyContext {
  readonly source: KeySource;
  readonly aad: Uint8Array;
  readonly trust: Trust | undefined;
  /** Those that came beside the message. They prove nothing until they chain to an anchor. */
  readonly certificates: CertificateList;
  /** The path of each key that was trusted by one. */
  readonly chains = new Map<KeySummary, Chain>();
  readonly requiredKeys: RequiredKeys | undefined;
  /** The message that is being opened. A token can have several, one within another. */
  message: Message | undefined;
  readonly #processing: Processing;
  readonly #allowed: readonly Algorithm[] | undefined;
  #attempts = 0;

  constructor(
    readonly options: OpenOptions & WithOwnTrust,
    checksClaims = false,
  ) {
    const { keys, keyring, anchors, aad = NO_BYTES, algorithms } = options;
    this.trust = trustOf(options, this);
    checkRequirements(options, this.trust);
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
      checksCertificates: this.trust !== undefined,
      checksClaims,
    };
    this.aad = aad;
    this.certificates =
      options.certificates === undefined
        ? NO_CERTIFICATES
        : new CertificateList(readUntrusted([options.certificates].flat()));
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

  /** The same, if the caller has said nothing of whom it trusts. */
  get noKeyHint(): string | undefined {
    return this.trust === undefined && this.source.keys.length === 0
      ? 'give keys in the request, or --key as a flag'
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

/** A request that says whom it trusts gets no other anchors. Every CRL counts, because one can only refuse. */
function trustOf(options: OpenOptions & WithOwnTrust, context: VerifyContext): Trust | undefined {
  const { keys, anchors: given, crls, now, [OWN_TRUST]: own } = options;
  const anchors =
    given === undefined ? (keys === undefined ? own?.anchors : undefined) : readAnchors([given].flat());
  return (
    anchors && {
      anchors,
      crls: [own?.crls, crls && readCrls([crls].flat())].filter((list) => list !== undefined),
      now: now ?? Date.now() / 1000,
      countAttempt: () => {
        context.countAttempt();
      },
    }
  );
}

function checkRequirements({ require, keys, crls, purpose }: OpenOptions, trust: Trust | undefined): void {
  if (trust === undefined && (crls ?? purpose) !== undefined)
    throw badRequest('crls and purpose are about a chain of certificates, so they need anchors.', '/anchors');
  if (purpose !== undefined && !OBJECT_IDENTIFIER.test(purpose))
    throw badRequest('purpose must be an object identifier, such as 1.0.18013.5.1.2.', '/purpose');
  if (require === 'keys' && keys === undefined)
    throw badRequest(
      'require=keys needs keys: those that must have signed. A keyring does not count, so give keys in the request, or both --keys and --require as flags.',
      '/keys',
    );
}
