// Installs and compiles whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

const COMPILER = 'node_modules/typescript/bin/tsc';
const COMMAND = 'dist/cli/main.js';

const modified = (path) => statSync(path).mtimeMs;

function isBuilt() {
  if (!existsSync(COMMAND) || !existsSync('dist/playground/index.html')) return false;
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  return [...sources, 'src', 'tsconfig.json'].every((path) => modified(path) < modified(COMMAND));
}

if (!isBuilt() || !existsSync('node_modules')) {
  // Without --ignore-scripts, npm's `prepare` step would run this script again.
  if (!existsSync(COMPILER)) execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, [COMPILER], { stdio: 'inherit' });
  execFileSync(process.execPath, [COMPILER, '-p', 'src/playground'], { stdio: 'inherit' });
  cpSync('src/playground', 'dist/playground', {
    recursive: true,
    filter: (path) => !/\.(ts|json)$/.test(path),
  });
  chmodSync(COMMAND, 0o755);
}
