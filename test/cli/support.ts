import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PATIENCE_MILLISECONDS } from '../support/eventually.js';
import { useFolders } from '../support/folders.js';

/** Gives a function that makes a folder with these files, and a shell in it that has the command `tagwire`. */
export function useShells() {
  const folderWith = useFolders();
  const bin = folderWith({
    tagwire: `#!/bin/sh\nexec "${process.execPath}" "${resolve('dist/cli/main.js')}" "$@"\n`,
  });
  chmodSync(join(bin, 'tagwire'), 0o755);
  return (files = {}) => {
    const cwd = folderWith(files);
    const env = { PATH: `${bin}:${process.env.PATH}`, HOME: cwd, TERM: 'xterm' };
    const spawn = (program, ...args) =>
      spawnSync(program, args, { cwd, env, encoding: 'utf8', timeout: PATIENCE_MILLISECONDS });
    return {
      cwd,
      env,
      spawn,
      run: (script) => spawn('bash', '-e', '-o', 'pipefail', '-c', script),
      // util-linux's `script` gives the command a terminal.
      onTerminal: (script) => spawn('script', '-qec', script, '/dev/null').stdout,
    };
  };
}

export const hasProgram = (name) => spawnSync(name, ['--version']).status === 0;

/** A module after which a minute passes each time that a program looks at the clock. */
export const HURRIED_CLOCK = 'let now = 0; Date.now = () => (now += 60_000);';
