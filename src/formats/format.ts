import type { Source } from '../core/buffers/source.js';
import type { Limits } from '../core/limits.js';
import type { Step } from './accelerate.js';
import type { Mode } from './mode.js';
import type { ContainerSyntax, Framer, StreamLayout } from './streaming.js';
import type { FormatName } from './table.js';

/** How text that comes without a name for its format is told to be in this one. */
export interface Detection {
  /** Formats are tried from the lowest rank up. Text that fits two of one rank is ambiguous. */
  readonly rank: number;
  /** Whether the start of the text, in Latin-1, shows that it is in another format, even if this one can read it. */
  readonly isOtherMeant?: (start: string) => boolean;
  /** Whether text with this start is in no other format if this one can read it, so that no other needs trying. */
  readonly isConclusive?: (start: string) => boolean;
  /** For UTF-8 text that the format can read: whether it has what shows that the format is meant. Default true. */
  readonly isMeant?: (text: Source) => boolean;
  /** For text that no format can read: whether it starts, in Latin-1, like damaged text of this format. */
  readonly resembles: (start: string) => boolean;
  /** Set if such a start is proof, so that damaged text gets the format's own error. */
  readonly isSelfNaming?: true;
}

/** A notation with a way to CBOR and a way from it. No format knows another. */
export interface Format<Name extends string = FormatName> {
  readonly name: Name;
  /** The first labels an output. */
  readonly mediaTypes: readonly [string, ...string[]];
  /** A media type that ends in this, such as `+cbor`, names it too. */
  readonly suffix?: string | undefined;
  readonly extensions: readonly string[];
  /** A format that is not text is CBOR itself. */
  readonly isText: boolean;
  /** Whether it always holds a sequence. */
  readonly isSequence: boolean;
  /** Set if it is never offered for output. Its `write` only throws. */
  readonly isInputOnly?: true;
  /** Set if it writes a sequence as one array. */
  readonly joinsSequence?: boolean;
  /** Whether it gives CBOR byte for byte, so that an offset in that CBOR means something to the sender. */
  readonly spellsCbor: boolean;
  /** Whether `read` gives only valid CBOR, and whether `write` refuses any other. Else the checker runs. */
  readonly checksWhileReading: boolean;
  readonly checksWhileWriting: boolean;
  /** Set if it has only JSON's types, so that a schema must say which are bytes, labels and tags. */
  readonly isPlain?: true;
  /** Set if it makes strings or objects for each item, where the kernel does not take over. */
  readonly isSlow?: true;
  /** Absent if the format has to be named. */
  readonly detection?: Detection | undefined;
  /** The format that holds several items of this one in a row, if that is another. */
  readonly asSequence?: Format | undefined;
  /** Set if it can be read as a stream. */
  readonly createFramer?: (limits: Limits) => Framer;
  /** Set if the elements of an array can be read as a stream. */
  readonly createContainerSyntax?: (mode: Mode) => ContainerSyntax;
  /** Set if it can be written as a stream. Each batch is converted to `batchFormat`, or else to this format. */
  readonly streamLayout?: (mode: Mode) => StreamLayout & { readonly batchFormat?: Format };
  /** Text comes as UTF-8. An error's offset is in the text. */
  readonly read: Step<unknown>;
  /** Returns the losses. An error's offset is in the CBOR. */
  readonly write: Step<number>;
}
