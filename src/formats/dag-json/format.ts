import type { Format } from '../format.js';
import { arrayLayout } from '../json/format.js';
import { JsonFramer } from '../json/framers.js';
import { readDagJson } from './read.js';
import { writeDagJson } from './write.js';

export const dagJson: Format<'dag-json'> = {
  name: 'dag-json',
  mediaTypes: ['application/vnd.ipld.dag-json'],
  extensions: ['.dag-json'],
  isText: true,
  isSequence: false,
  joinsSequence: true,
  spellsCbor: false,
  checksWhileReading: true,
  checksWhileWriting: true,
  isSlow: true,
  createFramer: () => new JsonFramer(),
  streamLayout: arrayLayout,
  read: (text, output, mode) => {
    readDagJson(text, output, mode);
  },
  write: writeDagJson,
};
