import type { Static, TSchema } from 'typebox';
import { type Output, withOutput } from '../core/buffers/output.js';
import type { Conversion } from '../formats/convert.js';
import { Loss } from '../formats/loss.js';
import { createMode } from '../formats/mode.js';
import { CborEncoder } from '../serial/cbor/encoder.js';
import { cbor } from '../serial/cbor/formats.js';
import { json, plainEncoder } from '../serial/cbor/json.js';
import { dialectOf } from '../serial/options.js';
import { prepare } from '../serial/prepare.js';
import { ValueWriter } from '../serial/walk/write.js';

const [JSON_DIALECT, CBOR_DIALECT] = [dialectOf(json), dialectOf(cbor)];

/** Writes a report as JSON or CBOR, by its schema, and returns the losses. */
export function writeReport<Report extends TSchema>(
  schema: Report,
  report: Static<Report>,
  output: Output,
  { to, mode }: Conversion,
): number {
  let losses: number = Loss.None;
  if (to.isText) {
    withOutput(mode.limits, (plain) => {
      new ValueWriter(plainEncoder(plain, JSON_DIALECT.limits), JSON_DIALECT).write(
        prepare(schema, json).descriptor,
        report,
      );
      losses = to.write(plain.source(), output, createMode({ isPretty: mode.isPretty }));
    });
  } else {
    new ValueWriter(new CborEncoder(output), CBOR_DIALECT).write(prepare(schema).descriptor, report);
  }
  output.checkSize();
  return losses;
}
