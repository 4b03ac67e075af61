import {
  closeSync,
  fchmodSync,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { TagwireError } from '../core/errors.js';
import { escapeControls } from '../core/text/escape.js';
import type { Format } from '../formats/format.js';
import { highlight, isHighlighted, wantsColor } from './color.js';
import { Descriptor, isTerminal } from './terminal.js';

const OWNER_ONLY = 0o600;
const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/\w+)\/fd\/\d+)$/;

/** Where an output goes. */
export interface Sink {
  readonly isTerminal: boolean;
  readonly hasColor: boolean;
  /** Resolves when the bytes are no longer needed. A payload or a key has no format. */
  write(bytes: Uint8Array, format?: Format): Promise<void>;
  /** Ends the output. A file appears only if the output is whole. */
  close(isWhole: boolean): Promise<void>;
}

export async function openSink(path: string | undefined, isSecret = false): Promise<Sink> {
  if (path === undefined || path === '-') return standardOutput();
  // A device, a pipe or another name of an open descriptor cannot be replaced, only written to.
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false || DESCRIPTOR.test(resolve(path)))
    return openDevice(path);
  return openFile(path, isSecret);
}

export function binaryToTerminal(hint: string): TagwireError {
  return new TagwireError('bad-request', 'The output is binary, and would go to a terminal.', { hint });
}

/** In a notation, controls can only be within strings, where an escape means the same. */
function forTerminal(bytes: Uint8Array): Uint8Array {
  return Buffer.from(Buffer.from(bytes).toString().split('\n').map(escapeControls).join('\n'));
}

function standardOutput(): Sink {
  const isShown = isTerminal(Descriptor.Output);
  // Even where colour is forced, it would damage a file.
  const hasColor = wantsColor(isShown) && !fstatSync(Descriptor.Output).isFile();
  return {
    isTerminal: isShown,
    hasColor,
    async write(bytes, format) {
      let rest = isShown ? forTerminal(bytes) : bytes;
      if (hasColor && isHighlighted(format)) rest = Buffer.from(highlight(Buffer.from(rest).toString()));
      if (!isShown) rest = writeDirectly(rest);
      if (rest.length > 0) await writeToStream(rest);
    },
    close: () => Promise.resolve(),
  };
}

/** Gives the bytes that a full pipe did not take. Setting up `process.stdout` takes longer than a small job. */
function writeDirectly(bytes: Uint8Array): Uint8Array {
  // The first process of a container must stay free to handle signals.
  if (process.pid === 1) return bytes;
  try {
    return bytes.subarray(writeSync(Descriptor.Output, bytes));
  } catch (caught) {
    if ((caught as NodeJS.ErrnoException).code === 'EAGAIN') return bytes;
    throw caught;
  }
}

function writeToStream(bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.once('error', reject).write(bytes, (error) => {
      if (error) return;
      process.stdout.off('error', reject);
      resolve();
    });
  });
}

async function openDevice(path: string): Promise<Sink> {
  const { open } = await import('node:fs/promises');
  const device = await open(path, 'a');
  const isShown = isTerminal(device.fd);
  return {
    isTerminal: isShown,
    hasColor: false,
    write: (bytes) => device.writeFile(isShown ? forTerminal(bytes) : bytes),
    close: () => device.close(),
  };
}

/** For a file that does not exist yet, which `realpath` refuses. */
function behindLinks(path: string): string {
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() !== true) return path;
  return behindLinks(resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
}

/** The files that are not whole yet. A signal removes them. */
const drafts = new Set<string>();

function removeDrafts(signal: NodeJS.Signals): void {
  for (const draft of drafts) rmSync(draft, { force: true });
  process.kill(process.pid, signal);
}

function openDraft(draft: string, path: string, mode: number | undefined): number {
  if (!process.listeners('SIGINT').includes(removeDrafts))
    process.once('SIGINT', removeDrafts).once('SIGTERM', removeDrafts);
  try {
    const file = openSync(draft, 'wx', mode);
    drafts.add(draft);
    // The umask has applied to the new file.
    if (mode !== undefined) fchmodSync(file, mode);
    return file;
  } catch (caught) {
    throw Object.assign(caught as Error, { path });
  }
}

function openFile(path: string, isSecret: boolean): Sink {
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = existing === undefined ? behindLinks(path) : realpathSync.native(path);
  const draft = join(dirname(target), `.${basename(target)}.${Math.random().toString(36).slice(2)}.tmp`);
  const file = openDraft(draft, path, isSecret ? OWNER_ONLY : existing?.mode);
  return {
    isTerminal: false,
    hasColor: false,
    write(bytes) {
      writeFileSync(file, bytes);
      return Promise.resolve();
    },
    close(isWhole) {
      try {
        closeSync(file);
        if (isWhole) renameSync(draft, target);
      } finally {
        rmSync(draft, { force: true });
        drafts.delete(draft);
      }
      return Promise.resolve();
    },
  };
}
