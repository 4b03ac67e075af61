import { pointerSegment } from '../../../core/notation/path-finder.js';
import { excerpt } from '../../../core/text/escape.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborMap } from '../../../element/containers.js';
import { atOddsWith, timeText } from '../../../keys/times.js';
import { badRequest, invalid, VerificationError } from '../errors.js';
import { Header } from '../headers/parameters.js';
import type { Layer } from '../message/message.js';
import { Claim, CLAIMS } from './claims.js';

export interface ClaimOptions {
  /** If given, `iss` must be this. */
  readonly issuer?: string | undefined;
  /** If given, `aud` must be or hold this. */
  readonly audience?: string | undefined;
  /** The seconds by which `exp` and `nbf` may be missed. Default 0. */
  readonly leeway?: number | undefined;
}

/** The claims of the payload, or of a `cwtClaims` header (RFC 9597). */
export interface ClaimSet {
  readonly claims: CborMap;
  readonly path: string;
  /** Whether the issuer protected them. Other claims can rule a token out, but cannot supply its issuer or audience. */
  readonly isVouchedFor: boolean;
}

/** The claims in a layer's headers. `isInnermost` says whether the layer is of the message that holds the payload's. */
export function headerClaimsOf(layer: Layer, isInnermost: boolean): ClaimSet[] {
  return [layer.protected, layer.unprotected].flatMap((headers, index) => {
    const claims = headers.get(Header.CwtClaims);
    if (claims === undefined) return [];
    const path = `${layer.path}/${index}/${Header.CwtClaims}`;
    if (claims.kind !== 'map') throw invalid('cwtClaims is not a map of claims.', path);
    return [{ claims, path, isVouchedFor: isInnermost && index === 0 }];
  });
}

/** RFC 9597 section 2: a claim that is in both places must have one value. Gives the name of one that does not. */
export function findDifference(header: CborMap, payload: CborMap): string | undefined {
  const [label] = header.entries.find(([each, value]) => payload.get(each)?.equals(value) === false) ?? [];
  return label && CLAIMS.nameOf(label);
}

export function describeDifference(name: string): string {
  return `The claim ${excerpt(name)} differs between the cwtClaims header and the payload.`;
}

export function checkClaims(
  payload: CborMap,
  inHeaders: readonly ClaimSet[],
  {
    now = Date.now() / 1000,
    leeway = 0,
    issuer,
    audience,
  }: ClaimOptions & { readonly now?: number | undefined },
): void {
  if (!Number.isFinite(now) || !Number.isFinite(leeway) || leeway < 0)
    throw badRequest('now and leeway are seconds, and leeway is not negative.');
  const sets = [{ claims: payload, path: '/claims', isVouchedFor: true }, ...inHeaders];
  for (const { claims, path } of sets) {
    const error = CLAIMS.findError(claims);
    if (error !== undefined) throw invalid(error.message, `${path}/${error.name}`);
    const name = claims === payload ? undefined : findDifference(claims, payload);
    if (name !== undefined)
      throw new VerificationError(describeDifference(name), path + pointerSegment(name));
    const end = Number(claims.get(Claim.Exp)?.toValue() ?? Infinity);
    if (now - leeway >= end)
      throw new VerificationError(
        `The token has expired: it ended at ${timeText(end)}${atOddsWith(now)}.`,
        `${path}/exp`,
      );
    const start = Number(claims.get(Claim.Nbf)?.toValue() ?? -Infinity);
    if (now + leeway < start)
      throw new VerificationError(
        `The token is not valid yet: it starts at ${timeText(start)}${atOddsWith(now)}.`,
        `${path}/nbf`,
      );
  }
  if (issuer !== undefined) requireClaim(sets, Claim.Iss, issuer, 'The token is not from this issuer.');
  if (audience !== undefined) requireClaim(sets, Claim.Aud, audience, 'The token is not for this audience.');
}

/** Every set that states the claim must have the wanted value, and the issuer must vouch for one of them. */
function requireClaim(sets: readonly ClaimSet[], label: Claim, wanted: string, message: string): void {
  const stating = sets.filter(({ claims }) => claims.has(label));
  const other = stating.find(({ claims }) => ![claims.get(label)?.toValue()].flat().includes(wanted));
  if (other === undefined && stating.some(({ isVouchedFor }) => isVouchedFor)) return;
  throw new VerificationError(message, `${other?.path ?? '/claims'}/${CLAIMS.nameOf(Cbor.integer(label))}`);
}
