import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import { anchors, LIBRARY_EXAMPLES, localLinks, matches, PAGES } from './support/manual.js';
import { useService } from './support/service.js';

const service = useService();
const run = promisify(execFile);
const read = (path) => readFileSync(path, 'utf8');

/** Runs a script in an empty folder, and compares what it prints with its `#>` lines. */
async function expectShownOutput(interpreter, script) {
  const cwd = mkdtempSync(join(tmpdir(), 'tagwire-manual-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const { stdout } = await run(
    interpreter,
    ['-c', script.replaceAll('localhost:8080', new URL(service.origin).host)],
    { cwd, env: { PATH: process.env.PATH } },
  );
  expect(stdout.trimEnd().split('\n')).toEqual(matches(/^#> (.*)$/gm, script).flat());
}

test.each(matches(/^\$ curl -s --data-binary '(.*)' 'localhost:8080(.*)'\n(.*)$/gm))(
  'curl %s %s',
  async (body, url, output) => {
    expect(
      (await service.post(url, body, { 'content-type': 'application/x-www-form-urlencoded' })).text,
    ).toBe(output);
  },
);

test.each(LIBRARY_EXAMPLES.map((code, index) => [index, code]))('library example %i', async (index, code) => {
  // Within the package, so that it finds `tagwire`.
  const path = resolve(`dist/.cache/example-${process.pid}-${index}.js`);
  const prelude = `import { format as asLogged } from 'node:util';
    export const logged = [];
    const console = { log: (...values) => logged.push(asLogged(...values)) };`;
  writeFileSync(path, `${prelude}\n${transformSync(code, { loader: 'ts' }).code}`);
  onTestFinished(() => rmSync(path));
  const { logged } = await import(path);
  expect(logged.join('\n').split('\n')).toEqual(matches(/; \/\/ (.*)$/gm, code).flat());
});

describe.each(PAGES)('%s', (page) => {
  const markdown = read(page);

  test.each(matches(/^```sh session\n(.*?)^```/gms, markdown))('shell example %#', (script) => {
    const prelude = `set -e; tagwire() { "${process.execPath}" "${resolve('dist/cli/main.js')}" "$@"; }\n`;
    return expectShownOutput('bash', prelude + script);
  });

  test.each(matches(/^```python\n(.*?)^```/gms, markdown))('Python example %#', (script) =>
    expectShownOutput('python3', script),
  );

  test('every link and anchor resolves', () => {
    const broken = localLinks(markdown).filter((link) => {
      const [path, anchor] = link.split('#');
      const target = path === '' ? page : join(dirname(page), path);
      return !existsSync(target) || (anchor !== undefined && !anchors(read(target)).includes(anchor));
    });
    expect(broken).toEqual([]);
  });
});

test('the README links to every page', () => {
  expect(localLinks(read('README.md'))).toEqual(
    expect.arrayContaining(PAGES.filter((page) => page !== 'README.md')),
  );
});

test('links and anchors are found in prose, and not in code', () => {
  const markdown = [
    '# `/a/b` and C',
    '[one](a.md#b), ![two](c.png), <img src="d.png">, [elsewhere](https://example.com), `[code](e.md)`',
    '```sh\n# A comment\n[code](f.md)\n```',
    '## Twice',
    '## Twice',
  ].join('\n');
  expect(localLinks(markdown)).toEqual(['a.md#b', 'c.png', 'd.png']);
  expect(anchors(markdown)).toEqual(['ab-and-c', 'twice', 'twice-1']);
});
