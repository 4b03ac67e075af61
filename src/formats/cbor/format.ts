import { writeHead } from '../../core/wire/head.js';
import { countItems } from '../../core/wire/item-count.js';
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { Kind } from '../../core/wire/constants.js';
import type { Format } from '../format.js';
import { Loss } from '../loss.js';

function copy(source: Source, output: Output): number {
  output.append(source.bytes, source.start, source.end);
  return Loss.None;
}

export const cbor: Format = {
  name: 'cbor',
  mediaTypes: [
    'application/cbor',
    'application/cose',
    'application/cose-key',
    'application/cose-key-set',
    'application/cwt',
    'application/octet-stream',
  ],
  extensions: ['.cbor', '.cose', '.cwt'],
  isText: false,
  isSequence: false,
  joinsSequence: true,
  spellsCbor: true,
  checksWhileReading: false,
  checksWhileWriting: false,
  read: copy,
  write(source, output, mode) {
    if (mode.isSequence) writeHead(output, Kind.Array, countItems(source, mode.limits));
    return copy(source, output);
  },
};

export const cborSeq: Format = {
  ...cbor,
  name: 'cbor-seq',
  mediaTypes: ['application/cbor-seq'],
  extensions: ['.cborseq', '.cbors'],
  isSequence: true,
  joinsSequence: false,
  write: copy,
};
