import { randomBytes } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { open, readlink, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { TagwireError } from '../core/errors.js';
import { escapeControls } from '../core/text/escape.js';

const OWNER_ONLY = 0o600;
const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/\w+)\/fd\/\d+)$/;

/** Where an output goes. */
export interface Sink {
  readonly isTerminal: boolean;
  /** Resolves when the bytes are no longer needed. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends the output. A file appears only if the output is whole. */
  close(isWhole: boolean): Promise<void>;
}

export function openSink(path: string | undefined, isSecret = false): Promise<Sink> {
  return path === undefined || path === '-' ? Promise.resolve(standardOutput()) : openFile(path, isSecret);
}

export function binaryToTerminal(hint: string): TagwireError {
  return new TagwireError('bad-request', 'The answer is binary, and would go to a terminal.', { hint });
}

/** In a notation, controls can only be within strings, where an escape means the same. */
function forTerminal(bytes: Uint8Array): Uint8Array {
  return Buffer.from(Buffer.from(bytes).toString().split('\n').map(escapeControls).join('\n'));
}

function standardOutput(): Sink {
  const { stdout } = process;
  const isTerminal = isatty(stdout.fd);
  // The callback of `write` reports it.
  stdout.on('error', () => undefined);
  return {
    isTerminal,
    write: (bytes) =>
      new Promise((resolve, reject) => {
        stdout.write(isTerminal ? forTerminal(bytes) : bytes, (error) => {
          if (error) reject(error);
          else resolve();
        });
      }),
    close: () => Promise.resolve(),
  };
}

/** For a file that does not exist yet, which `realpath` refuses. */
async function behindLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : behindLinks(resolve(await realpath(dirname(path)), link));
}

async function openFile(path: string, isSecret: boolean): Promise<Sink> {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device, a pipe or another name of an open descriptor cannot be replaced, only written to.
  if (existing?.isFile() === false || DESCRIPTOR.test(resolve(path))) {
    const device = await open(path, 'a');
    const isTerminal = isatty(device.fd);
    return {
      isTerminal,
      write: (bytes) => device.writeFile(isTerminal ? forTerminal(bytes) : bytes),
      close: () => device.close(),
    };
  }
  const target = existing === undefined ? await behindLinks(path) : await realpath(path);
  const draft = join(dirname(target), `.${basename(target)}.${randomBytes(6).toString('hex')}.tmp`);
  const mode = isSecret ? OWNER_ONLY : existing?.mode;
  const file = await open(draft, 'wx', mode).catch((error: unknown) => {
    throw new Error((error as Error).message.replace(draft, path));
  });
  // The umask has applied to the new file.
  if (mode !== undefined) await file.chmod(mode);
  const onSignal = (signal: NodeJS.Signals): void => {
    rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', onSignal).once('SIGTERM', onSignal);
  return {
    isTerminal: false,
    write: (bytes) => file.writeFile(bytes),
    async close(isWhole) {
      try {
        await file.close();
        if (isWhole) await rename(draft, target);
      } finally {
        await rm(draft, { force: true });
      }
    },
  };
}
