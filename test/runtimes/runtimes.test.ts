// Only the package test runs this, because it installs the runtimes.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, onTestFinished, test } from 'vitest';
import { routeResults } from '../../scripts/results/operations.js';
import { INSTALLED } from '../support/installed.js';
import { expectPortable, scriptFor } from './suite.js';

const installed = (path) => join(process.env.TAGWIRE_RUNTIMES, 'node_modules', path);
const RUNTIMES = {
  'Node 20': [installed('node20/bin/node')],
  'Node 24': [installed('node24/bin/node')],
  Bun: [installed('.bin/bun')],
  'Deno, without permissions': [installed('.bin/deno'), 'run', '--no-prompt', '--no-lock'],
};
const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

describe.each(Object.entries(INSTALLED))('%s', (name, cwd) => {
  test.each(Object.entries(RUNTIMES))('passes the portable suite on %s', (runtime, [command, ...flags]) => {
    writeFileSync(join(cwd, 'suite.mjs'), scriptFor(name));
    const env = { ...process.env, ...QUIET };
    const output = execFileSync(command, [...flags, 'suite.mjs'], { cwd, env, encoding: 'utf8' });
    expectPortable(JSON.parse(output), name, runtime !== 'Node 20');
  });
});

describe('tagwire-codec', () => {
  const modules = join(INSTALLED['tagwire-codec'], 'node_modules');
  const read = (name) => readFileSync(join(modules, 'tagwire-codec', name), 'utf8');

  test('is one package, of under 1.5 MB on disk', () => {
    expect(readdirSync(modules).filter((name) => !name.startsWith('.'))).toEqual(['tagwire-codec']);
    const sizes = readdirSync(modules, { recursive: true }).map(
      (name) => lstatSync(join(modules, name)).size,
    );
    const inBlocks = sizes.reduce((sum, size) => sum + Math.ceil(size / 4096) * 4096, 0);
    expect(inBlocks).toBeLessThan(1_500_000);
  });

  test('has the licence of each library in it, and names these in its README', () => {
    const libraries = ['@noble/hashes', 'fflate', 'multiformats'];
    const licences = readdirSync(join(modules, 'tagwire-codec/licences'), { recursive: true });
    expect(licences.filter((name) => name.endsWith('LICENSE')).sort()).toEqual(
      libraries.map((name) => `${name}/LICENSE`),
    );
    for (const name of libraries) expect(read('README.md')).toContain(name);
    expect(read('LICENSE')).toContain('MIT');
  });

  test('does what its README says', () => {
    const [, input] = /```js\n(.*?)```/s.exec(read('README.md'));
    const options = { cwd: INSTALLED['tagwire-codec'], input, encoding: 'utf8' } as const;
    const expected = [...input.matchAll(/; \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join('');
    expect(execFileSync(process.execPath, ['--input-type=module'], options)).toBe(expected);
  });
});

async function serve(node) {
  const main = join(INSTALLED.tagwire, 'node_modules/.bin/tagwire');
  const child = spawn(node, [main, 'serve', '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill());
  const lines = createInterface(child.stdout);
  const origin = /http:[^"]+/.exec((await once(lines, 'line'))[0])[0];
  return async ({ method, url, query, headers, body }) => {
    const response = await fetch(`${origin}${url}?${new URLSearchParams(query)}`, { method, headers, body });
    const rawPayload = Buffer.from(await response.arrayBuffer());
    return { statusCode: response.status, headers: Object.fromEntries(response.headers), rawPayload };
  };
}

test('on Node 24, which the image runs, each route of the service answers as on Node 20', async () => {
  const [onOld, onNew] = await Promise.all(['Node 20', 'Node 24'].map((name) => serve(RUNTIMES[name][0])));
  const results = await routeResults(onNew);
  expect(results).toEqual(await routeResults(onOld));

  const { paths } = JSON.parse(readFileSync('openapi/openapi.json', 'utf8'));
  for (const [url, methods] of Object.entries(paths)) {
    if ('get' in methods) expect((await onNew({ method: 'GET', url })).statusCode, url).toBe(200);
    const answers = Object.entries(results).filter(([name]) => name.startsWith(`POST ${url}:`));
    if ('post' in methods)
      expect(
        answers.map(([, { status }]) => status),
        url,
      ).toContain(200);
  }

  // This is large enough for a job process.
  const job = {
    method: 'POST',
    url: '/transcode',
    query: { from: 'json', to: 'hex' },
    body: `[1]${' '.repeat(2 ** 21)}`,
  };
  expect(String((await onNew(job)).rawPayload)).toBe('8101');
});
