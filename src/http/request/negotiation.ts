import { parse as parseContentType } from 'content-type';
import Negotiator from 'negotiator';
import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import { ALL_FORMATS, type FormatName, formatOfMediaType, FORMATS } from '../../formats/table.js';
import type { OperationRequest } from '../../operations/operation.js';

export const MULTIPART = 'multipart/form-data';
export const PROBLEM_JSON = 'application/problem+json';
export const PROBLEM_CBOR = 'application/concise-problem-details+cbor';

/** With these, a body is not a request object but the message, payload or key itself. */
export const RAW_TYPES = [
  'application/octet-stream',
  'application/cose',
  'application/cwt',
  'application/cose-key',
];

/** Negotiating takes time in proportion to the types offered times those asked for. */
const MAX_WANTED_TYPES = 16;

/** What clients send when they were told nothing. */
const UNINFORMATIVE = ['', 'text/plain', 'application/x-www-form-urlencoded'];

export interface DeclaredType {
  readonly mediaType: string;
  readonly charset: string | undefined;
}

export function parseDeclaredType(header: string | undefined): DeclaredType {
  const mediaType = (header ?? '').split(';', 1)[0]!.trim().toLowerCase();
  try {
    return {
      mediaType,
      charset: parseContentType(
        (header ?? '')
          .split(';')
          .filter((part) => part.trim() !== '')
          .join(';'),
      ).parameters.charset,
    };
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

/** Whether a media type is one of JSON or CBOR, in which a request object is written. */
export function isRequestType(mediaType: string): boolean {
  const name = formatOfMediaType(mediaType)?.name ?? '';
  return ['json', 'typed-json', 'dag-json', 'cbor'].includes(name) && !RAW_TYPES.includes(mediaType);
}

/** The first of the media types that the client likes best. */
function bestOffer(accept: string, offers: readonly string[]): string | undefined {
  // With the parameter, an offer also meets a request for "application/json; charset=utf-8".
  const labelled = offers.map((type) => `${type};charset=utf-8`);
  return offers[labelled.indexOf(new Negotiator({ headers: { accept } }).mediaType(labelled) ?? '')];
}

/** The media types that the client names, best first. */
function wantedTypes(accept: string): string[] {
  const wanted = new Negotiator({ headers: { accept } }).mediaTypes();
  return wanted.slice(0, MAX_WANTED_TYPES).map((type) => type.toLowerCase());
}

/** For each format that might be the default, the one to respond in. */
export function acceptedFormats(
  accept: string | undefined,
  targets: readonly FormatName[],
): OperationRequest['accepted'] {
  if (accept === undefined || accept === '' || accept === '*/*') return undefined;
  const offers = new Map<string, FormatName>();
  const offer = (type: string, name: FormatName | undefined): void => {
    if (name !== undefined && targets.includes(name) && !offers.has(type)) offers.set(type, name);
  };
  for (const name of targets) offer(FORMATS[name].mediaTypes[0], name);
  // A format's other types count only if named, so that a wildcard cannot undo a q=0.
  for (const type of wantedTypes(accept)) {
    if (type !== PROBLEM_JSON && type !== PROBLEM_CBOR) offer(type, formatOfMediaType(type)?.name);
  }
  const choose = (usual: FormatName): FormatName | undefined =>
    offers.get(bestOffer(accept, [FORMATS[usual].mediaTypes[0], ...offers.keys()]) ?? '');
  return Object.fromEntries(targets.map((usual) => [usual, choose(usual)]));
}

export function isSenmlType(mediaType: string): boolean {
  return /^application\/sens?ml\+(json|cbor)$/.test(mediaType);
}

/** Set if, of the types that Tagwire can write, the client likes one of SenML best. */
export function wantedSenmlType(accept: string | undefined): OperationRequest['outputType'] {
  const mediaType = wantedTypes(accept ?? '').find((type) => formatOfMediaType(type) !== undefined);
  if (mediaType === undefined || !isSenmlType(mediaType)) return undefined;
  return { format: formatOfMediaType(mediaType)!.name, mediaType };
}

export function acceptsOnlyCbor(accept: string | undefined): boolean {
  if (accept === undefined || bestOffer(accept, [PROBLEM_JSON, 'application/json']) !== undefined)
    return false;
  const wanted = wantedTypes(accept);
  return wanted.length > 0 && wanted.every((type) => formatOfMediaType(type)?.isText === false);
}

export function contentTypeOf(name: FormatName): string {
  const [mediaType] = FORMATS[name].mediaTypes;
  return mediaType === 'text/plain' ? 'text/plain; charset=utf-8' : mediaType;
}
