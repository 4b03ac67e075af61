import { checkOptions } from '../../../core/options/check.js';
import { isSignature, makeSignature, type SignatureAlgorithm } from '../../../keys/algorithms/signature.js';
import { checkEitherHalf, checkKey } from '../../../keys/fitness.js';
import { importKeys } from '../../../keys/formats/import.js';
import { isSensitive, type Key } from '../../../keys/key.js';
import { hasKid } from '../../../keys/keyring/key-source.js';
import { badRequest, VerificationError } from '../errors.js';
import { HeaderBuilder } from '../headers/builder.js';
import { Header } from '../headers/parameters.js';
import {
  algorithmForKey,
  chooseType,
  encodeMessage,
  keyOfParty,
  type MakeOptions,
  partiesOf,
  type PartyOptions,
} from '../message/create.js';
import { NO_BYTES } from '../message/message.js';
import { toBeSigned } from '../message/structures.js';
import { PREPARE_OPTIONS, SIGN_OPTIONS } from '../options.js';

/** The keys or signers of a signed message, and its headers. */
export interface SignOptions extends MakeOptions {
  /** For COSE_Sign, each signer with its own algorithm and headers. */
  readonly signers?: readonly PartyOptions[] | undefined;
}

export interface Signer {
  readonly headers: HeaderBuilder;
  readonly algorithm: SignatureAlgorithm;
  /** With `prepare` and `assemble` it may be public, or absent. */
  readonly key: Key | undefined;
}

/** A message that lacks only its signatures. The same request always gives the same one. */
class Unsigned {
  readonly signers: readonly Signer[];
  /** Undefined for COSE_Sign1, whose body is its signer. */
  readonly #body: HeaderBuilder | undefined;

  constructor(
    readonly payload: Uint8Array,
    readonly options: SignOptions,
    isRemote: boolean,
  ) {
    const { signers, alg, kid } = options;
    const parties =
      isRemote && options.keys === undefined && signers === undefined
        ? [kid ?? [undefined]].flat().map((each): PartyOptions => ({ kid: each }))
        : partiesOf(options, signers, 'signature');
    const type = chooseType(options.type, ['sign1', 'sign'], signers === undefined && parties.length === 1);
    const shared =
      type === 'sign1' ? { alg, protected: options.protected, unprotected: options.unprotected } : { alg };
    this.signers = parties.map((party) => signerOf({ ...shared, ...party }, options, isRemote));
    this.#body = type === 'sign' ? new HeaderBuilder(options) : undefined;
  }

  toBeSigned({ headers }: Signer): Uint8Array {
    return toBeSigned(
      this.#body ?? headers,
      this.#body && headers,
      this.options.aad ?? NO_BYTES,
      this.payload,
    );
  }

  encode(signatures: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
    const { options, signers } = this;
    const content = options.detached === true ? null : this.payload;
    if (this.#body === undefined)
      return encodeMessage('sign1', [...signers[0]!.headers.items(), content, signatures[0]], options);
    return encodeMessage(
      'sign',
      [
        ...this.#body.items(),
        content,
        signers.map(({ headers }, index) => [...headers.items(), signatures[index]]),
      ],
      options,
    );
  }
}

function isInKeyring({ kid }: PartyOptions, { keyring = [] }: MakeOptions): boolean {
  return kid !== undefined && importKeys(keyring).some((key) => hasKid(key, Buffer.from(kid)));
}

export function signerOf(party: PartyOptions, options: MakeOptions, isRemote = false): Signer {
  const headers = new HeaderBuilder(party);
  const named = headers.namedAlgorithm('signature', party.alg);
  // For a key that lives elsewhere, the algorithm says all that is needed.
  const isKeyless =
    isRemote &&
    named !== undefined &&
    party.key === undefined &&
    options.keys === undefined &&
    !isInKeyring(party, options);
  const key = isKeyless ? undefined : keyOfParty(party, options, 'signature');
  // A public key's operations say nothing of what its private half may do.
  const checkedKey = key && isRemote && !isSensitive(key) ? { ...key, operations: undefined } : key;
  const algorithm = checkedKey
    ? algorithmForKey('signature', checkedKey, named, isRemote ? checkEitherHalf : checkKey)
    : named!;
  const kid = key?.kid ?? (party.kid === undefined ? undefined : Buffer.from(party.kid));
  headers.supply('protected', [Header.Alg, algorithm.id]).supply('unprotected', [Header.Kid, kid]);
  return { headers, algorithm, key };
}

/**
 * Makes a COSE_Sign1 or a COSE_Sign.
 *
 * @example
 * const message = sign(payload, { keys: generateKey('ES256') });
 */
export function sign(payload: Uint8Array, options: SignOptions): Uint8Array<ArrayBuffer> {
  checkOptions(SIGN_OPTIONS, options);
  const message = new Unsigned(payload, options, false);
  return message.encode(
    message.signers.map((signer) =>
      makeSignature(signer.algorithm, signer.key!.material, message.toBeSigned(signer)),
    ),
  );
}

/** The bytes that a key elsewhere must sign, unhashed. `signer` is an index, for a message with several. */
export function prepare(
  payload: Uint8Array,
  options: SignOptions & { readonly signer?: number | undefined },
): Uint8Array {
  checkOptions(PREPARE_OPTIONS, options);
  const message = new Unsigned(payload, options, true);
  const signer = message.signers[options.signer ?? 0];
  if (signer === undefined) throw badRequest(`There are only ${message.signers.length} signers.`, '/signer');
  return new Uint8Array(message.toBeSigned(signer));
}

/** The message for the options given to `prepare`, with a signature for each signer. One is checked if its key is given. */
export function assemble(
  payload: Uint8Array,
  signature: Uint8Array | readonly Uint8Array[],
  options: SignOptions,
): Uint8Array<ArrayBuffer> {
  checkOptions(PREPARE_OPTIONS, options);
  const message = new Unsigned(payload, options, true);
  const given = [signature].flat();
  if (given.length !== message.signers.length)
    throw badRequest(
      `There are ${message.signers.length} signers, but ${given.length} signatures.`,
      '/signature',
    );
  return message.encode(
    message.signers.map((signer, index) => {
      const { algorithm, key } = signer;
      const imported = algorithm.importSignature(given[index]!);
      if (!imported.ok) throw badRequest(imported.reason, '/signature');
      const raw = imported.value;
      if (key === undefined || isSignature(algorithm, key.material, message.toBeSigned(signer), raw))
        return raw;
      throw new VerificationError(
        'The signature does not match the key and the prepared bytes.',
        '/signature',
      );
    }),
  );
}
