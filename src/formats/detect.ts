import type { Source } from '../core/buffers/source.js';
import { asTagwireError, detailsOf, emptyInput, TagwireError } from '../core/errors.js';
import { Expansion } from '../core/references/expansion.js';
import type { Detection, Format } from './format.js';
import { carHint, pemHint, whyUnreadable, withHint } from './hints.js';
import { createMode, type Mode } from './mode.js';
import { mayBeCutArray } from './other-reading.js';
import { spellingHint } from './spelling-hint.js';
import { ALL_FORMATS, FORMATS } from './table.js';
import { asUtf8 } from './text/charset.js';
import { isPrintableText, printableStart } from './text/printable.js';

type TextFormat = Format & { readonly detection: Detection };

/** Where two fit, the one that spells CBOR comes first: digits that are exactly one item are seldom a number. */
const TEXT_FORMATS = ALL_FORMATS.filter(
  (format): format is TextFormat => format.detection !== undefined,
).sort((a, b) => a.detection.rank - b.detection.rank || Number(b.spellsCbor) - Number(a.spellsCbor));

/** Tells the format of an input that comes without a name for it. */
export class Detector {
  readonly #isPrintable: boolean;
  readonly #start: string | undefined;

  constructor(
    readonly input: Source,
    readonly mode: Mode,
    readonly charset: string | undefined,
    /** The test of whether a format fits. */
    readonly whyNotIn: typeof whyUnreadable = whyUnreadable,
  ) {
    if (input.length === 0) throw emptyInput();
    this.#isPrintable = isPrintableText(input, charset);
    this.#start = printableStart(input, charset);
  }

  /** The one format that fits. It never guesses between two. If `isWary`, hex that is cut short counts as one. */
  onlyFormat(isWary = false): Format {
    const formats = this.#fittingFormats();
    if (isWary && this.#mayBeCutHex(formats)) formats.unshift(FORMATS.hex);
    const [format = this.#resembled().find(({ detection }) => detection.isSelfNaming)] = formats;
    if (format === undefined) throw this.#unknownFormat();
    if (formats.length <= 1) return format;
    const names = formats.map(({ name }) => name);
    throw new TagwireError('ambiguous-format', `The input can be read as ${names.join(' and as ')}.`, {
      hint: `Say which it is, with ${names.map((name) => `from=${name}`).join(' or ')}.`,
    });
  }

  /** The formats that fit, likeliest first. If none does, the one of which the input is likeliest a damaged sample. */
  likelyFormats(): [Format, ...Format[]] {
    const formats = this.#fittingFormats();
    // Few numbers are written with such an exponent.
    if (this.#mayBeCutHex(formats) && /e/i.test(this.#start!)) formats.unshift(FORMATS.hex);
    const [first = this.#guessDamaged(), ...others] = formats;
    return [first, ...others];
  }

  #mayBeCutHex([first]: readonly Format[]): boolean {
    return first === FORMATS.json && mayBeCutArray(this.#start);
  }

  /** Text comes before binary. */
  #fittingFormats(): Format[] {
    const start = this.#start ?? '';
    const likely = TEXT_FORMATS.find(({ detection }) => detection.isConclusive?.(start));
    if (likely !== undefined && this.#fits(likely)) return [likely];
    const isCbor = this.#whyNotCbor() === undefined;
    const formats: Format[] = [];
    // What is binary for certain is not worth reading in the rarer notations.
    let lastRank = isCbor && !this.#isPrintable ? 0 : Infinity;
    for (const format of TEXT_FORMATS) {
      if (format.detection.rank > lastRank) break;
      if (!this.#fits(format)) continue;
      formats.push(format);
      lastRank = format.detection.rank;
    }
    return isCbor ? [...formats, FORMATS.cbor] : formats;
  }

  /** Nearly any text is a well-formed sequence, so text has to be one whole item. */
  #whyNotCbor(): TagwireError | undefined {
    const { input, mode } = this;
    return this.whyNotIn(
      input,
      FORMATS.cbor,
      this.#isPrintable ? createMode({ ...mode, isSequence: false }) : mode,
    );
  }

  #whyNot(format: Format): TagwireError | undefined {
    return this.whyNotIn(this.input, format, this.mode, this.charset);
  }

  #fits(format: TextFormat): boolean {
    const { isMeant, isOtherMeant } = format.detection;
    if (this.#start !== undefined && isOtherMeant?.(this.#start) === true) return false;
    return this.#whyNot(format) === undefined && (isMeant?.(asUtf8(this.input, this.charset)) ?? true);
  }

  /** The formats whose start the input has. */
  #resembled(): TextFormat[] {
    const start = this.#start;
    return start === undefined ? [] : TEXT_FORMATS.filter(({ detection }) => detection.resembles(start));
  }

  /** Damaged hex can pass for numbers or for base64. */
  #resemblesHex(): boolean {
    return this.#resembled().some((format) => format === FORMATS.hex);
  }

  #guessDamaged(): Format {
    const asLines = createMode({ ...this.mode, isSequence: true });
    const isNdjson =
      this.#isPrintable && whyUnreadable(this.input, FORMATS.ndjson, asLines, this.charset) === undefined;
    if (isNdjson && !this.#resemblesHex()) return FORMATS.ndjson;
    const resembled = this.#resembled();
    const reach = (format: Format): number => this.#whyNot(format)?.offset ?? 0;
    const notation = resembled.filter(({ spellsCbor }) => !spellsCbor).sort((a, b) => reach(b) - reach(a))[0];
    return (
      resembled.find(({ spellsCbor }) => spellsCbor) ??
      notation ??
      (this.#isPrintable ? FORMATS.json : FORMATS.cbor)
    );
  }

  /** It has the message and the place of the likeliest reading's error. */
  #unknownFormat(): TagwireError {
    const asCbor = this.#whyNotCbor()!;
    const unsupported = asCbor.code === 'trailing-bytes' ? this.#unsupportedScheme() : undefined;
    if (unsupported !== undefined) return unsupported;
    const pem = pemHint(this.#start);
    if (pem !== undefined)
      return new TagwireError('unknown-format', 'The input is PEM, and not CBOR.', { hint: pem });
    const guessed = this.#guessDamaged();
    // A format may be able to read what does not look meant for it.
    const own = guessed === FORMATS.cbor ? asCbor : this.#whyNot(guessed);
    const [format, error] =
      own === undefined || guessed === FORMATS.ndjson
        ? [FORMATS.json, this.#whyNot(FORMATS.json)!]
        : [guessed, own];
    // A long word may be a key that lacks its quotes.
    const message = error.message.replace(/, but found "[^"]{8,}"/, '');
    const advice = this.#advice(format, error);
    const reading = `No format fits the input, which is most like ${format.name}.`;
    const hint = advice === undefined || message.includes(advice) ? reading : `${reading} ${advice}`;
    return new TagwireError('unknown-format', message, { ...detailsOf(error), hint });
  }

  /** The bundled strings of cbor-x follow the item, and so pass for trailing bytes. */
  #unsupportedScheme(): TagwireError | undefined {
    try {
      new Expansion(this.input, this.mode);
    } catch (caught) {
      const error = asTagwireError(caught);
      if (error.code === 'cannot-expand') return error;
    }
    return undefined;
  }

  #advice(likeliest: Format, error: TagwireError): string | undefined {
    const { input, mode } = this;
    const isReadable = (format: Format): boolean =>
      !this.#resemblesHex() && this.#whyNot(format) === undefined;
    if (this.#start?.trimStart().startsWith('`'))
      return 'The input starts with a backtick. If it was copied from Markdown, send only the code within.';
    const known = carHint(input) ?? spellingHint(input, mode, this.charset, likeliest);
    if (known !== undefined) return known;
    if (isReadable(FORMATS.base64)) return 'The input looks like base64. Use from=base64.';
    if (isReadable(FORMATS.diag)) return 'If the input is diagnostic notation, use from=diag.';
    return withHint(error, input, likeliest, mode).hint;
  }
}
