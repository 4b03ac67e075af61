import type { Output } from '../core/output.js';
import { Source } from '../core/source.js';
import type { Conversion } from '../formats/convert.js';
import { createMode } from '../formats/mode.js';
import { FORMATS } from '../formats/table.js';

const REPORT_MODE = createMode({});

/** Writes plain data as JSON or CBOR. */
export function writeReport(report: object, output: Output, { to, mode }: Conversion): void {
  const text = JSON.stringify(report, null, mode.isPretty ? 2 : 0);
  if (to.isText) output.utf8(text);
  else FORMATS.json.read(Source.of(Buffer.from(text)), output, REPORT_MODE);
}
