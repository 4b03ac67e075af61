// Records what a built checkout offers and gives, in a folder under test/release/.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resultsOf } from './results/index.js';
import { surfaceOf } from './surface/index.js';
import { record } from './surface/tree.js';

const [root, folder] = process.argv.slice(2);
if (folder === undefined) throw new Error('Usage: node scripts/record-release.js BUILT_CHECKOUT FOLDER');
const lines = Object.entries(await resultsOf(root)).map((entry) => `${JSON.stringify(entry)}\n`);
writeFileSync(join(folder, 'results.ndjson'), lines.join(''));
writeFileSync(join(folder, 'surface.txt'), record(await surfaceOf(root)));
