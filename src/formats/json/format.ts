import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { Char } from '../../core/text/constants.js';
import { Option } from '../../kernel/abi.js';
import { accelerated } from '../accelerate.js';
import type { Format } from '../format.js';
import { cborToReadableJson, readableHelper } from '../interpret/print.js';
import type { Mode } from '../mode.js';
import { CONCATENATED, type StreamLayout } from '../streaming.js';
import { JsonContainers } from './containers.js';
import { JsonFramer, LineFramer } from './framers.js';
import { cborToJson } from './from-cbor.js';
import { indentJson } from './indent.js';
import { jsonToCbor, ndjsonToCbor } from './to-cbor.js';
import { utf8Bytes } from '#platform/bytes';

/** Prints an item, or each item of a sequence followed by `terminator`, and returns the losses. */
export type JsonPrinter = (cbor: Source, output: Output, mode: Mode, terminator: Char) => number;

const printJson: JsonPrinter = (cbor, output, mode, terminator) =>
  (mode.interprets === 'nothing' ? cborToJson : cborToReadableJson)(cbor, output, mode, terminator);

/** Writes one JSON text: a sequence becomes an array. */
export function writeDocument(print: JsonPrinter, cbor: Source, output: Output, mode: Mode): number {
  return mode.isPretty ? writeIndented(print, cbor, output, mode) : writeCompact(print, cbor, output, mode);
}

function writeCompact(print: JsonPrinter, cbor: Source, output: Output, mode: Mode): number {
  if (!mode.isSequence) return print(cbor, output, mode, Char.Comma);
  output.byte(Char.OpenBracket);
  const losses = print(cbor, output, mode, Char.Comma);
  if (cbor.length > 0) output.position--;
  output.byte(Char.CloseBracket);
  return losses;
}

function writeIndented(print: JsonPrinter, cbor: Source, output: Output, mode: Mode): number {
  return withOutput(mode.limits, (compact) => {
    const losses = writeCompact(print, cbor, compact, mode);
    indentJson(compact.source(), output);
    return losses;
  });
}

/** Each batch is an array, whose brackets are dropped. */
export function arrayLayout({ isPretty }: Mode): StreamLayout {
  const close = utf8Bytes(isPretty ? '\n]' : ']');
  return {
    trimStart: 1,
    trimEnd: close.length,
    open: utf8Bytes('['),
    between: utf8Bytes(','),
    close,
    empty: utf8Bytes('[]'),
  };
}

export const ndjson: Format<'ndjson'> = {
  name: 'ndjson',
  mediaTypes: ['application/x-ndjson', 'application/jsonl', 'application/ndjson', 'application/x-jsonlines'],
  extensions: ['.ndjson', '.jsonl'],
  isText: true,
  isSequence: true,
  spellsCbor: false,
  checksWhileReading: true,
  checksWhileWriting: true,
  isPlain: true,
  createFramer: () => new LineFramer(),
  streamLayout: () => CONCATENATED,
  read: accelerated('jsonToCbor', ndjsonToCbor, Option.Lines | Option.Sequence),
  write: accelerated(
    'cborToJson',
    (cbor, output, mode) => printJson(cbor, output, mode, Char.LineFeed),
    Option.Lines,
    readableHelper,
  ),
};

export const json: Format<'json'> = {
  ...ndjson,
  name: 'json',
  mediaTypes: ['application/json'],
  suffix: '+json',
  extensions: ['.json'],
  isSequence: false,
  joinsSequence: true,
  asSequence: ndjson,
  detection: {
    rank: 0,
    // A stringified Buffer or typed array may spell bytes.
    isConclusive: (start) => /^[\s[]*\{\s*"(?!type"|0")/.test(start),
    resembles: (start) => /^\s*[[{"]/.test(start),
  },
  createFramer: () => new JsonFramer(),
  createContainerSyntax: (mode) => new JsonContainers(mode),
  streamLayout: arrayLayout,
  read: accelerated('jsonToCbor', jsonToCbor),
  write: accelerated(
    'cborToJson',
    (cbor, output, mode) => writeDocument(printJson, cbor, output, mode),
    0,
    readableHelper,
  ),
};
