import { asTagwireError, TagwireError } from '../../../core/errors.js';
import { pointerSegment } from '../../../core/notation/path.js';
import { Tag } from '../../../core/tags/registry.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborMap } from '../../../element/containers.js';
import type { CborElement } from '../../../element/kinds.js';
import { algorithmById, isFor, requireAlgorithm } from '../../../keys/algorithms/table.js';
import { KeySource } from '../../../keys/keyring/key-source.js';
import { encrypt, type EncryptOptions, mac } from '../encrypt/encrypt.js';
import { invalid, misuse, VerificationError } from '../errors.js';
import type { Labelled } from '../headers/label-registry.js';
import { Header } from '../headers/parameters.js';
import { refuseKey } from '../headers/secret-keys.js';
import { Draft } from '../message/create.js';
import { headerOf, type Layer, type Message, typeOfTag } from '../message/message.js';
import { parseMessage } from '../message/parse.js';
import type { Verified } from '../message/results.js';
import { sign, type SignOptions } from '../sign/sign.js';
import { Opening, type OpenOptions } from '../verify/context.js';
import { openMessage } from '../verify/verify.js';
import { CLAIMS } from './claims.js';
import {
  checkClaims,
  type ClaimOptions,
  describeDifference,
  findDifference,
  headerClaimsOf,
} from './validate-claims.js';

export interface IssueOptions extends Omit<SignOptions, 'detached'>, EncryptOptions {
  /** Says that the token will be encrypted next, so that its claims may hold a symmetric key. */
  readonly willEncrypt?: boolean | undefined;
}

export interface TokenOptions extends Omit<OpenOptions, 'payload'>, ClaimOptions {}

/** The innermost message, which holds the claims. */
export interface VerifiedToken extends Verified {
  /** By name, or by label in decimal. */
  readonly claims: Record<string, unknown>;
  /** The messages around it, outermost first. */
  readonly outer?: Omit<Verified, 'payload'>[] | undefined;
}

const MAX_NESTING = 4;

/** Makes a token. It is signed, or MACed if the key is secret, unless `type` or the algorithm says otherwise. */
export function issueToken(claims: Labelled | CborElement, options: IssueOptions): Uint8Array {
  const make = makerFor(options);
  const payload = CLAIMS.read(claims, 'claims');
  if (make !== encrypt) refuseSecrets(payload, options);
  for (const layer of [options, ...(options.signers ?? [])]) {
    const inHeader = headerOf(new Draft(layer), Header.CwtClaims);
    const name = inHeader && findDifference(inHeader.asMap(), payload);
    if (name !== undefined) throw misuse(describeDifference(name), `/claims${pointerSegment(name)}`);
  }
  return make(payload.encode(), options);
}

/** RFC 8747 section 3.2 allows a symmetric key in a token only under encryption. */
function refuseSecrets(claims: CborMap, { willEncrypt }: IssueOptions): void {
  refuseKey(claims, 'private', CLAIMS, 'claims', 'Give the public key.');
  if (willEncrypt === true) return;
  const hint =
    'Encrypt the token with type=encrypt0 or type=encrypt. If you encrypt it next, say so with willEncrypt (--will-encrypt).';
  refuseKey(claims, 'symmetric', CLAIMS, 'claims', hint);
}

function makerFor(options: IssueOptions): (payload: Uint8Array, options: IssueOptions) => Uint8Array {
  const { type, alg, kid, signers, recipients } = options;
  if (type !== undefined) return type.startsWith('sign') ? sign : type.startsWith('mac') ? mac : encrypt;
  if (signers !== undefined) return sign;
  const [key] = recipients ? [] : new KeySource(options).choose([kid ?? []].flat(), () => true);
  const algorithm = alg === undefined ? algorithmById(key?.alg) : requireAlgorithm(alg);
  if (isFor('content', algorithm)) return encrypt;
  return isFor('mac', algorithm) || key?.type === 'oct' || recipients ? mac : sign;
}

/** Opens a token and any within it, and checks its times, issuer and audience. */
export function verifyToken(token: Uint8Array, options: TokenOptions): VerifiedToken {
  const opening = new Opening(options, true);
  const messages = [parseMessage(token, options)];
  const layers = [openMessage(messages[0]!, opening)];
  let content = contentOf(layers[0]!, options);
  while (typeOfTag(content.tags.at(-1)) !== undefined || Number(content.tags[0]) === Tag.Cwt) {
    if (layers.length === MAX_NESTING)
      throw new TagwireError('too-deep', `The token nests past ${MAX_NESTING} messages.`);
    messages.push(parseMessage(layers.at(-1)!.payload, { limits: options.limits }));
    layers.push(openMessage(messages.at(-1)!, opening));
    content = contentOf(layers.at(-1)!, options);
  }
  opening.requiredKeys?.check();
  if (!layers.some(({ authenticated }) => authenticated))
    throw new VerificationError(
      "Anyone with the recipient's public key could have made the token. It must be signed too.",
    );
  if (content.kind !== 'map') throw invalid('The payload is not a map of claims.', '/2');
  const inHeaders = messages.flatMap((message, index) =>
    [message, ...verifiedSigners(message, layers[index]!)].flatMap((layer) =>
      headerClaimsOf(layer, index === messages.length - 1),
    ),
  );
  checkClaims(content, inHeaders, options);
  const claims = CLAIMS.show(content);
  const outer = layers.slice(0, -1).map(({ payload, ...layer }) => layer);
  return { ...layers.at(-1)!, authenticated: true, claims, ...(outer.length > 0 && { outer }) };
}

function contentOf({ payload }: Verified, { limits }: TokenOptions): CborElement {
  try {
    return Cbor.decode(payload, 0, payload.length, limits);
  } catch (caught) {
    throw invalid(`The payload is not CBOR: ${asTagwireError(caught).code}.`, '/2');
  }
}

/** Anyone can add a signature that does not verify, so what it claims counts for nothing. */
function verifiedSigners({ children }: Message, { signatures = [] }: Verified): Layer[] {
  return children.filter((_, index) => signatures[index]?.verified);
}
