import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { TagwireError } from '../core/errors.js';
import { KEY_FILE } from '../keys/keyring/file-names.js';
import { STANDARD_INPUT } from './input.js';
import { Descriptor } from './terminal.js';

/** A larger file is searched for keys only if it starts like a set of them. */
const MAX_KEY_BYTES = 2 ** 16;
const MAX_KEYRING_BYTES = 2 ** 24;
const KEYRING_START = /"kty"|-BEGIN |^[\x98\x99].{1,2}[\xa3-\xb0]/s;
const FORCE_HINT = 'Name another file, or give --force.';

/** The same for all names of one file: links, and other cases where the file system ignores case. */
export function identityOf(file: string | Descriptor): string | undefined {
  try {
    const { dev, ino } =
      typeof file === 'string' ? statSync(file, { bigint: true }) : fstatSync(file, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** The files that no output may replace: those that it is told of, and any with a private or secret key. */
export class KeptFiles {
  /** By their identity. */
  readonly #files = new Map<string | undefined, { description: string; hint: string | undefined }>();

  /** With `--force`, the files that the user has named may go. */
  constructor(readonly isForced: boolean) {}

  /** For a file that the command reads. A folder is a keyring, and stands for its key files. */
  keepRead(path: string, role: string): void {
    if (this.isForced) return;
    if (path === STANDARD_INPUT) {
      this.keep(Descriptor.Input, `the ${role}`, FORCE_HINT);
      return;
    }
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
    const names = isFolder ? readdirSync(path).filter((name) => KEY_FILE.test(name)) : undefined;
    for (const file of names?.map((name) => join(path, name)) ?? [path])
      this.keep(file, `the ${role} ${file}`, FORCE_HINT);
  }

  keep(file: string | Descriptor, description: string, hint?: string): void {
    const identity = identityOf(file);
    if (identity !== undefined) this.#files.set(identity, { description, hint });
  }

  /** Throws unless an output may be written to this path. */
  async check(path: string): Promise<void> {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isFile() !== true) return;
    const known = this.#files.get(identityOf(path));
    const isSecret = !this.isForced && stats.size > 0 && (await holdsSecret(path, stats.size));
    if (known === undefined && !isSecret) return;
    const description = isSecret ? 'a private or secret key' : known!.description;
    throw new TagwireError('bad-request', `The output ${path} would overwrite ${description}.`, {
      hint: known === undefined ? FORCE_HINT : known.hint,
    });
  }
}

async function holdsSecret(path: string, size: number): Promise<boolean> {
  if (size > MAX_KEYRING_BYTES || (size > MAX_KEY_BYTES && !KEYRING_START.test(startOf(path)))) return false;
  const { fileHoldsSecretKey } = await import('../operations/inspect/secret-key.js');
  return fileHoldsSecretKey(readFileSync(path));
}

function startOf(path: string): string {
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(4096)];
  try {
    return start.toString('latin1', 0, readSync(file, start));
  } finally {
    closeSync(file);
  }
}
