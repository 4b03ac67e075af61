import { TagwireError, unlessRefused } from '../core/errors.js';
import type { Source } from '../core/source.js';
import { emptyInput } from './convert.js';
import type { Format } from './format.js';
import { damageHint, strippedHint, whyUnreadable } from './hints.js';
import type { Mode } from './mode.js';
import { FORMATS } from './table.js';
import { asUtf8 } from './text/charset.js';
import { startsLikeUr } from './ur/format.js';

const CANDIDATES = [FORMATS.cbor, FORMATS.json, FORMATS.hex];
/** A shorter run of letters may well be a CBOR text string that is cut. */
const SURE_BASE64_LENGTH = 32;

/** The one format of CBOR, JSON and hex in which the input is well-formed. It never guesses between two. A UR names itself. */
export function detectFormat(input: Source, mode: Mode, charset: string | undefined): Format {
  if (input.length === 0) throw emptyInput();
  if (startsLikeUr(input) && whyUnreadable(input, FORMATS.cbor, mode) !== undefined) return FORMATS.ur;
  const faults = CANDIDATES.map((format) => whyUnreadable(input, format, mode, charset));
  const fitting = CANDIDATES.filter((_, index) => faults[index] === undefined);
  if (fitting.length === 1) return fitting[0]!;
  if (fitting.length > 1) {
    const names = fitting.map(({ name }) => name);
    throw new TagwireError('ambiguous-format', `The input can be read as ${names.join(' and as ')}.`, {
      hint: `Say which it is, with ${names.map((name) => `from=${name}`).join(' or ')}.`,
    });
  }
  // A long word may be a key that lacks its quotes.
  const reasons = faults.map(
    (fault, index) =>
      `As ${CANDIDATES[index]!.name}${placeOf(fault!)}: ${fault!.message.replace(/, but found "[^"]{8,}"/, '')}`,
  );
  throw new TagwireError('unknown-format', `The input is not CBOR, JSON or hex. ${reasons.join(' ')}`, {
    hint: hintFor(input, mode, faults[0]!, faults[1]!),
  });
}

function placeOf({ line, column, offset }: TagwireError): string {
  if (line !== undefined) return `, at line ${line}, column ${column!}`;
  return offset === undefined ? '' : `, at byte ${offset}`;
}

function hintFor(input: Source, mode: Mode, asCbor: TagwireError, asJson: TagwireError): string {
  if (whyUnreadable(input, FORMATS.base64, mode) === undefined)
    return 'The input looks like base64. Use from=base64.';
  if (whyUnreadable(input, FORMATS.diag, mode) === undefined)
    return `${asJson.hint ?? ''} If the input is diagnostic notation, use from=diag.`.trim();
  const isBinary = input.at(input.start) > 0x7f;
  const sequenceHint = 'If the input is a sequence of CBOR items, use from=cbor-seq.';
  return (
    damageHint(input) ??
    asJson.hint ??
    (isBinary && asCbor.code === 'trailing-bytes'
      ? `${sequenceHint} ${strippedHint(input) ?? ''}`.trim()
      : undefined) ??
    (isBinary ? strippedHint(input) : undefined) ??
    'Name the format, as in from=hex, to get the exact place of the fault.'
  );
}

/** The likeliest format of input that is well-formed in none of the three. */
export function guessDamagedFormat(input: Source, mode: Mode): Format {
  const isMarked = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(startOf(input));
  const start = startOf((isMarked ? unlessRefused(() => asUtf8(input, undefined)) : undefined) ?? input);
  if (/^\s*[[{"][\t\n\r -~]/.test(start)) return FORMATS.json;
  if (/^[\s\da-fx,:]+(#|$)/i.test(start)) return FORMATS.hex;
  const isBase64 =
    /^[\s\w+/=-]+$/.test(start) &&
    (start.length >= SURE_BASE64_LENGTH || whyUnreadable(input, FORMATS.base64, mode) === undefined);
  return isBase64 ? FORMATS.base64 : FORMATS.cbor;
}

function startOf(input: Source): string {
  return input.buffer(input.start, Math.min(input.start + 256, input.end)).toString('latin1');
}
