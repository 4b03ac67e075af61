import { hex } from '../base/format.js';
import type { Format } from '../format.js';
import { Loss } from '../loss.js';
import { printAnnotated } from './print.js';

/** Hex with a line for each head. Its comments make it read back as hex. */
export const annotated: Format<'annotated'> = {
  ...hex,
  name: 'annotated',
  extensions: [],
  detection: undefined,
  isSlow: true,
  write(cbor, output, { limits }) {
    printAnnotated(cbor, output, limits);
    return Loss.None;
  },
};
