// Loaded before the command, to write its peak memory to standard error.
import { writeSync } from 'node:fs';
import { peakBytes } from '../processes.js';

process.on('exit', () => writeSync(2, String(peakBytes())));
