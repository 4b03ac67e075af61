import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fetchSet } from '../scripts/vectors/fetch.js';
import { useFolders } from './support/folders.js';

const folderWith = useFolders();

/** A repository of two commits. Its attributes would change the line endings of a checkout. */
function repository() {
  const url = folderWith({ 'y_a.txt': 'first\n', 'n_b.txt': '', '.gitattributes': '* text eol=crlf' });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd: url,
      env: { PATH: process.env.PATH },
      stdio: 'pipe',
    });
  git('init');
  const commits = ['first\n', 'second\n'].map((text) => {
    writeFileSync(join(url, 'y_a.txt'), text);
    git('add', '.');
    git('commit', '-m', text);
    return git('rev-parse', 'HEAD').toString().trim();
  });
  return { url, commits };
}

const { url, commits } = repository();
const SET = { folder: 'outer/set', commit: commits[0], files: [[/^y_(.*)$/, 'good/$1']] };
const contentIn = (root) => readFileSync(join(root, 'outer/set/good/a.txt'), 'utf8');

test('it takes the chosen files of the pinned commit, unchanged, and only once', () => {
  const root = folderWith();
  expect([fetchSet(SET, url, root), contentIn(root)]).toEqual([1, 'first\n']);
  expect(readdirSync(join(root, 'outer/set'), { recursive: true }).sort()).toEqual([
    'SOURCE',
    'good',
    'good/a.txt',
  ]);
  expect(fetchSet(SET, url, root)).toBe(0);
  expect([fetchSet({ ...SET, commit: commits[1] }, url, root), contentIn(root)]).toEqual([1, 'second\n']);
});

test.each([
  ['a commit that is not there', { commit: '1'.repeat(40) }, 'git'],
  ['a file that is not there', { files: [[/^absent$/, 'a']] }, 'No file'],
])('%s fails, and leaves the folder as it was', (_, change, message) => {
  const root = folderWith();
  fetchSet(SET, url, root);
  expect(() => fetchSet({ ...SET, ...change }, url, root)).toThrow(message);
  expect([readdirSync(root), contentIn(root)]).toEqual([['outer'], 'first\n']);
});
