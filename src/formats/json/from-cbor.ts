import { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { asTagwireError } from '../../core/errors.js';
import { withPath } from '../../core/notation/path.js';
import { stopAtReference } from '../../core/references/tags.js';
import type { Char } from '../../core/text/ascii.js';
import { holdsUtf8 } from '../../core/text/utf8.js';
import { check } from '../../core/validity/check.js';
import { Loss } from '../loss.js';
import { createMode, type Mode } from '../mode.js';
import { printItem } from './print-item.js';
import type { Printing } from './print-rare.js';

const NO_SOURCE = Source.of(new Uint8Array());
/** Reused, so that a call allocates nothing. */
const printing: Printing = {
  source: NO_SOURCE,
  output: new Output(),
  mode: createMode({}),
  losses: Loss.None,
  needsFullCheck: false,
};

/** Checks CBOR and prints it as JSON, with `terminator` after each item of a sequence. Returns the losses. */
export function cborToJson(source: Source, output: Output, mode: Mode, terminator: Char): number {
  printing.source = source;
  printing.output = output;
  printing.mode = mode;
  printing.losses = Loss.None;
  printing.needsFullCheck = false;
  const onTag = mode.expand === 'never' ? undefined : stopAtReference;
  output.reserve(source.length + (source.length >> 1));
  try {
    const hasLeftovers = printItems(source, output, mode, terminator);
    // Text is copied as it is and all around it is ASCII, so one native pass over the output checks every string.
    if (hasLeftovers || isCheckDue() || !holdsUtf8(output)) check(source, mode, 0, onTag);
    return printing.losses;
  } catch (caught) {
    const error = asTagwireError(caught);
    // What is wrong with the CBOR itself comes before what JSON cannot hold.
    check(source, mode, 0, onTag);
    throw withPath(error, source, mode.limits, mode.isSequence);
  } finally {
    printing.source = NO_SOURCE;
  }
}

function isCheckDue(): boolean {
  return printing.needsFullCheck;
}

/** Returns whether bytes are left over. */
function printItems(source: Source, output: Output, mode: Mode, terminator: Char): boolean {
  if (!mode.isSequence) return printItem(printing, source.start) < source.end;
  for (let at = source.start; at < source.end;) {
    at = printItem(printing, at);
    output.byte(terminator);
  }
  return false;
}
