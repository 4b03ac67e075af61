import { parse as parseContentType } from 'content-type';
import Negotiator from 'negotiator';
import { TagwireError } from '../core/errors.js';
import { excerpt } from '../core/printable.js';
import type { FormatName } from '../formats/format.js';
import { ALL_FORMATS, formatOfMediaType, FORMATS } from '../formats/table.js';
import type { Order } from '../operations/plan.js';

export const MULTIPART = 'multipart/form-data';
export const PROBLEM_JSON = 'application/problem+json';
export const PROBLEM_CBOR = 'application/concise-problem-details+cbor';

/** What clients send when they were told nothing. */
const UNINFORMATIVE = ['', 'text/plain', 'application/x-www-form-urlencoded'];

export interface DeclaredType {
  readonly mediaType: string;
  readonly charset: string | undefined;
}

export function parseDeclaredType(header: string | undefined): DeclaredType {
  const mediaType = (header ?? '').split(';', 1)[0]!.trim().toLowerCase();
  try {
    return { mediaType, charset: parseContentType(header ?? '').parameters.charset };
  } catch {
    return { mediaType, charset: undefined };
  }
}

/** The format that a media type names, or undefined if it says nothing. */
export function declaredFormat(mediaType: string): FormatName | undefined {
  const format = formatOfMediaType(mediaType);
  if (format !== undefined || UNINFORMATIVE.includes(mediaType)) return format?.name;
  const known = new Set(ALL_FORMATS.map(({ mediaTypes }) => mediaTypes[0]));
  throw new TagwireError(
    'unsupported-media-type',
    `The media type ${excerpt(mediaType)} is not one that Tagwire reads.`,
    {
      hint: `Send one of ${[...known].join(', ')}, or name the format with from=.`,
    },
  );
}

/** The first of `offers` that the client likes best. */
function bestOffer(accept: string, offers: readonly string[]): number {
  // With the parameter, an offer also meets a request for "application/json; charset=utf-8".
  const labelled = offers.map((type) => `${type};charset=utf-8`);
  return labelled.indexOf(new Negotiator({ headers: { accept } }).mediaType(labelled) ?? '');
}

/** For each format that might be the default, the one to answer in. */
export function acceptedFormats(
  accept: string | undefined,
  targets: readonly FormatName[],
): Order['accepted'] {
  if (accept === undefined || accept === '' || accept === '*/*') return undefined;
  const accepted: Order['accepted'] = {};
  const suffixed = accept.toLowerCase().match(/application\/[\w.-]+\+(cbor|json)\b(?!-)/g) ?? [];
  for (const usual of targets) {
    const formats = [usual, ...targets].map((name) => FORMATS[name]);
    const offers = [
      ...formats.map(({ name, mediaTypes }) => ({ name, type: mediaTypes[0] })),
      // Other names count only if asked for, so that a wildcard cannot undo a q=0.
      ...formats
        .flatMap(({ name, mediaTypes }) => mediaTypes.slice(1).map((type) => ({ name, type })))
        .filter(({ type }) => accept.toLowerCase().includes(type)),
      ...suffixed
        .filter((type) => type !== PROBLEM_JSON && type !== PROBLEM_CBOR)
        .map((type) => ({ name: formatOfMediaType(type)!.name, type })),
    ].filter(({ name }) => targets.includes(name));
    accepted[usual] =
      offers[
        bestOffer(
          accept,
          offers.map(({ type }) => type),
        )
      ]?.name;
  }
  return accepted;
}

export function acceptsOnlyCbor(accept: string | undefined): boolean {
  if (accept === undefined || bestOffer(accept, [PROBLEM_JSON, 'application/json']) >= 0) return false;
  const wanted = new Negotiator({ headers: { accept } }).mediaTypes();
  return wanted.length > 0 && wanted.every((type) => formatOfMediaType(type.toLowerCase())?.isText === false);
}

export function contentTypeOf(name: FormatName): string {
  const [mediaType] = FORMATS[name].mediaTypes;
  return mediaType === 'text/plain' ? 'text/plain; charset=utf-8' : mediaType;
}
