// The program of a job process. It runs one job after another, until its worker closes the channel.
import { readSync, writeSync, writevSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { createInputBuffer, Output } from '../../core/buffers/output.js';
import { pool } from '../../core/buffers/pool.js';
import { dropOversizedKernel, limitKernelMemory } from '../../kernel/kernel.js';
import type { Keyring } from '../../keys/keyring/keyring.js';
import type { OperationResult } from '../../operations/operation.js';
import { handlerFor } from '../../operations/table.js';
import { CHANNEL, encodeHead, LENGTH_BYTES, type Task } from './messages.js';
import { unpackKeyring } from './packed-keyring.js';
import { cpuSeconds, endProcess, startWatchdog } from './watchdog.js';

// A terminal or a service manager signals all processes, and the worker still needs this one to finish its requests.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);

const keptBytes = Number(process.argv[2]);
pool.limitKeptBytes(keptBytes);
limitKernelMemory(keptBytes);

let keyring: Keyring = { keys: [] };
const watch = await startWatchdog();
let bytesWhenCollected = collectGarbage();
const bytesAtStart = bytesWhenCollected;

/** Gives the resident size that is left. */
function collectGarbage(): number {
  gc!();
  return process.memoryUsage.rss();
}

function receive<Target extends Uint8Array>(target: Target): Target {
  for (let filled = 0; filled < target.length;) {
    const length = readSync(CHANNEL, target, filled, target.length - filled, null);
    if (length === 0) process.exit();
    filled += length;
  }
  return target;
}

function send(...parts: Uint8Array[]): void {
  let sent = writevSync(CHANNEL, parts);
  // A signal can cut a write short.
  for (const part of parts) {
    while (sent < part.length) sent += writeSync(CHANNEL, part, sent);
    sent -= part.length;
  }
}

function ready(residentBytes: number): Buffer {
  return encodeHead({ kind: 'ready', cpuSeconds: cpuSeconds(), residentBytes });
}

function run({ request, keyring: packed, length }: Task, output: Output): OperationResult | Error {
  const input = createInputBuffer();
  input.reserve(length);
  input.position = length;
  receive(input.written());
  try {
    if (packed !== undefined) keyring = unpackKeyring(packed);
    return handlerFor({ ...request, keyring }).run(input.source(), output);
  } catch (caught) {
    return caught instanceof Error ? caught : new Error(String(caught));
  } finally {
    input.release();
    dropOversizedKernel();
  }
}

/** Gives true if there is garbage to collect before the process is ready again. */
function serveTask(): boolean {
  const headLength = receive(Buffer.alloc(LENGTH_BYTES)).readUInt32LE();
  const task = deserialize(receive(Buffer.alloc(headLength))) as Task;
  const output = new Output(task.request.limits);
  const maxResidentBytes = bytesAtStart + task.maxBytes;
  const result = watch(maxResidentBytes, task.maxSeconds, () => run(task, output));
  if (result instanceof Error || result.problem !== undefined) output.release();
  // The worker's copy of the output must fit too.
  const room = maxResidentBytes - output.position;
  let residentBytes = process.memoryUsage.rss();
  const hasGarbage = residentBytes > bytesWhenCollected + 2 * keptBytes;
  if (residentBytes > room && (residentBytes = collectGarbage()) > room) endProcess('memory');
  const head = encodeHead({ kind: 'result', result, length: output.position });
  send(head, output.written(), ...(hasGarbage ? [] : [ready(residentBytes)]));
  output.release();
  return hasGarbage;
}

send(ready(bytesAtStart));
for (;;) {
  if (serveTask()) send(ready((bytesWhenCollected = collectGarbage())));
  // Node and the engine tidy up in their own tasks.
  await nextTurn();
}
