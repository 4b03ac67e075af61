// What a worker and its job processes say to each other. A message is the length of its head, the head, and any bytes.
import { serialize } from 'node:v8';
import type { OperationRequest, OperationResult } from '../../operations/operation.js';
import type { PackedKeyring } from './packed-keyring.js';
import type { Overrun } from './watchdog.js';

/** The input follows it. */
export interface Task {
  readonly request: Omit<OperationRequest, 'keyring'>;
  /** Set if the keyring is not the one that the process has had. */
  readonly keyring: PackedKeyring | undefined;
  readonly length: number;
  /** By how much the process may have grown since its start. */
  readonly maxBytes: number;
  readonly maxSeconds: number;
}

export type Reply =
  /** The output follows it. An `Error` is a bug. */
  | { readonly kind: 'result'; readonly result: OperationResult | Error; readonly length: number }
  /** At the start, and after each job. The times and sizes are those of the whole process. */
  | { readonly kind: 'ready'; readonly cpuSeconds: number; readonly residentBytes: number };

export const CHANNEL = 3;
export const LENGTH_BYTES = 4;

export function encodeHead(head: Task | Reply): Buffer {
  const bytes = serialize(head);
  const message = Buffer.concat([Buffer.alloc(LENGTH_BYTES), bytes]);
  message.writeUInt32LE(bytes.length);
  return message;
}

/** Why a process has ended itself, by the last words of its watchdog or of the engine. */
export function overrunIn(standardError: string): Overrun | undefined {
  if (standardError.includes('out of time')) return 'time';
  return /out of memory|invalid size/.test(standardError) ? 'memory' : undefined;
}
