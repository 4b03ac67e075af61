import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';

const node = (args, input = '') => spawnSync(process.execPath, args, { input, encoding: 'utf8' });

test('a small conversion loads none of the slow modules of Node', () => {
  const script = `process.on('exit', () => fs.writeSync(2, process.moduleLoadList.join('\\n'))); require('./dist/cli/main.js');`;
  const { stdout, stderr } = node(['-e', script, 'tagwire', 'transcode', '--to', 'hex'], '{"a":1}');
  expect(stdout).toBe('a1616101\n');
  expect(stderr).toMatch(/^NativeModule fs$/m);
  expect(stderr).not.toMatch(/^NativeModule (crypto|child_process|net|stream|zlib)$/m);
});

test('a small conversion loads one chunk, which holds no schema engine and no cryptography', () => {
  const script = `process.on('exit', () => fs.writeSync(2, Object.keys(require.cache).join('\\n'))); require('./dist/cli/main.js');`;
  const files = node(['-e', script, 'tagwire', 'transcode'], '{"a":1}').stderr.split('\n');
  expect(files.map((path) => basename(path))).toEqual(['main.js', 'run.cjs', 'rolldown-runtime.cjs']);
  // The time to start follows the size. Either of those would add more than 80 kB.
  expect(statSync(files[1]).size).toBeLessThan(320_000);
});

// Node warns if one chunk reads from another that is still waiting for it.
test('the chunks can be loaded in any order, and are all that the folder holds', () => {
  const chunks = readdirSync('dist/bundle/command').filter((name) => name !== 'run.cjs');
  const script = `process.argv = ['node', 'tagwire', '--version'];
    require('./dist/bundle/command/run.cjs');
    for (const chunk of ${JSON.stringify(chunks)}) {
      for (const path in require.cache) if (/(?<!run)\\.cjs$/.test(path)) delete require.cache[path];
      require('./dist/bundle/command/' + chunk);
    }`;
  expect(chunks).toContain('validate.cjs');
  expect(chunks.filter((name) => !name.endsWith('.cjs'))).toEqual([]);
  expect(node(['-e', script])).toMatchObject({ status: 0, stderr: '' });
});
