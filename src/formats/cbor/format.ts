import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { Initial, Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import { countItems } from '../../core/wire/item-count.js';
import type { Format } from '../format.js';
import { Loss } from '../loss.js';
import { CONCATENATED } from '../streaming.js';
import { CborContainers } from './containers.js';
import { CborFramer } from './framer.js';

function copy(source: Source, output: Output): number {
  output.append(source.bytes, source.start, source.end);
  return Loss.None;
}

export const cborSeq: Format<'cbor-seq'> = {
  name: 'cbor-seq',
  mediaTypes: ['application/cbor-seq'],
  suffix: '+cbor-seq',
  extensions: ['.cborseq', '.cbors'],
  isText: false,
  isSequence: true,
  spellsCbor: true,
  checksWhileReading: false,
  checksWhileWriting: false,
  createFramer: (limits) => new CborFramer(limits),
  streamLayout: () => CONCATENATED,
  read: copy,
  write: copy,
};

export const cbor: Format<'cbor'> = {
  ...cborSeq,
  name: 'cbor',
  mediaTypes: [
    'application/cbor',
    'application/cose',
    'application/cose-key',
    'application/cose-key-set',
    'application/cwt',
    'application/vnd.ipld.dag-cbor',
    'application/octet-stream',
  ],
  suffix: '+cbor',
  extensions: ['.cbor', '.cose', '.cwt', '.dag-cbor'],
  isSequence: false,
  joinsSequence: true,
  asSequence: cborSeq,
  createContainerSyntax: (mode) => new CborContainers(mode),
  // The count is not known when the array's head is sent.
  streamLayout: () => ({
    ...CONCATENATED,
    batchFormat: cborSeq,
    open: Uint8Array.of(Initial.IndefiniteArray),
    close: Uint8Array.of(Initial.Break),
    empty: Uint8Array.of(Initial.IndefiniteArray, Initial.Break),
  }),
  write(source, output, mode) {
    if (mode.isSequence) writeHead(output, Kind.Array, countItems(source, mode.limits));
    return copy(source, output);
  },
};
