import { type BufferSupplier, copyToSupplied, Output, type PooledBytes } from '../core/buffers/output.js';
import { Source } from '../core/buffers/source.js';
import { asTagwireError, type WarningKind } from '../core/errors.js';
import { checkOptions } from '../core/options/check.js';
import type { Kernel } from '../kernel/kernel.js';
import { lossesOf, type Step } from './accelerate.js';
import { type Conversion, convert, isDirect } from './convert.js';
import { withReadingHint } from './hints.js';
import { Loss, type LossKind, lossKinds } from './loss.js';
import { FORMAT_OPTIONS, modeOf, requireFormats, type TranscodeOptions } from './options.js';
import { partOf } from './part/options.js';
import { FORMATS } from './table.js';
import { resolveCharset } from './text/charset.js';
import { rejectWarnings, type Warning, warningKinds } from './warnings.js';

/** The output of a conversion, and what its format could not hold. */
export interface Transcoded {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly losses: readonly LossKind[];
  /** What was left out of the input, as with `trailing`. */
  readonly warnings: readonly WarningKind[];
}

/** The names and types of the options must have been checked. */
export function conversionOf(options: TranscodeOptions, warnings: Warning[]): Conversion {
  requireFormats(options);
  const from = FORMATS[options.from];
  const to = FORMATS[options.to];
  const charset = options.charset === undefined ? undefined : resolveCharset(options.charset);
  return {
    from,
    to,
    mode: modeOf(options, from, to),
    charset,
    part: partOf(options, from, to),
    warnings,
  };
}

/**
 * Converts between two formats. Options are checked once, so keep one for a hot path.
 *
 * @example
 * const toCbor = new Transcoder({ from: 'json', to: 'cbor' });
 * const length = toCbor.convertInto(target, 0, json);
 */
export class Transcoder {
  readonly #conversion: Conversion;
  readonly #output: Output;
  /** Set if the kernel can do it all in one pass. Its output is then copied just once, to the caller. */
  readonly #inKernel: Step<unknown>['inKernel'];
  readonly #warnings: Warning[] = [];
  #losses: number = Loss.None;

  constructor(options: TranscodeOptions) {
    checkOptions(FORMAT_OPTIONS, options);
    this.#conversion = conversionOf(options, this.#warnings);
    const { from, to, charset } = this.#conversion;
    this.#output = new Output(this.#conversion.mode.limits);
    if (isDirect(this.#conversion) && charset === undefined)
      this.#inKernel = (from.isText ? from.read : to.write).inKernel;
  }

  /** What the last conversion lost. */
  get losses(): readonly LossKind[] {
    return lossKinds(this.#losses);
  }

  /** What the last conversion left out of its input. */
  get warnings(): readonly WarningKind[] {
    return warningKinds(this.#warnings);
  }

  /** The result in a buffer of its own. */
  convert(input: Uint8Array, from?: number, to?: number): Uint8Array<ArrayBuffer> {
    const source = this.#start(input, from, to);
    try {
      return (this.#runInKernel(source) ?? this.#run(source)).copy();
    } finally {
      this.#output.release();
    }
  }

  /** Puts the result at `offset` and returns its length. No other byte of `target` changes, and none on an error. */
  convertInto(target: Uint8Array, offset: number, input: Uint8Array, from?: number, to?: number): number {
    const source = this.#start(input, from, to);
    try {
      return (this.#runInKernel(source) ?? this.#run(source)).copyInto(target, offset);
    } finally {
      this.#output.release();
    }
  }

  /** The result at the start of a buffer from `supplier`, which is asked once, for the exact size. */
  convertWith(supplier: BufferSupplier, input: Uint8Array, from?: number, to?: number): Uint8Array {
    try {
      return copyToSupplied(this.#run(this.#start(input, from, to)), supplier);
    } finally {
      this.#output.release();
    }
  }

  /** The result where it was written, with no copy. */
  convertPooled(input: Uint8Array, from?: number, to?: number): PooledBytes {
    try {
      return this.#run(this.#start(input, from, to)).lend();
    } finally {
      this.#output.release();
    }
  }

  #start(input: Uint8Array, from: number | undefined, to: number | undefined): Source {
    if (this.#output.capacity > 0)
      throw new TypeError('A supplier must not use the transcoder that called it.');
    this.#losses = Loss.None;
    if (this.#warnings.length > 0) this.#warnings.length = 0;
    return Source.of(input, from, to);
  }

  #runInKernel(source: Source): Kernel | undefined {
    const kernel = this.#inKernel?.(source, this.#conversion.mode);
    // With no item, it takes the whole conversion to tell an empty sequence from an error.
    if (kernel === undefined || kernel.length === 0) return undefined;
    this.#losses = lossesOf(kernel);
    return kernel;
  }

  #run(source: Source): Output {
    try {
      this.#losses = convert(source, this.#output, this.#conversion);
    } catch (caught) {
      throw withReadingHint(asTagwireError(caught), source, this.#conversion);
    }
    rejectWarnings(this.#warnings, this.#conversion.mode);
    return this.#output;
  }
}

/**
 * Converts one input from one format to another.
 *
 * @example
 * const { bytes, losses } = transcode(cbor, { from: 'cbor', to: 'json' });
 */
export function transcode(input: Uint8Array, options: TranscodeOptions): Transcoded {
  const transcoder = new Transcoder(options);
  return { bytes: transcoder.convert(input), losses: transcoder.losses, warnings: transcoder.warnings };
}
