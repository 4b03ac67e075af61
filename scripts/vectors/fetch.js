import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** It says what a folder was made from. */
const STAMP = 'SOURCE';

/** Puts a set's files into its folder under `root`, whole or not at all. Gives their number, or 0 if they are there. */
export function fetchSet({ folder, commit, files }, url, root) {
  const target = join(root, folder);
  const source = `${url}\n${commit}\n${files.map((rule) => rule.join(' ')).join('\n')}\n`;
  if (existsSync(join(target, STAMP)) && readFileSync(join(target, STAMP), 'utf8') === source) return 0;
  mkdirSync(root, { recursive: true });
  const scratch = mkdtempSync(join(root, '.fetching-'));
  const git = (...args) =>
    execFileSync('git', ['--git-dir', join(scratch, 'git'), ...args], { maxBuffer: 2 ** 28, stdio: 'pipe' });
  try {
    git('init', '--bare');
    git('fetch', '--depth', '1', url, commit);
    const paths = git('ls-tree', '-r', '-z', '--name-only', commit).toString().split('\0');
    const chosen = files.flatMap(([pattern, name]) => {
      const matching = paths.filter((path) => pattern.test(path));
      if (matching.length === 0) throw new Error(`No file of ${url} matches ${pattern}.`);
      return matching.map((path) => [path, join(scratch, 'files', path.replace(pattern, name))]);
    });
    for (const [path, copy] of chosen) {
      mkdirSync(dirname(copy), { recursive: true });
      // A checkout could change line endings.
      writeFileSync(copy, git('cat-file', 'blob', `${commit}:${path}`));
    }
    writeFileSync(join(scratch, 'files', STAMP), source);
    rmSync(target, { recursive: true, force: true });
    mkdirSync(dirname(target), { recursive: true });
    renameSync(join(scratch, 'files'), target);
    return chosen.length;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
