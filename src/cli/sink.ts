import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isatty } from 'node:tty';
import { escapeControls } from '../core/printable.js';

const OWNER_ONLY = 0o600;
const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/\w+)\/fd\/\d+)$/;

/** Where an answer goes. */
export interface Sink {
  readonly isTerminal: boolean;
  /** Resolves when the bytes are no longer needed. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends the answer. A file appears only if the answer is whole. */
  close(isWhole: boolean): Promise<void>;
}

export function openSink(path: string | undefined, isSecret = false): Promise<Sink> {
  return path === undefined || path === '-' ? Promise.resolve(standardOutput()) : openFile(path, isSecret);
}

/** Controls can only be within strings, where an escape means the same. */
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

async function openFile(path: string, isSecret: boolean): Promise<Sink> {
  const existing = await stat(path).catch(() => undefined);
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
  const target = existing === undefined ? path : await realpath(path);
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
