// Installs the packages outside the checkout, from tarballs and from git, and uses them as their users would.
// Git gives the last commit, not the work tree.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';

const { exports: entryPoints, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const modules = Object.keys(entryPoints)
  .filter((name) => !name.endsWith('.json'))
  .map((name) => `tagwire${name.slice(1)}`);

/** The oldest Node that is supported, the one of the image, and the other runtimes. */
const RUNTIMES = ['node20@npm:node@20.19.0', 'node24@npm:node@24.21.0', 'bun@1.5.0', 'deno@2.9.6'];
/** The examples of the manual and the tests of types use these. */
const FOR_EXAMPLES = ['@types/node', 'expect-type', 'zod'].map((name) => `${name}@${devDependencies[name]}`);

const run = (command, args, options = {}) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: ['pipe', 'pipe', 'inherit'], ...options });

function checkImports(cwd) {
  const script = `for (const name of ${JSON.stringify(modules)})
    if (Object.keys(await import(name)).length === 0) throw new Error(name);`;
  run(process.execPath, ['--input-type=module', '--eval', script], { cwd });
}

function checkLibraries(folders) {
  const flags = ['vitest', 'run', '--config', 'vitest.package.config.js'];
  run('npx', flags, { stdio: 'inherit', env: { ...process.env, ...folders } });
}

async function checkKernel(origin) {
  const completed = async () => {
    const metrics = await (await fetch(`${origin}/metrics`)).text();
    return Number(/^tagwire_kernel_calls_total\{result="completed"\} (\d+)$/m.exec(metrics)[1]);
  };
  for (const route of ['/transcode?to=json', '/validate', '/envelope/wrap?tags=1000']) {
    const before = await completed();
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/cbor' },
      body: Uint8Array.of(0x81, 1),
    };
    assert.equal((await fetch(origin + route, request)).status, 200, route);
    assert.ok((await completed()) > before, `${route} did not run on the kernel.`);
  }
}

async function checkService(command, cwd) {
  const child = spawn(command, ['serve', '--port', '0'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [line] = await once(createInterface(child.stdout), 'line');
    const origin = /http:[^"]+/.exec(line)[0];
    for (const path of [
      '/',
      '/playground/main.js',
      '/docs',
      '/docs/json',
      '/docs/static/main.js',
      '/docs/static/swagger-ui-bundle.js',
    ])
      assert.equal((await fetch(origin + path)).status, 200, path);
    // Large enough to need a job process, whose files must be in the package too.
    const answer = await fetch(`${origin}/transcode?from=json&to=hex`, {
      method: 'POST',
      body: `[1]${' '.repeat(2 ** 21)}`,
    });
    assert.equal(await answer.text(), '8101');
    await checkKernel(origin);
  } finally {
    child.kill();
  }
}

async function checkInstalled(cwd) {
  const command = join(cwd, 'node_modules/.bin/tagwire');
  assert.equal(run(command, ['transcode', '--to', 'hex'], { cwd, input: '[1]' }), '8101\n');
  checkImports(cwd);
  await checkService(command, cwd);
}

const scratch = mkdtempSync(join(tmpdir(), 'tagwire-package-'));

/** Gives the new folder that has the packages. */
function install(name, packages) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  run('npm', ['install', '--engine-strict', '--no-audit', '--no-fund', '--prefer-offline', ...packages], {
    cwd,
  });
  return cwd;
}

function pack(...command) {
  return join(scratch, run('npm', [...command, '--silent', '--pack-destination', scratch]).trim());
}

try {
  const fromTarball = install('tarball', [pack('pack'), ...FOR_EXAMPLES]);
  await checkInstalled(fromTarball);
  checkLibraries({
    TAGWIRE_INSTALLED: fromTarball,
    TAGWIRE_CODEC_INSTALLED: install('codec', [pack('run', '--silent', 'pack:codec', '--')]),
    TAGWIRE_RUNTIMES: install('runtimes', RUNTIMES),
  });
  console.log('The packages work when installed from tarballs.');
  await checkInstalled(install('git', [`git+${pathToFileURL('.').href}`]));
  console.log('The package works when installed from git.');
} finally {
  rmSync(scratch, { recursive: true });
}
