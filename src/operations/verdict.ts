import { Type } from 'typebox';
import type { Output } from '../core/buffers/output.js';
import { Source } from '../core/buffers/source.js';
import type { Conversion } from '../formats/convert.js';
import { createMode } from '../formats/mode.js';
import { FORMATS } from '../formats/table.js';
import { VERDICT_NOTES, type VerdictNotes } from './problem.js';
import { utf8Bytes } from '#platform/bytes';

/** The report on valid input. */
export const VALID = Type.Object(
  {
    valid: Type.Literal(true),
    wellFormed: Type.Literal(true),
    errors: Type.Array(Type.Unknown(), { maxItems: 0 }),
    ...VERDICT_NOTES,
  },
  { examples: [{ valid: true, wellFormed: true, errors: [] }] },
);

/** It holds only what JSON has, so it needs no serializer, which would take a subcommand long to load. */
export function writeValid(notes: VerdictNotes | undefined, output: Output, { to, mode }: Conversion): void {
  const json = JSON.stringify(
    { valid: true, wellFormed: true, errors: [], ...notes },
    null,
    mode.isPretty ? 2 : 0,
  );
  if (to.isText) output.utf8(json);
  else FORMATS.json.read(Source.of(utf8Bytes(json)), output, createMode({}));
  output.checkSize();
}
