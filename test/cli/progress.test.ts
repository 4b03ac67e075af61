import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { useFolders } from '../support/folders.js';
import { HURRIED_CLOCK } from './support.js';

const folderWith = useFolders();
const hasScript = spawnSync('script', ['-qec', 'true', '/dev/null']).status === 0;

function longJob() {
  const folder = folderWith({ 'clock.cjs': HURRIED_CLOCK, 'in.ndjson': '1\n' });
  return `cat ${folder}/in.ndjson | "${process.execPath}" -r ${folder}/clock.cjs dist/cli/main.js transcode --from ndjson --stream >/dev/null`;
}

test.skipIf(!hasScript)('a long job shows progress on a terminal, and clears it', () => {
  const { stdout } = spawnSync('script', ['-qec', longJob(), '/dev/null'], { encoding: 'utf8' });
  expect(stdout.replaceAll('\r\x1b[K', '|')).toMatch(/^(\|tagwire: 0\.0 MB read)+\|$/);
});

test('without a terminal it is silent', () => {
  expect(spawnSync('sh', ['-c', longJob()], { encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
});
