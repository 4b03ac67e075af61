// Prints the surface of a built checkout, for test/release/VERSION/surface.txt.
import { surfaceOf } from './surface/index.js';
import { record } from './surface/tree.js';

process.stdout.write(record(await surfaceOf(process.argv[2] ?? '.')));
