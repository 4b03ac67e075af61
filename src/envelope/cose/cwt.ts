import { asTagwireError, TagwireError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import type { CborElement } from '../../element/kinds.js';
import { algorithmById, isFor, requireAlgorithm } from '../../keys/algorithms.js';
import { KeySource } from '../../keys/key-source.js';
import { CLAIMS } from './claims.js';
import { invalid, misuse, VerificationError } from './errors.js';
import { encrypt, type EncryptOptions, mac } from './make-sealed.js';
import { CWT_TAG, typeOfTag } from './message.js';
import { openMessage } from './open.js';
import { Opening, type OpenOptions } from './opening.js';
import { parseMessage } from './parse.js';
import type { Verified } from './results.js';
import { sign, type SignOptions } from './sign.js';
import type { Labelled } from './vocabulary.js';

export interface IssueOptions extends Omit<SignOptions, 'detached'>, EncryptOptions {}

export interface TokenOptions extends Omit<OpenOptions, 'payload'> {
  /** If given, `iss` must be this. */
  readonly issuer?: string | undefined;
  /** If given, `aud` must be or hold this. */
  readonly audience?: string | undefined;
  /** The seconds by which `exp` and `nbf` may be missed. Default 0. */
  readonly leeway?: number | undefined;
}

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
  return makerFor(options)(CLAIMS.read(claims, 'claims').encode(), options);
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
  const opening = new Opening(options);
  const layers = [openMessage(parseMessage(token, options), opening)];
  let content = contentOf(layers[0]!, options);
  while (typeOfTag(content.tags.at(-1)) !== undefined || Number(content.tags[0]) === CWT_TAG) {
    if (layers.length === MAX_NESTING)
      throw new TagwireError('too-deep', `The token nests past ${MAX_NESTING} messages.`);
    layers.push(openMessage(parseMessage(layers.at(-1)!.payload, { limits: options.limits }), opening));
    content = contentOf(layers.at(-1)!, options);
  }
  if (!layers.some(({ authenticated }) => authenticated))
    throw new VerificationError(
      "Anyone with the recipient's public key could have made the token. It must be signed too.",
    );
  if (content.kind !== 'map') throw invalid('The payload is not a map of claims.', '/2');
  const fault = CLAIMS.findFault(content);
  if (fault !== undefined) throw invalid(fault.message, `/claims/${fault.name}`);
  const claims = CLAIMS.show(content);
  checkClaims(claims, options);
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

function checkClaims(
  claims: Record<string, unknown>,
  { now = Date.now() / 1000, leeway = 0, issuer, audience }: TokenOptions,
): void {
  if (!Number.isFinite(now) || !Number.isFinite(leeway) || leeway < 0)
    throw misuse('now and leeway are seconds, and leeway is not negative.');
  const timeOf = (name: string): number | undefined =>
    name in claims ? Number(Cbor.from(claims[name]).toValue()) : undefined;
  if (now - leeway >= (timeOf('exp') ?? Infinity))
    throw new VerificationError('The token has expired.', '/claims/exp');
  if (now + leeway < (timeOf('nbf') ?? -Infinity))
    throw new VerificationError('The token is not valid yet.', '/claims/nbf');
  if (issuer !== undefined && claims.iss !== issuer)
    throw new VerificationError('The token is not from this issuer.', '/claims/iss');
  if (audience !== undefined && ![claims.aud].flat().includes(audience))
    throw new VerificationError('The token is not for this audience.', '/claims/aud');
}
