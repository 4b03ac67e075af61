// Installs and compiles whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const COMPILER = 'node_modules/typescript/bin/tsc';
/** What the compiler remembers between builds. It is not published. */
const CACHE = 'dist/.cache';
/** Written when a build has succeeded. */
const STAMP = join(CACHE, 'built');

const BUNDLERS = ['scripts/bundle.js', 'scripts/bundle-command.js', 'scripts/build-pages.js'];
const KERNEL = 'dist/kernel/binary.js';

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const modified = (path) => statSync(path).mtimeMs;

function isBuilt() {
  return (
    existsSync(STAMP) &&
    [...sources, 'src', 'tsconfig.json', 'package.json', ...BUNDLERS].every(
      (path) => modified(path) < modified(STAMP),
    )
  );
}

/** The compiler never removes the output of a source that is gone. */
function hasLeftovers() {
  const built = existsSync('dist') ? readdirSync('dist', { recursive: true }) : [];
  return built.some(
    (name) =>
      name.endsWith('.js') &&
      !/^(bundle|\.cache)/.test(name) &&
      !['ts', 'd.ts'].some((extension) => existsSync(join('src', name.replace(/js$/, extension)))),
  );
}

function compile() {
  const flags = ['--incremental', '--tsBuildInfoFile', join(CACHE, 'compiled')];
  execFileSync(process.execPath, [COMPILER, ...flags], { stdio: 'inherit' });
}

if (!isBuilt() || !existsSync('node_modules')) {
  // Without --ignore-scripts, npm's `prepare` step would run this script again.
  if (![COMPILER, 'node_modules/assemblyscript'].every(existsSync))
    execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
  if (hasLeftovers()) rmSync('dist', { recursive: true });
  const kernelSources = sources.filter((path) => /kernel|constants/.test(path));
  if (!existsSync(KERNEL) || kernelSources.some((path) => modified(path) >= modified(KERNEL))) {
    const { buildKernel } = await import('./build-kernel.js');
    await buildKernel(KERNEL);
  }
  compile();
  cpSync('src/cli/package.json', 'dist/cli/package.json');
  await (await import('./bundle.js')).bundle();
  await (await import('./bundle-command.js')).bundleCommand();
  const { buildDocsPage, buildPlayground } = await import('./build-pages.js');
  await buildPlayground('dist/bundle/playground');
  buildDocsPage('dist/bundle/docs-page');
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, '');
}
