import type { Static, TObject } from 'typebox';
import type { Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import type { Conversion } from '../formats/convert.js';
import type { Format, FormatName } from '../formats/format.js';
import type { Keyring } from '../keys/keyring.js';
import type { SchemaText } from './schemas/text.js';

/** What an operation has to say beside its answer's bytes. */
export interface Remarks {
  losses: number;
  /** The tags that came off. */
  tags: string | undefined;
  /** The format of the answer, which an operation changes if its request decides that. */
  to: FormatName;
}

/** What an operation works with, beside its options and its input. */
export interface Materials {
  readonly schema?: SchemaText | undefined;
  readonly keyring?: Keyring | undefined;
  /** Members of a request that the command line has read from files. */
  readonly members?: Readonly<Record<string, unknown>> | undefined;
}

/** The request object of an operation with several inputs. */
export interface RequestShape {
  readonly schema: TObject;
  /** The member that the input can be by itself. */
  readonly subject: string;
  /** What that is: any bytes, the bytes of one CBOR item, or an item in any format. */
  readonly reads: 'bytes' | 'item' | 'element';
}

export type Run = (input: Source, output: Output, conversion: Conversion, remarks: Remarks) => void;

/**
 * Roughly how quickly input is got through: in one pass, in a few, with objects for each item, or with a key or a
 * hash for each. With a request's own schema, or with decompression, the size of the input says nothing.
 */
export type Pace = 'fast' | 'medium' | 'slow' | 'cryptographic' | 'unknown';

/** One thing that Tagwire does. Its route, subcommand, help and OpenAPI entry all come from this. */
export interface Operation<Options extends TObject = TObject> {
  /** The words of its subcommand, which are also the segments of its route. */
  readonly name: string;
  readonly summary: string;
  readonly description: string;
  readonly options: Options;
  /** The formats that it can answer in. */
  readonly targets: readonly FormatName[];
  /** Set if the answer is a report about the input, and not the input in another form. */
  readonly report?: TObject;
  readonly request?: RequestShape;
  /** Set if the formats have no bearing on it. */
  readonly pace?: Pace;
  /** Whether a file with its answer is for its owner alone. */
  readonly isSecret?: boolean;
  /** Whether it has an answer even for input that is not well-formed. */
  readonly readsDamage?: boolean;
  /** A JSON input, and the options to send it with. */
  readonly example: { readonly input: unknown; readonly options: Readonly<Record<string, string>> };
  defaultTarget(from: Format, isSequence: boolean): FormatName;
  /** Checks the options once, and gives the function that handles each input. */
  prepare(options: Static<Options>, materials: Materials): Run;
}

export function defineOperation<Options extends TObject>(operation: Operation<Options>): Operation {
  return operation;
}
