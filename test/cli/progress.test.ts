import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const SLOW_JOB = `(while sleep 0.5 && [ $((n += 1)) -le 16 ]; do echo 1; done) | "${process.execPath}" dist/cli/main.js transcode --from ndjson --stream >/dev/null`;
const hasScript = spawnSync('script', ['-qec', 'true', '/dev/null']).status === 0;

test.skipIf(!hasScript)('a long job shows progress on a terminal, and clears it', () => {
  const { stdout } = spawnSync('script', ['-qec', SLOW_JOB, '/dev/null'], { encoding: 'utf8' });
  expect(stdout.replaceAll('\r\x1b[K', '|')).toMatch(/^(\|tagwire: 0\.0 MB read)+\|$/);
});

test('without a terminal it is silent', () => {
  expect(spawnSync('sh', ['-c', SLOW_JOB], { encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
});
