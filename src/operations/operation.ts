import type { Static, TObject } from 'typebox';
import type { Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import type { Limits } from '../core/limits.js';
import type { ReferenceContext } from '../core/references/expansion.js';
import type { RecordDefinitions } from '../core/references/records.js';
import type { Conversion } from '../formats/convert.js';
import type { Format } from '../formats/format.js';
import type { TranscodeOptions } from '../formats/options.js';
import type { FormatName } from '../formats/table.js';
import type { Warning } from '../formats/warnings.js';
import type { Keyring } from '../keys/keyring/keyring.js';
import type { Problem, VerdictNotes } from './problem.js';
import type { RequestSchema } from './schemas/request-schema.js';
import type { SchemaText } from './schemas/text.js';

/** All of a request except its input. But for its keys it is plain data, so it can go to another process. */
export interface OperationRequest {
  /** The name of the operation. */
  readonly operation: string;
  readonly options: Partial<TranscodeOptions> & {
    readonly stream?: boolean;
    readonly schema?: string;
    readonly rule?: string;
    readonly input?: 'request' | 'raw';
  };
  readonly limits: Limits;
  /** What a media type or a file name says of the input. Options win over these. */
  readonly from?: FormatName | undefined;
  /** Set if `from` is only what a file is called. */
  readonly isFromFileName?: boolean | undefined;
  /** Set if the input has a media type of JSON or CBOR, which a forwarded message in text would not have. */
  readonly isTyped?: boolean | undefined;
  readonly charset?: string | undefined;
  /** From an `Accept` header or the name of an output file: for each default format, the one to write instead. */
  readonly accepted?: Partial<Record<FormatName, FormatName>> | undefined;
  /** What an `Accept` header calls the output, if that says more than the format's own media type. */
  readonly outputType?: { readonly format: FormatName; readonly mediaType: string } | undefined;
  readonly schema?: SchemaText | undefined;
  readonly keyring?: Keyring | undefined;
  /** Set if a request may not say who is trusted. */
  readonly refusesTrust?: boolean | undefined;
  /** Members of a request object that the command line has read from files. */
  readonly members?: Readonly<Record<string, unknown>> | undefined;
  /** Set for a batch of a stream. */
  readonly stream?: Pick<ReferenceContext, 'records' | 'joinsItems'> | undefined;
}

/** All of a result except the bytes of its output. It is plain data too. */
export interface OperationResult {
  /** Undefined if no format could be detected. */
  from: FormatName | undefined;
  /** The format of the output, which an operation changes if its request object decides that. */
  to: FormatName;
  /** Set if the output has another media type than that of its format. */
  mediaType?: string;
  losses: number;
  readonly warnings: Warning[];
  /** The tags that came off. */
  tags: string | undefined;
  /** For a batch of a stream, the records that are defined at its end. */
  records: RecordDefinitions | undefined;
  /** What a CDDL schema added to the verdict, for a stream to join. */
  notes?: VerdictNotes;
  /** If this is set, the output means nothing. */
  problem: Problem | undefined;
}

/** The request object of an operation with several inputs. */
export interface RequestShape {
  readonly schema: TObject;
  /** The member that the input can be by itself. */
  readonly subject: string;
  /** What that is: any bytes, the bytes of one CBOR item, or an item in any format. */
  readonly reads: 'bytes' | 'item' | 'element';
}

export type Run = (input: Source, output: Output, conversion: Conversion, result: OperationResult) => void;

/**
 * Roughly what a byte of input costs: one pass, a few passes, objects for each item, or a key or a hash for each.
 * With a request's own schema or with decompression, the size of the input says nothing.
 */
export type Cost = 'low' | 'medium' | 'high' | 'cryptographic' | 'unknown';

/** One thing that Tagwire does. Its route, subcommand, help and OpenAPI entry all come from this. */
export interface Operation<Options extends TObject = TObject> {
  /** The words of its subcommand, which are also the segments of its route. */
  readonly name: string;
  readonly summary: string;
  readonly description: string;
  readonly options: Options;
  /** The formats that it can write. */
  readonly targets: readonly FormatName[];
  /** Set if the output is a report about the input, and not the input in another form. */
  readonly report?: TObject;
  readonly requestObject?: RequestShape;
  /** Set if the formats have no bearing on it. */
  readonly cost?: Cost;
  /** Whether a file with its output is for its owner alone. */
  readonly isSecret?: boolean;
  /** Whether its output is its input in another form, and so may replace that. */
  readonly isConversion?: boolean;
  /** Whether it vouches for its input, and so must not settle a doubt about the format. */
  readonly vouches?: boolean;
  /** Whether it has an output even for input that is not well-formed. */
  readonly readsDamage?: boolean;
  /** Whether it knows an input that is not CBOR, nor spells any. The likeliest format is then used. */
  readonly readsOtherBytes?: (input: Source, limits: Limits) => boolean;
  /** A JSON input, and the options to send it with. */
  readonly example: { readonly input: unknown; readonly options: Readonly<Record<string, string>> };
  defaultTarget(from: Format, isSequence: boolean): FormatName;
  /** Checks the options once, and gives the function that handles each input. */
  prepare(options: Static<Options>, request: OperationRequest, schema: RequestSchema | undefined): Run;
}

export function defineOperation<Options extends TObject>(operation: Operation<Options>): Operation {
  return operation;
}
