import type { Static, TObject, TSchema } from 'typebox';
import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { type Conversion, convert } from '../../formats/convert.js';
import { FORMATS } from '../../formats/table.js';
import type { OperationResult } from '../operation.js';
import { writeReport } from '../report.js';

/** Writes what an operation returns. */
export interface OutputWriter<Value> {
  /** Set if the output is a report. */
  readonly report?: TObject;
  readonly write: (value: Value, output: Output, conversion: Conversion, result: OperationResult) => void;
}

/** For an operation that returns a CBOR item. */
export const ITEM_OUTPUT: OutputWriter<Uint8Array> = {
  write(item, output, conversion, result) {
    result.losses = writeItem(item, output, conversion);
  },
};

/** For an operation that returns a report with this schema. */
export function reportOutput<Report extends TObject>(report: Report): OutputWriter<Static<Report>> {
  return {
    report,
    write(value, output, conversion, result) {
      result.losses = writeReport<TSchema>(report, value, output, conversion);
    },
  };
}

/** Writes an item that Tagwire made in the format of the output, and returns the losses. */
export function writeItem(item: Uint8Array, output: Output, conversion: Conversion): number {
  return convert(Source.of(item), output, { ...conversion, from: FORMATS.cbor });
}
