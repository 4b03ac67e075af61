import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { useService } from './support/service.js';

const service = useService();
const manual = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md'))
  .map((name) => readFileSync(name, 'utf8'))
  .join('\n');
const matches = (pattern, text = manual) => [...text.matchAll(pattern)].map((match) => match.slice(1));

test.each(matches(/^\$ curl -s --data-binary '(.*)' 'localhost:8080(.*)'\n(.*)$/gm))(
  'curl %s %s',
  async (body, url, answer) => {
    expect(
      (await service.post(url, body, { 'content-type': 'application/x-www-form-urlencoded' })).text,
    ).toBe(answer);
  },
);

test.each(matches(/^```js\n(.*?)^```/gms))('library example %#', async (code) => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', code], {
    env: {},
  });
  expect(stdout.trimEnd().split('\n')).toEqual(matches(/; \/\/ (.*)$/gm, code).flat());
});

test.each(matches(/^```sh session\n(.*?)^```/gms))('shell example %#', async (script) => {
  const prelude = `set -e; tagwire() { "${process.execPath}" dist/cli/main.js "$@"; }\n`;
  const { stdout } = await promisify(execFile)(
    'bash',
    ['-c', prelude + script.replaceAll('localhost:8080', service.origin)],
    { env: { PATH: process.env.PATH } },
  );
  expect(stdout.trimEnd().split('\n')).toEqual(matches(/^#> (.*)$/gm, script).flat());
});
