// Runs the README's test command as a user would: in a fresh copy of the tree, with no vectors beside it.
// The kernel is off, so that this second run also tests the plain path.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
  encoding: 'utf8',
});
const env = { ...process.env, TAGWIRE_VECTORS: undefined, TAGWIRE_KERNEL: 'off' };

const scratch = mkdtempSync(join(tmpdir(), 'tagwire-clone-'));
try {
  const clone = join(scratch, 'tagwire');
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(clone, file));
  execFileSync('npm', ['test'], { cwd: clone, env, stdio: 'inherit' });
  console.log('The tests pass in a fresh copy without the vectors and the kernel.');
} finally {
  rmSync(scratch, { recursive: true });
}
